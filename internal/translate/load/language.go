package load

import (
	"errors"
	"fmt"
	"go/ast"
	"go/scanner"
	"go/token"
	"go/types"
	"go/version"
	"path/filepath"
	"strings"
)

// Unknown is the first thing that the Go compiler took, and this program's parser or type checker did not.
type Unknown struct{ Place, Reason string }

func (p *Program) noteUnknown(err error) {
	if p.Unknown != nil || err == nil {
		return
	}
	at, reason := token.Position{Filename: "the model", Line: 1}, err.Error()
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		at, reason = list[0].Pos, list[0].Msg
	} else if e, ok := errors.AsType[types.Error](err); ok {
		at, reason = p.Fset.Position(e.Pos), e.Msg
	}
	reason, _, _ = strings.Cut(reason, "\n")
	p.Unknown = &Unknown{fmt.Sprintf("%s:%d", filepath.Base(at.Filename), at.Line), reason}
}

// noteInvalidUses finds the uses of what the library passed over, on which the type checker is silent.
func (p *Program) noteInvalidUses(pkg *Package) {
	for _, file := range pkg.Files {
		for node := range ast.Preorder(file) {
			name, _ := node.(*ast.Ident)
			used := p.Info.Uses[name]
			if used != nil && used.Pkg() != nil && used.Pkg() != pkg.Types && used.Pkg() != types.Unsafe &&
				strings.Contains(used.Type().Underlying().String(), "invalid type") {
				p.noteUnknown(types.Error{Fset: p.Fset, Pos: name.Pos(), Msg: "the declaration of " + name.Name})
			}
		}
	}
}

// SharesLoopVariables reports whether, in a version of the language such as go1.21,
// all rounds of a loop have the same variables. The empty version is the latest.
func SharesLoopVariables(language string) bool {
	return language != "" && version.Compare(language, "go1.22") < 0
}

// languageOf takes a file's //go:build line over its module's go line, as the compiler does.
func languageOf(l Listed, file *ast.File) string {
	if file.GoVersion != "" {
		return file.GoVersion
	}
	return l.Language
}
