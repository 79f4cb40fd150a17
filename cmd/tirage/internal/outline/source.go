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
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/translate"
)

const maxSourceBytes = 4 << 20

// ofSource reads the text of a model in Go, which is a file or a folder.
func ofSource(path string) (d framework.Description) {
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
			ast.Inspect(syntax, func(n ast.Node) bool { return read(&d, n) })
		}
	}
	return d
}

// read adds what a node declares, and reports whether to look inside it.
func read(d *framework.Description, n ast.Node) bool {
	switch n := n.(type) {
	case *ast.FuncDecl:
		return false
	case *ast.TypeSpec:
		structure, ok := n.Type.(*ast.StructType)
		if ok && n.Name.Name == "Params" {
			d.Parameters = fields(structure)
		} else if ok && n.Name.Name == "Outputs" {
			for _, output := range fields(structure) {
				d.Outputs, d.Estimates = append(d.Outputs, output.Name), append(d.Estimates, framework.Quantity{Name: output.Name, Doc: output.Doc})
			}
		}
	case *ast.ValueSpec:
		if n.Names[0].Name != "Estimates" || len(n.Values) == 0 {
			return false
		}
		if list, ok := n.Values[0].(*ast.CompositeLit); ok {
			for _, estimate := range list.Elts {
				if name := firstString(estimate); name != "" {
					d.Estimates = append(d.Estimates, framework.Quantity{Name: name})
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
			tag = reflect.StructTag(firstString(field.Tag))
		}
		for _, name := range field.Names {
			p := framework.Parameter{Name: tag.Get("name"), Doc: tag.Get("doc"), Type: types.ExprString(field.Type)}
			if p.Choices = strings.Fields(strings.ReplaceAll(tag.Get("choices"), ",", " ")); p.Name == "" {
				p.Name = param.Snake(name.Name)
			}
			if name.IsExported() {
				all = append(all, p)
			}
		}
	}
	return all
}

// firstString is the first string literal in a node, which in an estimate is its name.
func firstString(root ast.Node) string {
	for n := range ast.Preorder(root) {
		if literal, ok := n.(*ast.BasicLit); ok && literal.Kind == token.STRING {
			text, _ := strconv.Unquote(literal.Value)
			return text
		}
	}
	return ""
}
