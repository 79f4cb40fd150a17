package translate

import (
	_ "embed"
	"fmt"
	"go/ast"
	"go/format"
	"go/types"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"text/template"
	"unicode"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// Where generated code finds the packages pack and portable: a program outside
// Tirage's module cannot import internal ones, so the carried copy has them elsewhere.
const (
	OwnRuntime     = version.Module + "/internal/translate"
	CarriedRuntime = version.Module + "/carried"
)

//go:embed plugin.go.tmpl
var glueTemplate string

// glue is what the template needs to know.
type glue struct {
	Module, Runtime            string
	Name, Doc, Version, Kernel string
	Streams, Exact             []string
	Outputs, Tallies           []output
	Courses                    []course
	Captions                   []derived.Caption
	Rows                       []derived.Rows
	Weight                     string
	Roots, Given               []string
	Refusal, NoRoom, Printed   string
	Adjoint                    *slopes
	watched
	Layout                   pack.Layout
	HasPrepare, HasEstimates bool
	Processes                bool
	Own                      func(name string) string // the name that one of the model's declarations has
}

type output struct {
	Field, Name, Doc string
	At               offset
	Length           int64    // 0 unless it is an array
	Follows          string   // the field of Params that it has an element for each row of, if any
	Totals           []string // the outputs of a tally, or nil
	Place            int64    // of a tally among the others
}

// offset is a place among the numbers of a replication. It prints as Go.
type offset struct {
	numbers int64
	rows    string // what the outputs before it add, whose lengths follow from Params
}

func (o offset) String() string { return fmt.Sprint(o.numbers, o.rows) }

// Declared lists the outputs that the field stands for, as model.Spec takes them.
func (o output) Declared() []string {
	names := []string{o.Name}
	if o.Totals != nil {
		names = slices.Clone(o.Totals)
	}
	for i := 0; i < len(names) && o.Length > 0; i++ {
		names[i] = fmt.Sprintf("%s[%d]", names[i], o.Length)
	}
	return names
}

// Start is the place of one of those among the numbers of a replication.
func (o output) Start(declared int) offset {
	if o.Follows != "" {
		return offset{o.At.numbers, o.At.rows + strings.Repeat("+len(tirageP."+o.Follows+")", declared)}
	}
	return offset{o.At.numbers + int64(declared)*max(o.Length, 1), o.At.rows}
}

func (m *Model) glue(runtime string, own func(string) string) *glue {
	g := &glue{
		Module: version.Module, Runtime: runtime, Name: m.pkg.Types.Name(), Doc: m.doc, Version: m.version, Kernel: strings.ReplaceAll(m.kernel, "`", "'"),
		Streams: m.Streams, Exact: m.exact, HasPrepare: m.hasPrepare, HasEstimates: m.hasEstimates, Own: own,
		Refusal: m.Untranslated(), NoRoom: m.noRoom, watched: m.watched(own), Processes: m.hasProcesses(), Rows: m.rows, Weight: m.Weight,
	}
	var at offset
	var tallies int64
	for i, name := range m.Outputs {
		tag := reflect.StructTag(m.outputs.Tag(i))
		if tag.Get("label")+tag.Get("unit") != "" {
			g.Captions = append(g.Captions, derived.Caption{Output: name, Label: tag.Get("label"), Unit: tag.Get("unit")})
		}
		o := output{Field: m.outputs.Field(i).Name(), Name: name, Doc: tag.Get("doc"), At: at, Totals: m.Totals[name], Place: tallies}
		if array, ok := m.outputs.Field(i).Type().Underlying().(*types.Array); ok {
			o.Length = array.Len()
		}
		if parameter, follows := m.Follows[name]; follows {
			o.Follows = m.params.Field(parameter).Name()
		}
		g.Outputs, at = append(g.Outputs, o), o.Start(len(o.Declared()))
		if o.Totals != nil {
			g.Tallies, tallies = append(g.Tallies, o), tallies+max(o.Length, 1)
		}
	}
	if g.Processes && g.Weight == "" { // a course is not weighted
		g.Courses = coursesOf(g.Tallies, at)
	}
	if m.lowered == nil {
		return g
	}
	g.Layout.Texts, g.Layout.Sizes, g.Layout.Most = m.lowered.Texts, m.lowered.Room.Sizes, m.lowered.Room.Most
	g.Layout.Lenient = m.lowered.Lenient
	for _, name := range m.lowered.Types { // the model's package is built as main
		if strings.TrimPrefix(name[:strings.LastIndex(name, ".")], "*") == m.pkg.Types.Path() {
			name = strings.Replace(name, m.pkg.Types.Path(), "main", 1)
		}
		g.Layout.Types = append(g.Layout.Types, name)
	}
	for _, input := range m.usedInputs {
		g.Layout.Fields = append(g.Layout.Fields, input.Field)
	}
	g.Printed, g.Adjoint = m.printed, m.slopes
	for _, field := range m.lowered.Given {
		g.Given = append(g.Given, field.Name())
	}
	for _, v := range m.lowered.Roots {
		g.Roots = append(g.Roots, m.pointerTo(v, own))
	}
	return g
}

func (g *glue) write(part string) string {
	var text strings.Builder
	if err := template.Must(template.New("").Parse(glueTemplate)).ExecuteTemplate(&text, part, g); err != nil {
		panic(err) // the template is our own
	}
	return text.String()
}

func (m *Model) rewrite(pkg *load.Package, i int, runtime string) *rewriter {
	r := &rewriter{Model: m, file: pkg.Files[i], text: pkg.Sources[i], own: pkg.Types, keep: map[string]bool{}, portable: "tiragePortable"}
	ast.PreorderStack(r.file, nil, r.visit)
	if len(r.keep) > 0 {
		r.insert(r.file.Name.End(), fmt.Sprintf("; import %s %q", r.portable, runtime+"/portable"))
	}
	return r
}

// Program returns the text of each of the author's files by its path, and that of
// one more file for the model's package. Built from these, it is a plugin's main package.
func (m *Model) Program() (files map[string][]byte, main []byte) {
	files = map[string][]byte{}
	for _, pkg := range m.authors() {
		for i, file := range pkg.GoFiles {
			r, more := m.rewrite(pkg, i, CarriedRuntime), ""
			if pkg != m.pkg && i == 0 {
				more = m.lendings(pkg.Types)
			}
			if more != "" {
				r.insert(r.file.Name.End(), fmt.Sprintf("; import tiragePack %q", CarriedRuntime+"/pack"))
			}
			if pkg == m.pkg {
				r.replace(r.file.Name, "main")
				r.rename(func(name string) bool { return name == "main" }, func(string) string { return "tirageAuthorsMain" })
			}
			files[filepath.Join(pkg.Dir, file)] = r.result(more)
		}
	}
	g := m.glue(CarriedRuntime, func(name string) string { return name })
	return files, []byte("package main\n" + g.write("imports") + g.write("model") + "\nfunc main() { tirageModel.Serve(tirageSpec()) }\n")
}

// Bundled returns a package of Tirage's own, made from a model's one file. It exports only the function Model.
func (m *Model) Bundled() ([]byte, error) {
	lowered := func(name string) string { return string(unicode.ToLower(rune(name[0]))) + name[1:] }
	g, r := m.glue(OwnRuntime, lowered), m.rewrite(m.pkg, 0, OwnRuntime)
	r.rename(ast.IsExported, lowered)
	r.insert(r.file.Name.End(), "\n"+g.write("imports"))
	head := fmt.Sprintf("// Code generated by tirage from internal/%s/%s. DO NOT EDIT.\n\n", g.Name, m.pkg.GoFiles[0])
	exported := "\n// Model returns the model, for [model.Serve].\nfunc Model() tirageModel.Model { return tirageSpec() }\n"
	return format.Source(slices.Concat([]byte(head), r.result(exported+g.write("model"))))
}

// rename changes some names that the package declares at its top level.
func (r *rewriter) rename(pick func(string) bool, newName func(string) string) {
	for node := range ast.Preorder(r.file) {
		name, _ := node.(*ast.Ident)
		if object := r.source.Info.ObjectOf(name); object != nil && pick(name.Name) && object.Parent() == r.own.Scope() {
			r.replace(name, newName(name.Name))
		}
	}
}
