package translate_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate"
)

// It reads the compiler's assembly, which needs no such processor. The packages import none of Go's, so that is quick.
func TestGoFusesNoProductOnceAModelIsRewritten(t *testing.T) {
	program, err := gobuild.LoadOwn(t.Context(), ".", "./testdata/fusible")
	if err != nil {
		t.Fatal(err)
	}
	rounding, err := os.ReadFile("portable/rounding.go")
	if err != nil {
		t.Fatal(err)
	}
	fused := func(rewrite bool, env ...string) []string {
		files := fstest.MapFS{
			"go.mod": {Data: []byte("module " + version.Module + "\ngo 1.26\n")},
			"internal/translate/portable/rounding.go": {Data: rounding},
		}
		for _, pkg := range program.Packages {
			if folder := strings.TrimPrefix(pkg.ImportPath, version.Module+"/"); strings.Contains(folder, "fusible") {
				file := &fstest.MapFile{Data: pkg.Sources[0]}
				if rewrite {
					file.Data = translate.Rewritten(program, pkg)
				}
				files[folder+"/"+pkg.GoFiles[0]] = file
			}
		}
		cmd := exec.CommandContext(t.Context(), "go", "build", "-gcflags=-S", "./internal/translate/testdata/fusible")
		cmd.Dir, cmd.Env = filepath.Join(t.TempDir(), "module"), append(os.Environ(), env...)
		if err := os.CopyFS(cmd.Dir, files); err != nil {
			t.Fatal(err)
		}
		assembly, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%.2000s", assembly)
		}
		return regexp.MustCompile(`\w+\.go:\d+\)\s+V?FN?M(ADD|SUB)`).FindAllString(string(assembly), -1)
	}
	for _, env := range [][]string{{"GOARCH=amd64", "GOAMD64=v3"}, {"GOARCH=arm64"}} {
		if before, after := fused(false, env...), fused(true, env...); len(before) < 15 || len(after) > 0 {
			t.Errorf("%v: %d are fused as written, and these once rewritten: %q", env, len(before), after)
		}
	}
}
