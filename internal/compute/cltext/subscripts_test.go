package cltext

import (
	"fmt"
	"strings"
	"testing"
)

// In these sources an index that must be wrapped stands between « and », after its array.
func TestOnlyTheIndexesOfExpressionsAreWrapped(t *testing.T) {
	for _, want := range []string{
		"void f(real a[4], int b[]) { real c[2], *d[3] = {&a[«&a:4»]}, e = c[«c:1»], g[2][3]; g[«g:i»][«g[i]:b[«b:0»]»] = 1; }",
		"__constant int t[2] = {1, 2}; __constant int *__constant u = &t[1]; int f(void) { return t[«t:1»]; }",
		"typedef struct { real at[8]; } Q; void f(Q *q) { struct { int k[2]; } r[3]; q->at[«q->at:r[«r:0»].k[«r[0].k:1»]»]++; }",
		"void f() { if (x) a[«a:0»] = 1; else a[«a:1»] *= 2; for (int i = a[«a:2»], k[2]; i < a[«a:3»]; i++) { } a[«a:4»] = x * a[«a:5»]; }",
		"void f() { real (*m)[3] = n; x *= (*m)[«(*m):1»] + (real)a[«a:i»]; if (x) (*m)[«(*m):2»] = 0; int z[3] = {[1] = 2}; g(\"a[1]\"); }",
		"void f() { const real w[sizeof a / sizeof a[0]]; __attribute__((aligned(64))) real v[4]; ALIGNED(8) real u[2]; x = (real[2]){1, 2}[0]; }",
		"void f() { switch (k) { case 1: ; real w[2]; w[«w:k++»] = sizeof(real[3]); } x = y * a[«a:1»]; do a[«a:0»]--; while (a[«a:0»]); }",
		"#define AT(a, i) a[«a:i»]\n#define ROOM(name) real name[4]\n#if A[0]\n#endif",
	} {
		source := want
		for strings.Contains(source, "«") {
			before, rest, _ := strings.Cut(source, "«")
			_, rest, _ = strings.Cut(rest, ":")
			source = before + rest
		}
		got, arrays := WrapSubscripts(strings.ReplaceAll(source, "»", ""), func(s Subscript) (string, string) {
			return "«" + map[bool]string{true: "&"}[s.Address] + s.Array + ":", "»"
		})
		if got != want+"\n" || arrays == 0 {
			t.Errorf("%d arrays in\n%swant\n%s", arrays, got, want)
		}
	}
}

func TestWrappedLinesKeepTheirNumbers(t *testing.T) {
	got, _ := WrapSubscripts("/* a[0]\n*/\n#define A \\\n 1\nvoid f() {\na[\n0]; }", func(s Subscript) (string, string) { return fmt.Sprint(s.Line), "!" })
	if want := " \n\n#define A  1\n\nvoid f() {\na[6\n0!]; }\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
