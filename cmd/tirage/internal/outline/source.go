package outline

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate"
)

const maxSourceBytes = 4 << 20

// declared is what the files of a model in Go declare.
type declared struct {
	params, outputs []framework.Parameter
	estimates       [][]string // the string literals of each: its name, and then usually its outputs
}

// ofSource reads the text of a model in Go, which is a file or a folder.
func ofSource(path string) (d framework.Description) {
	var found declared
	files := []string{path}
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		files = append(files, filepath.Join(path, entry.Name()))
	}
	for _, file := range files {
		if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") {
			continue
		}
		text, _ := textfile.Read(file, maxSourceBytes)
		if syntax, _ := parser.ParseFile(token.NewFileSet(), "", text, parser.ParseComments|parser.SkipObjectResolution); syntax != nil {
			d.Doc = cmp.Or(d.Doc, translate.FirstParagraph(syntax.Doc.Text(), syntax.Name.Name))
			ast.Inspect(syntax, found.read)
		}
	}
	d.Parameters = found.params
	for _, output := range found.outputs {
		d.Outputs = append(d.Outputs, output.Name)
		if found.estimates == nil {
			d.Estimates = append(d.Estimates, framework.Quantity{Name: found.estimateOf(output.Name, output.Name), Doc: output.Doc})
		}
	}
	for _, words := range found.estimates {
		d.Estimates = append(d.Estimates, framework.Quantity{Name: found.estimateOf(words[0], words[1:]...)})
	}
	return d
}

// estimateOf names an estimate of some outputs. That of an array has elements, of which it names the first.
func (d *declared) estimateOf(name string, outputs ...string) string {
	for _, output := range d.outputs {
		if strings.HasPrefix(output.Type, "[") && slices.Contains(outputs, output.Name) {
			return wire.Indexed(name, 0)
		}
	}
	return name
}

// read adds what a node declares, and reports whether to look inside it.
func (d *declared) read(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.FuncDecl:
		return false
	case *ast.TypeSpec:
		structure, ok := n.Type.(*ast.StructType)
		if ok && n.Name.Name == "Params" {
			d.params = fields(structure)
		} else if ok && n.Name.Name == "Outputs" {
			d.outputs = fields(structure)
		}
	case *ast.ValueSpec:
		if n.Names[0].Name != "Estimates" || len(n.Values) == 0 {
			return false
		}
		if list, ok := n.Values[0].(*ast.CompositeLit); ok {
			for _, estimate := range list.Elts {
				if words := literals(estimate); words != nil {
					d.estimates = append(d.estimates, words)
				}
			}
		}
	}
	return true
}

func fields(structure *ast.StructType) (all []framework.Parameter) {
	for _, field := range structure.Fields.List {
		var tag reflect.StructTag
		if field.Tag != nil {
			tag = reflect.StructTag(strings.Join(literals(field.Tag), ""))
		}
		for _, name := range field.Names {
			p := framework.Parameter{Name: tag.Get("name"), Doc: tag.Get("doc"), Type: types.ExprString(field.Type)}
			p.Choices = strings.Fields(strings.ReplaceAll(tag.Get("choices"), ",", " "))
			if p.Name == "" {
				p.Name = param.Snake(name.Name)
			}
			if name.IsExported() {
				all = append(all, p)
			}
		}
	}
	return all
}

// literals are the strings in a node, in order.
func literals(root ast.Node) (texts []string) {
	for n := range ast.Preorder(root) {
		if literal, ok := n.(*ast.BasicLit); ok && literal.Kind == token.STRING {
			text, _ := strconv.Unquote(literal.Value)
			texts = append(texts, text)
		}
	}
	return texts
}
