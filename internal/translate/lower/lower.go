// Package lower turns Go into the form of package ir, or says why it cannot.
//
// Every call but that of an intrinsic is inlined. Every struct is taken apart, so that an array of structs
// is an array for each field. A pointer or a slice becomes a few integers that
// choose among the variables it is seen to refer to, and an element of that.
package lower

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"

	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// maxStatements keeps a kernel within what a driver compiles in a minute or so.
const maxStatements = 100_000

// A step is a statement, an expression or a cell. Loops are lowered again and again, so steps need a limit of their own.
const (
	stepCost = 500 // in the units of an ir.Budget
	maxSteps = 1_000_000
)

type lowerer struct {
	tallies tallies

	source  *load.Program
	info    *types.Info
	program *ir.Program
	budget  *ir.Budget
	entry   *types.Func // see Function
	rules   *rules      // nil unless the program is to be differentiated

	declarations map[*types.Func]*ast.FuncDecl
	initialisers map[*types.Var]ast.Expr // of the packages' own variables
	changed      map[*types.Var]bool     // see findChanges
	globals      map[*types.Var]*cell
	functions    map[string]*cell
	errors       map[token.Pos]*cell
	foreign      *cell // see untranslated
	inputs
	prepared preparedTypes
	growth   growth
	made     []made
	room     Room
	zeros    zeros
	trespass *ir.Var // see writable
	lenient  bool    // see Lowered.Lenient

	out       []*ir.Stmt // the list being written
	written   int
	steps     int
	frame     *frame
	loops     []*loop
	inForInit bool
	cells     int
	clock     int
	pos       token.Pos // in the author's code: that of a library counts as its call
}

func newLowerer(source *load.Program, budget *ir.Budget) *lowerer {
	l := &lowerer{
		source: source, info: source.Info, budget: budget, program: &ir.Program{Root: &ir.Stmt{Kind: ir.Block, Label: "failed"}, Budget: budget},
		declarations: map[*types.Func]*ast.FuncDecl{}, initialisers: map[*types.Var]ast.Expr{}, changed: findChanges(source),
		globals: map[*types.Var]*cell{}, functions: map[string]*cell{}, errors: map[token.Pos]*cell{},
		inputs: inputs{texts: []string{""}, taken: map[string]bool{}, sources: map[*ir.Var]pack.Field{}}, frame: &frame{},
	}
	for _, pkg := range source.Packages {
		for _, file := range pkg.Files {
			l.index(file)
		}
	}
	return l
}

func (l *lowerer) index(file *ast.File) {
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			if f, ok := l.info.Defs[d.Name].(*types.Func); ok && d.Body != nil {
				l.declarations[f] = d
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				if v, ok := spec.(*ast.ValueSpec); ok && d.Tok == token.VAR && len(v.Names) == len(v.Values) {
					for i, name := range v.Names {
						if variable, ok := l.info.Defs[name].(*types.Var); ok {
							l.initialisers[variable] = v.Values[i]
						}
					}
				}
			}
		}
	}
}

// run makes the program's body, and catches whatever stops that.
func (l *lowerer) run(body func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = Recovered(cause, l.source.Place(l.pos))
		}
	}()
	l.program.Root.Pos, l.program.Root.Body = l.pos, l.block(body)
	l.makeRoomToGrow()
	l.makeRoom()
	l.refuseSortedZeros()
	return nil
}

func (l *lowerer) step() {
	l.budget.Spend(stepCost)
	l.steps++
	if l.steps > maxSteps {
		panic(ir.Stop{})
	}
}

// at notes how far the author's code has been read.
func (l *lowerer) at(node ast.Node) {
	if !l.frame.library {
		l.pos = node.Pos()
	}
}

// isLibrary reports whether a package is one of Tirage's that models call.
func isLibrary(pkg *types.Package) bool {
	for _, folder := range []string{"/distapi", "/rngapi", "/events", "/internal/splitmix"} {
		if strings.HasPrefix(pkg.Path(), version.Module+folder) {
			return true
		}
	}
	return isPortable(pkg)
}

func isPortable(pkg *types.Package) bool {
	return pkg.Name() == "portable" && strings.HasPrefix(pkg.Path(), version.Module+"/")
}

func (l *lowerer) emit(s *ir.Stmt) {
	l.step()
	l.written++
	if l.written > maxStatements {
		l.refuse("with all its calls written out the model has over %d statements; call its largest functions from fewer places", maxStatements)
	}
	s.Pos = l.pos
	if l.rules != nil && l.rules.smooth {
		l.rules.continuous[s] = true
	}
	l.out = append(l.out, s)
}

// block returns what body emits.
func (l *lowerer) block(body func()) []*ir.Stmt {
	outer, pos := l.out, l.pos
	l.out = nil
	body()
	inner := l.out
	l.out, l.pos = outer, pos
	return inner
}

// branch emits an If. Either side may be nil.
func (l *lowerer) branch(condition *ir.Expr, yes, no func()) {
	s := &ir.Stmt{Kind: ir.If, Value: condition}
	if yes != nil && !condition.Is(0) {
		s.Body = l.block(yes)
	}
	if no != nil && !condition.Is(1) {
		s.Else = l.block(no)
	}
	if condition.Op == ir.Const {
		l.out = append(append(l.out, s.Body...), s.Else...)
	} else {
		l.emit(s)
	}
}

func (l *lowerer) exit(target *ir.Stmt) { l.emit(&ir.Stmt{Kind: ir.Exit, Target: target}) }

func (l *lowerer) exitUnless(condition *ir.Expr, target *ir.Stmt) {
	l.branch(ir.New(ir.Not, condition), func() { l.exit(target) }, nil)
}

// require fails the replication where Go would panic.
func (l *lowerer) require(condition *ir.Expr) { l.exitUnless(condition, l.program.Root) }

// keep returns an expression for the value that x has now.
func (l *lowerer) keep(name string, x *ir.Expr) *ir.Expr {
	if x.Op == ir.Const {
		return x
	}
	v := l.program.NewVar(name, x.Type, ir.Local)
	l.emit(ir.Set(v, x))
	return ir.Get(v)
}

// named returns x in a form that is cheap to repeat, and whose range a test can narrow.
func (l *lowerer) named(name string, x *ir.Expr) *ir.Expr {
	if x.Scalar() != nil {
		return x
	}
	return l.keep(name, x)
}

// count emits a loop from 0 up to n, which must not change meanwhile.
func (l *lowerer) count(n *ir.Expr, body func(i *ir.Expr)) {
	if n.Is(0) {
		return
	}
	i := l.program.NewVar("i", ir.Int, ir.Local)
	l.emit(ir.Set(i, ir.IntConst(0)))
	s := &ir.Stmt{Kind: ir.Loop, Label: "done", Finite: true}
	s.Body = l.block(func() {
		l.exitUnless(ir.New(ir.Less, ir.Get(i), n), s)
		body(ir.Get(i))
		l.emit(ir.Set(i, ir.New(ir.Add, ir.Get(i), ir.IntConst(1))))
	})
	l.emit(s)
}
