// Package emit prints an analysed program as OpenCL C, on top of the kernel
// library's go.cl. It prints it twice: as plain branching C for one lane, and
// with masks for several.
package emit

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

// Unit is a file of C that is being written.
type Unit struct {
	own      string // its name, if intrinsics lie in it
	includes map[string]bool
	global   map[string]bool // the names of tables
	text     strings.Builder
}

// NewUnit starts a file.
func NewUnit() *Unit { return &Unit{includes: map[string]bool{}, global: map[string]bool{}} }

// String is the includes, and then the functions.
func (u *Unit) String() string {
	text := "#include \"tirage/go.cl\"\n"
	for _, file := range slices.Sorted(maps.Keys(u.includes)) {
		if file != "" && file != u.own {
			text += fmt.Sprintf("#include \"tirage/%s\"\n", file)
		}
	}
	return text + u.text.String()
}

type printer struct {
	*Unit
	program  *ir.Program
	source   *load.Program // for quoting; may be nil
	lanes    bool          // several
	together bool          // see analyse.Together

	aheads map[*ir.Stmt]ahead
	marks  map[*ir.Var]string // the arrays of streams

	declarations map[*ir.Stmt][]*ir.Var
	names        map[*ir.Var]string
	taken        map[string]bool
	suffixes     map[string]int // the last that unique gave to a name
	regions      []*region
	depth        int
	quoted       string
}

func (p *printer) line(format string, texts ...string) {
	p.program.Budget.Spend(2000)
	p.text.WriteString(strings.Repeat("    ", p.depth) + fill(format, texts...) + "\n")
}

// Replicate adds a model's replicate. A failure is reported through its first stream.
func (u *Unit) Replicate(program *ir.Program, source *load.Program) {
	u.function(program, source, "", func(p *printer) {
		stream := p.name(program.Of(ir.Stream)[0])
		p.line("void replicate(const Params *p, const Streams *s, Outputs *out) {")
		alive, failed := p.body("ALL_LANES")
		if alive != "" {
			p.line("    fail_if($, ~$);", stream, alive)
		}
		if failed != "" {
			p.line("    return;\n$:\n    fail_if($, ALL_LANES);", failed, stream)
		}
		p.line("}")
	})
}

// Together adds what simulate.cl needs to run several configurations in one pass.
func (u *Unit) Together(program *ir.Program, source *load.Program, copies int, alike []*ir.Var) {
	p := u.newPrinter(program, source)
	p.lanes, p.together, p.taken = true, true, maps.Clone(u.global)
	p.line("\n// In a sweep, $ configurations run together if they have the same loops and draws.", fmt.Sprint(copies))
	p.line("#if LANES > 1 && TIRAGE_SHARED_DRAWS\n#define TIRAGE_TOGETHER $", fmt.Sprint(copies))
	p.tables("")
	tests := []string{"true"}
	for _, v := range alike {
		field := wire.Field(v.Name)
		if v.Table {
			field += ".id"
		} else if kindOf(v.Type, v.Range) == wide || v.Array && v.Type != ir.Real {
			field += ".words"
		}
		tests = append(tests, fill("a->$ == b->$", field, field))
	}
	p.line("INLINE bool tirage_alike(const Params *a, const Params *b) { return $; }", strings.Join(tests[min(len(alike), 1):], " && "))
	p.line("INLINE bool tirage_together(const Params *p, const Streams *s, Outputs *out) {")
	_, apart := p.body("ALL_LANES")
	p.line("    return true;")
	if apart != "" {
		p.line("$:\n    return false;", apart)
	}
	p.line("}\n#endif")
}

func (u *Unit) newPrinter(program *ir.Program, source *load.Program) *printer {
	return &printer{
		Unit: u, program: program, source: source, declarations: findDeclarations(program.Root),
		aheads: map[*ir.Stmt]ahead{}, marks: map[*ir.Var]string{}, names: map[*ir.Var]string{}, taken: u.global, suffixes: map[string]int{},
	}
}

func (u *Unit) function(program *ir.Program, source *load.Program, prefix string, print func(*printer)) {
	p := u.newPrinter(program, source)
	p.line("")
	p.tables(prefix)
	tables := p.names
	for _, head := range []string{"#if LANES == 1", "#else"} {
		p.lanes, p.names, p.taken, p.quoted = head == "#else", maps.Clone(tables), maps.Clone(u.global), ""
		clear(p.suffixes)
		p.line("$", head)
		print(p)
	}
	p.line("#endif")
}

// body prints the statements. It returns the mask of those of the active lanes that have
// not failed, and the label to which the code goes when all have. Either may be empty.
func (p *printer) body(active string) (alive, failed string) {
	root := p.program.Root
	for _, stream := range p.program.Of(ir.Stream) {
		if stream.Length > 0 {
			p.marks[stream] = p.unique("marks")
			p.line("    GoMark $[$];", p.marks[stream], fmt.Sprint(stream.Length))
		}
	}
	if p.lanes && (root.Masked || active != "ALL_LANES") && !p.together {
		alive = p.unique("alive")
		p.line("    mask $ = $;", alive, active)
	}
	return alive, p.enter(root, alive, root.Body).label
}

// picked is the least length of an array that the lanes share, so much of which go_arrays.cl may load at once.
const picked = 32

func (p *printer) tables(prefix string) {
	for s := range ir.All(p.program.Root) {
		for e := range s.Exprs() {
			if v := e.Var; v != nil && v.Class == ir.Constant && p.names[v] == "" {
				p.names[v] = p.unique(prefix + v.Name)
				p.line("__constant $ $[$] = {", strings.Replace(p.variable(v).typeName(), "bool", "int", 1), p.names[v], fmt.Sprint(max(len(v.Values), picked)))
				for row := range slices.Chunk(v.Values, 6) {
					var texts []string
					for _, x := range row {
						texts = append(texts, constant(x).text)
					}
					p.line("    $,", strings.Join(texts, ", "))
				}
				p.line("};")
			}
		}
	}
}
