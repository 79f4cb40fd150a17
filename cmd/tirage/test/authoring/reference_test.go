package authoring

import (
	"regexp"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/kernels"
)

func TestEveryPublicKernelNameIsDocumented(t *testing.T) {
	page := read(t, "../../../../docs/kernel-api.md")
	definition := regexp.MustCompile(`(?m)^(?:#define (\w+)|(?:INLINE|OUTLINE) [^(]*?(\w+)\(|typedef .* (\w+);)`)
	for _, file := range []string{"lanes", "table", "stream", "memo", "math", "trig"} {
		source, _ := kernels.Source("tirage/" + file + ".cl")
		definitions := definition.FindAllStringSubmatch(source, -1)
		if definitions == nil {
			t.Fatalf("nothing is defined in %s", file)
		}
		for _, m := range definitions {
			name := m[1] + m[2] + m[3]
			if !strings.HasPrefix(strings.ToLower(name), "tirage") && !regexp.MustCompile(`\b`+name+`\b`).MatchString(page) {
				t.Errorf("%s.cl defines %s; document it, or start its name with tirage_", file, name)
			}
		}
	}
}

func TestTheLaneSafeFormsKeepTheBits(t *testing.T) {
	page := read(t, "../../../../docs/kernel-api.md")
	_, section, _ := strings.Cut(page, "| plain C | lane-safe |")
	section, _, _ = strings.Cut(section, "\n\n")
	rows := regexp.MustCompile("(?m)^\\| `([^`]+)`[^|]*\\| (.+) \\|$").FindAllStringSubmatch(section, -1)
	if len(rows) == 0 {
		t.Fatal("the table is missing")
	}
	_, sampler, _ := strings.Cut(page, "```c\nINLINE")
	sampler, _, _ = strings.Cut(sampler, "```")

	run := func(column int, laneSafe string) string {
		kernel := "#include \"tirage/exponential.cl\"\nINLINE" + sampler + `
void replicate(const Params *p, const Streams *all, Outputs *out) {
    Stream *s = all->a;
    out->x = sizeof(scalar) == 4 ? 0 : p->shift;
    out->x += draw_logistic(s);
`
		for _, row := range rows {
			kernel += "{ real x = uniform(s), y = 2 * uniform(s), z = 3, a = 4, r = 5; integer k = uniform_integer(s, 0, 2);\n" +
				strings.NewReplacer("`", "", "<br>", "\n").Replace(row[column]) + "\nout->x += x + z + to_real(k); }\n"
		}
		folder := declare(t, "params.shift.default = 0\narrays.costs = [7, 8, 9]\nlane_safe = "+laneSafe, kernel+"}\n")
		return clitest.OK(t, folder, "run", "m", "-n", "1000", "-p", "shift=0,1", "--lanes", "4", "--csv")
	}
	if plain, lanes := run(1, "false"), run(2, "true"); plain != lanes {
		t.Errorf("plain:\n%s\nlane-safe:\n%s", plain, lanes)
	}
}

func TestTheDocumentedDeclarationRuns(t *testing.T) {
	_, declaration, _ := strings.Cut(read(t, "../../../../docs/kernels-by-hand.md"), "## The declaration\n\n```toml\n")
	declaration, _, _ = strings.Cut(declaration, "```")
	folder := declare(t, "", "")
	write(t, folder, "m.toml", declaration)
	write(t, folder, "shop.cl", header+` {
    out->sold = out->demanded = 0;
#if SEASON_IS_LOW
    for (int day = 0; day < p->mean_demand_length; day++) {
        out->demanded += p->mean_demand[day];
        out->sold += real_min(p->mean_demand[day], p->stock);
    }
#endif
}`)
	e := clitest.Results(t, clitest.OK(t, folder, "run", "m", "-n", "10", "--json")).Experiments[0].Configs[0].Estimates
	if e["sold"].Mean != 104 || e["fill_rate"].Mean != 104.0/116 {
		t.Error(e)
	}
}
