package translate_test

import (
	"errors"
	"go/ast"
	"go/types"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/gobuild"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

func TestWhatIsRefusedIsNamedWithItsLineAndAMend(t *testing.T) {
	program, err := gobuild.LoadOwn(t.Context(), ".", "./testdata/refused")
	if err != nil {
		t.Fatal(err)
	}
	pkg := program.Package("github.com/tirage-sim/tirage/internal/translate/testdata/refused")
	for _, declaration := range pkg.Files[0].Decls {
		f, ok := declaration.(*ast.FuncDecl)
		if !ok || f.Recv != nil || !f.Name.IsExported() {
			continue
		}
		_, err := lower.Function(program, program.Info.Defs[f.Name].(*types.Func), nil)
		refusal, _ := errors.AsType[*lower.Refusal](err)
		matches := false
		for _, comment := range pkg.Files[0].Comments {
			if refusal != nil && comment.Pos() > f.Pos() && comment.Pos() < f.End() {
				matches = refusal.Place == program.Place(comment.Pos()) && strings.Contains(refusal.Reason, strings.TrimSpace(comment.Text()))
			}
		}
		if !matches || refusal.Bug || refusal.Unsound != (f.Name.Name == "Shared") {
			t.Errorf("%s: %v", f.Name, err)
		}
	}
}

var generateLine = regexp.MustCompile(`(?m)^//go:generate go run (\S+/generate) (.*)$`)

func TestGeneratedFilesAreFresh(t *testing.T) {
	found := 0
	err := filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Base(path) != "doc.go" {
			return err
		}
		text, err := os.ReadFile(path)
		for _, m := range generateLine.FindAllStringSubmatch(string(text), -1) {
			found++
			cmd := exec.CommandContext(t.Context(), "go", append([]string{"run", m[1], "-check"}, strings.Fields(m[2])...)...)
			cmd.Dir = filepath.Dir(path)
			if out, err := cmd.CombinedOutput(); err != nil {
				t.Errorf("%s: %s", cmd.Dir, out)
			}
		}
		return err
	})
	if err != nil || found == 0 {
		t.Errorf("%d generate lines were found: %v", found, err)
	}
}
