package authoring

import (
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestCompileErrorsNameTheAuthorsLine(t *testing.T) {
	const typo = header + " {\n    out->x = oops; // here\n}\n"
	const normal = "#include \"tirage/normal.cl\"\n"
	for name, c := range map[string]struct{ kernel, message string }{
		"after includes":          {normal + normal + "#include <tirage/exponential.cl>\n" + typo, "oops"},
		"after a skipped include": {"#if 0\n" + normal + "#endif\n" + typo, "oops"},
		"inside #if":              {"#if KIND_IS_B\n" + normal + "#elif KIND_IS_A && \\\n  1\n" + typo + "#endif\n", "oops"},
		"after comments":          {"/*\n" + normal + "*/\n#if 1\n#endif /* a\n b */\n" + typo, "oops"},
		"with CRLF and a BOM":     {"\uFEFF" + strings.ReplaceAll(normal+typo, "\n", "\r\n"), "oops"},
		"in a macro":              {"#define BAD(y) \\\n (y + oops)\n" + header + " {\n out->x = BAD(1); // here\n}\n", "oops"},
		"missing brace":           {normal + header + " { // here\n if (true) {\n out->x = 1;\n}\n", "a } is missing"},
		"extra brace":             {header + " {\n out->x = 1;\n}\n} // here\n", "closing brace"},
		"wrong signature":         {"\nvoid replicate(Params *p, Outputs *out) { // here\n}\n", "conflicting types for 'replicate'"},
		"misspelt function":       {header + " {\n out->x = unifrom(s->a); // here\n}\n", "did you mean 'uniform'"},
		"missing include":         {header + " {\n out->x = draw_normal(s->a, 0, 1); // here\n}\n", "draw_normal"},
		"misspelt include":        {"\n#include \"tirage/norml.cl\" // here\n" + header + " {}\n", "has no file"},
		"misspelt parameter":      {header + " {\n out->x = p->knid; // here\n}\n", "knid"},
		"all streams for one":     {header + " {\n out->x = uniform(s); // here\n}\n", "incompatible pointer"},
		"no return":               {"real f(real y) { y + 1; } // here\n" + header + " { out->x = f(1); }\n", "does not return"},
		"no initial value":        {header + " {\n real sum;\n sum += 1; // here\n out->x = sum;\n}\n", "uninitialized"},
		"a value on one path":     {header + " {\n real y;\n if (p->kind) y = 1; // here\n out->x = y;\n}\n", "uninitialized"},
		"a choice as a string":    {header + " {\n out->x = p->kind == \"a\"; // here\n}\n", "pointer and integer"},
		"no definition":           {"\nstatic real f(real y); // here\n" + header + " { out->x = f(1); }\n", "not defined"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			o := clitest.Run(t, declare(t, "params.kind = { default = 'a', choices = ['a', 'b'] }", c.kernel), "run", "m")
			before, _, _ := strings.Cut(c.kernel, "// here")
			line := strings.Count(before, "\n") + 1
			want := regexp.MustCompile(`^tirage: model m: .*\n.*/m\.cl:` + strconv.Itoa(line) + `:\d+: error: .*` + regexp.QuoteMeta(c.message))
			if o.Status == 0 || !want.MatchString(o.Stderr) || strings.Contains(o.Stderr, "simulate.cl") {
				t.Errorf("exit status %d, want an error on line %d about %q:\n%s", o.Status, line, c.message, o.Stderr)
			}
		})
	}
}

func TestPlainCWorksAsWritten(t *testing.T) {
	folder := declare(t, "", `
#define count 3
#define min(a, b) ((a) < (b) ? (a) : (b))
#define M_PI 3.0
#define INLINE static
typedef struct { double y; } Pair;
INLINE double twice(Pair *pair) { return 2 * pair->y; } // }
`+header+` {
    double chunk[count] = {1, 2, M_PI};
    int i = 0;
    out->real = '{' - 123;
    while (true) {
        Pair pair = {chunk[i]};
        out->real += min(twice(&pair), 5);
        if (++i == count) break;
    }
    out->max = max(p->step, p->uniform) + p->to_real[1] + 0 * uniform(s->normalize);
}`)
	write(t, folder, "m.toml", `kernel = "m.cl"
streams = ["normalize"]
outputs = ["real", "max"]
params = { step.default = 7, uniform.default = 2 }
arrays.to_real = [10, 20]`)
	e := clitest.Results(t, clitest.OK(t, folder, "run", "m", "-n", "10", "--json")).Experiments[0].Configs[0].Estimates
	if e["real"].Mean != 11 || e["max"].Mean != 27 {
		t.Errorf("got %v, want 11 and 27", e)
	}
}

func TestNamesOfMacrosAreRefused(t *testing.T) {
	for _, more := range []string{"params.M_PI.default = 1", "params.kernel.default = 1", "arrays.ALL_LANES = [1]"} {
		expect(t, clitest.Run(t, declare(t, more, header+" {}"), "run", "m"), 2, "m.toml", "choose another")
	}
}
