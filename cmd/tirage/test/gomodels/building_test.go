package gomodels

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// model is one whose output x is set by a body.
func model(imports, body string) string {
	return `// Package m is a trial.
package m

import ("github.com/tirage-sim/tirage/rngapi"; ` + imports + `)

type Params struct{}
type Streams struct{ U *rngapi.Stream }
type Outputs struct{ X float64 }

func Replicate(p *Params, s *Streams, out *Outputs) {
	` + body + "\n}\n"
}

func write(t *testing.T, folder, name, text string) {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

// expect runs tirage, and looks for an exit status and some texts. One that starts with ! must be missing.
func expect(t *testing.T, folder, args string, status int, texts ...string) {
	t.Helper()
	o := clitest.Run(t, folder, strings.Fields(args)...)
	all := o.Stdout + o.Stderr
	if o.Status != status {
		t.Errorf("%s: exit status %d, want %d:\n%s", args, o.Status, status, all)
	}
	for _, text := range texts {
		if wanted, missing := strings.CutPrefix(text, "!"); strings.Contains(all, wanted) == missing {
			t.Errorf("%s: expected %q in:\n%s", args, text, all)
		}
	}
}

const inGo = " --device host -n 2 --json"

func TestAFileIsBuiltOnceAndOfflineAndAgainAfterAnEdit(t *testing.T) {
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOMODCACHE", t.TempDir())
	folder := filepath.Join(t.TempDir(), "my models")
	write(t, folder, "m.go", model("", "out.X = 41"))
	expect(t, folder, "run m.go"+inGo, 0, "Building m.go", `"mean": 41`)
	expect(t, folder, "run m.go"+inGo, 0, "!Building", `"mean": 41`)
	expect(t, folder, "run m", 2, "did you mean the file m.go?")

	saved, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(model("", "out.X = 42"), "\n", "\r\n"))
	write(t, folder, "m.go", saved)
	expect(t, folder, "run m.go"+inGo, 0, "Building", `"mean": 42`)
	expect(t, folder, "describe m.go", 0, "m.go: A trial", "lane-safe")
	expect(t, folder, "describe m.go --kernel", 0, "// m.go:11  out.X = 42\n    out->x = 42.0;")
	expect(t, folder, "build m.go -o m.go", 2, "is no plugin")
	expect(t, folder, "build inventory -o plugin", 2, "is a plugin already")
	expect(t, folder, "build m.go -o plugin", 0, "Wrote plugin")
	if entries, _ := os.ReadDir(folder); len(entries) != 2 {
		t.Errorf("the folder has %v", entries)
	}

	write(t, folder, "models.toml", "[models.built]\ncommand = 'plugin'\n[models.new]\nsource = 'new.go'\n[models.inventory]\ncommand = 'plugin'\n")
	write(t, folder, "new.go", model("", ""))
	tirage, _ := exec.LookPath("tirage")
	t.Setenv("PATH", filepath.Dir(tirage))
	t.Setenv("GOROOT", t.TempDir())
	expect(t, folder, "run built"+inGo, 0, `"mean": 42`, "!bundled")
	expect(t, folder, "run inventory"+inGo, 0, `"mean": 42`, "models.toml, not the bundled one")
	expect(t, folder, "run new", 2, "needs the go command")
}

func TestAModelMayImportItsOwnModule(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "go.mod", "module mine\n\ngo 1.24\n")
	write(t, folder, "models/m/m.go", model(`"mine/internal/costs"`, "out.X = costs.Of(s.U.Int(1, 1)) + extra"))
	write(t, folder, "models/m/main.go", "package m\n\nconst extra = 0.5\n\nfunc main() {}\n")
	costs := "package costs\n\nimport \"math\"\n\nvar table = []float64{1, 2}\n\nfunc Of(i int) float64 { return math.Pow(table[i], 3) }\n"
	write(t, folder, "internal/costs/costs.go", costs)
	expect(t, folder, "run models/m -n 2 --json --device opencl", 0, `"mean": 8.5`)
	write(t, folder, "internal/costs/costs.go", strings.Replace(costs, "2}", "3}", 1))
	expect(t, filepath.Join(folder, "models"), "run m"+inGo, 0, `"mean": 27.5`)
}

func TestGoThatIsNotTranslatedStillRuns(t *testing.T) {
	folder := t.TempDir()
	write(t, folder, "m.go", model("", "out.X = map[int]float64{1: 5}[1]"))
	const reason = "m.go:11: it uses a map; use an array"
	expect(t, folder, "run m.go -n 2 --json", 0, "runs on the slower Go back end: "+reason, `"mean": 5`, `"device": "host`)
	expect(t, folder, "run m.go"+inGo, 0, "!"+reason)
	expect(t, folder, "run m.go --device opencl", 2, reason)
	expect(t, folder, "check m.go", 0, "!FAIL")
}

func TestMistakesAreNamed(t *testing.T) {
	folder, good := t.TempDir(), model("", "")
	for text, want := range map[string]string{
		model("", "out.X = missing"):                                      "./m.go:11:10: undefined: missing",
		model(`"nosuch/pkg"`, "pkg.F()"):                                  "lies in no module",
		model("", "s.U = nil"):                                            "m.go:11: it changes Params, Streams or a variable of a package",
		"package m":                                                       "it lacks func Replicate",
		strings.Replace(good, "p *Params", "p Params", 1):                 "m.go:10: declare it as func Replicate(p *Params",
		strings.Replace(good, "X float64", "X int", 1):                    "m.go:8: the field X of Outputs must be a float64",
		strings.Replace(good, "U *rngapi", "U rngapi", 1):                 "m.go:7: the field U of Streams must be a *rngapi.Stream",
		strings.Replace(good, "Params struct{", "Params struct{N int", 1): "m.go:6: field N: parameter n needs one default value",
		good + "func Prepare(p *Params) {}":                               "declare it as func Prepare",
	} {
		write(t, folder, "m.go", text)
		expect(t, folder, "run m.go", 2, want)
	}
	expect(t, folder, "run gone.go", 2, "there is no file or folder gone.go")
}

func TestShardsJoinAfterAHarmlessEditOnly(t *testing.T) {
	folder := t.TempDir()
	shard := func(body, index string) {
		write(t, folder, "m.go", model("", body))
		expect(t, folder, "run m.go --device host -n 1000 --out "+index+".json --shard "+index+"/2", 0)
	}
	shard("if u := s.U.Uniform(); u < 1e-9 { out.X = 1 }", "0")
	shard("// Seldom.\nif chance := s.U.Uniform(); chance < 1e-9 {\nout.X = 1\n}", "1")
	expect(t, folder, "merge 0.json 1.json", 0)
	shard("if u := s.U.Uniform(); u < 2e-9 { out.X = 1 }", "1")
	expect(t, folder, "merge 0.json 1.json", 2, "from another run")
}
