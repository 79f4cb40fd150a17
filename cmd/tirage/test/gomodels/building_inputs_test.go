package gomodels

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tirage-sim/tirage/internal/gobuild"
)

// project is a folder of modules, with a model in mine/m whose output is a constant.
type project struct {
	*testing.T
	folder string
}

func newProject(t *testing.T, files map[string]string) project {
	t.Setenv("GOPROXY", "off")
	p := project{t, t.TempDir()}
	for name, text := range files {
		p.write(name, text)
	}
	return p
}

func (p project) write(name, text string) { write(p.T, p.folder, name, text) }

func (p project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p project) gives(mean int, texts ...string) {
	p.Helper()
	expect(p.T, p.folder, "run mine/m"+inGo, 0, append(texts, fmt.Sprintf(`"mean": %d,`, mean))...)
}

func (p project) refuses(reason string) {
	p.Helper()
	expect(p.T, p.folder, "run mine/m"+inGo, 2, reason)
}

func library(n int) string { return fmt.Sprintf("package lib\n\nfunc N() float64 { return %d }\n", n) }

func TestAChangeToAnyInputIsBuilt(t *testing.T) {
	p := newProject(t, map[string]string{
		"mine/go.mod": "module mine\ngo 1.26\nrequire example.com/lib v1.0.0\nreplace example.com/lib => ../lib\n",
		"mine/m/m.go": model(`"embed"; "example.com/lib"`, `all, _ := data.ReadDir("data/deep"); out.X = lib.N() + float64(10*len(all)) + extra`) +
			"//go:embed data\nvar data embed.FS\nvar extra float64\n",
		"mine/m/data/deep/a": "",
		"mine/m/tagged.go":   "//go:build fast\n\npackage m\nfunc init() { extra += 100 }\n",
		"mine/m/m_plan9.go":  "package m\nfunc init() { extra += 1000 }\n",
		"lib/go.mod":         "module example.com/lib\ngo 1.26\n",
		"lib/lib.go":         library(1),
	})
	t.Setenv("GOOS", "plan9")
	t.Setenv("GOARCH", "386")
	p.gives(11)
	p.write("mine/m/results.json", "")
	p.gives(11, "!Building")
	p.write("lib/lib.go", library(2))
	p.gives(12)
	p.write("mine/m/data/deep/b", "")
	p.gives(22)

	settings := filepath.Join(p.folder, "env")
	t.Setenv("GOENV", settings)
	t.Setenv("GOFLAGS", "-tags=fast")
	p.gives(122)
	t.Setenv("GOFLAGS", "")
	p.gives(22)
	p.write("env", "GOFLAGS=-tags=other,fast\n")
	p.gives(122)
	p.write("mine/m/tagged.go", "//go:build slow\n\npackage m\nfunc init() { extra += 100 }\n")
	p.gives(22)

	t.Setenv("GOFLAGS", "-ldflags=-X=mine/m.name=x")
	p.refuses("GOFLAGS has -ldflags=-X")
	t.Setenv("GOFLAGS", "")
	t.Setenv("CGO_ENABLED", "1")
	p.write("mine/m/c.go", "package m\nimport \"C\"\n")
	p.refuses("c.go needs cgo")
}

func TestWorkspacesAndVendorFoldersAreFollowed(t *testing.T) {
	p := newProject(t, map[string]string{
		"mine/go.mod":  "module mine\ngo 1.26\nrequire example.com/lib v1.0.0\nreplace example.com/lib => ../lib\n",
		"mine/m/m.go":  model(`"example.com/lib"`, "out.X = lib.N()"),
		"lib/go.mod":   "module example.com/lib\ngo 1.26\n",
		"lib/lib.go":   library(1),
		"other/go.mod": "module example.com/lib\ngo 1.26\n",
		"other/lib.go": library(2),
	})
	p.gives(1)
	p.write("go.work", "go 1.26\nuse (\n./mine\n./other\n)\n")
	p.gives(2)
	p.write("go.work", "go 1.26\nuse ./other\n")
	p.refuses("its module is not in the go.work")

	t.Setenv("GOWORK", "off")
	p.write("mine/vendor/example.com/lib/lib.go", library(3))
	p.write("mine/vendor/modules.txt", "# example.com/lib v1.0.0 => ../lib\n## explicit; go 1.26\nexample.com/lib\n# example.com/lib => ../lib\n")
	p.gives(3)
	p.write("mine/vendor/example.com/lib/lib.go", library(4))
	p.gives(4)
	p.write("mine/vendor/modules.txt", "# example.com/lib v0.9.0\n## explicit; go 1.26\nexample.com/lib\n")
	p.refuses("run `go mod vendor`")
}

func TestTheGoLineDecidesAboutLoopVariables(t *testing.T) {
	const loop = "for i, first := 0, (*int)(nil); i < 3; i++ { if first == nil { first = &i }; out.X += float64(*first) }"
	p := newProject(t, map[string]string{"mine/go.mod": "module mine\ngo 1.21\n", "mine/m/m.go": model("", loop)})
	expect(t, p.folder, "run mine/m/m.go -n 2 --json", 0, `"mean": 3,`, "Go back end: m.go:11")
	p.write("mine/go.mod", "module mine\ngo 1.22\n")
	expect(t, p.folder, "run mine/m/m.go"+inGo, 0, `"mean": 0,`)
}

func TestALinkLeadsIntoItsModule(t *testing.T) {
	p := newProject(t, map[string]string{
		"mine/go.mod": "module mine\ngo 1.26\n", "mine/m/m.go": model(`"mine/internal/lib"`, "out.X = lib.N()"), "mine/internal/lib/lib.go": library(5),
	})
	p.must(os.Symlink("mine/m", filepath.Join(p.folder, "folder")))
	p.must(os.Symlink("mine/m/m.go", filepath.Join(p.folder, "file.go")))
	for _, path := range []string{"folder", "./folder/../m", "file.go", "folder/m.go"} {
		expect(t, p.folder, "run "+path+inGo, 0, `"mean": 5,`)
	}
}

func TestADamagedPluginIsBuiltAgain(t *testing.T) {
	p := newProject(t, map[string]string{"mine/m/m.go": model("", "out.X = 6")})
	plugin, err := gobuild.Build(t.Context(), filepath.Join(p.folder, "mine/m"), func() {})
	p.must(err)
	p.gives(6, "!Building")
	text, err := os.ReadFile(plugin.Path)
	p.must(err)
	text[len(text)/2]++
	p.must(os.WriteFile(plugin.Path, text, 0))
	p.gives(6, "Building")
}

func TestAnOlderGoGetsOneSentence(t *testing.T) {
	p := newProject(t, map[string]string{"mine/m/m.go": model("", "out.X = 7"), "bin/go": "#!/bin/sh\necho '{\"GOVERSION\": \"go1.22.5\"}'\n"})
	p.gives(7)
	p.must(os.Chmod(filepath.Join(p.folder, "bin/go"), 0o755))
	tirage, _ := exec.LookPath("tirage")
	t.Setenv("PATH", filepath.Dir(tirage))
	t.Setenv("GOROOT", t.TempDir())
	p.gives(7, "!Building") // with no Go at all
	t.Setenv("GOROOT", p.folder)
	p.refuses("bin/go is go1.22.5; install a newer one")
}
