package lower

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

// Parameter is a field of Params whose value the host gives every kernel.
type Parameter struct {
	Name    string
	Range   ir.Range // of an integer
	Choices []string
}

// Model is what the lowering needs to know of a model.
type Model struct {
	Replicate        *types.Func
	Parameters       map[*types.Var]Parameter
	Streams, Outputs []string            // the names of the fields
	Names            []string            // of all parameters
	Totals           map[string][]string // the outputs of each field that is a tally or an array of them: its sum, its weight and its count
	Follows          map[string]int      // the field of Params that each slice among the outputs has an element for each row of
	Weight           string              // the output that the others are multiplied by, if any
	Unweighted       []string            // the outputs that are not
	Differentiable   bool                // it is to be lowered for package adjoint
}

// Lowered is a replication.
type Lowered struct {
	*ir.Program
	Inputs []Input
	Texts  []string
	Roots  []*types.Var // see pack.Field
	// Given lists the parameters that it takes from the host, since no code seems to change them.
	Given []*types.Var
	Room  Room
	// Lenient means that it has append or an interface. What the translator finds wrong may then lie in a method that is
	// never called, or in data that is never read, so the Go back end is left to judge.
	Lenient bool
	// MayOutgrow means that it may fail where Go would not, because a slice has grown too long.
	MayOutgrow bool
	Types      []string         // see pack.Layout
	Checked    map[*ir.Var]bool // the inputs to pack even if it never reads them
	// Continuous has the statements of functions that never jump, if the model is Differentiable.
	Continuous map[*ir.Stmt]bool

	source   *load.Program
	trespass *ir.Var
}

// Trespass refuses a program that may change shared data even after the analysis has dropped what cannot happen.
func (l *Lowered) Trespass() error {
	for s := range ir.All(l.Root) {
		if l.trespass != nil && s.Var == l.trespass {
			return sharedWrite(l.source.Place(s.Pos), l.Lenient)
		}
	}
	return nil
}

// Replicate lowers a model. Its error is a *Refusal, or that of the budget's context.
func Replicate(source *load.Program, m Model, budget *ir.Budget) (*Lowered, error) {
	l, lowered := newLowerer(source, budget), new(Lowered)
	for _, name := range m.Names {
		l.taken[name], l.taken[name+"_length"] = true, true
	}
	l.tallies.unlogged = m.Differentiable
	if m.Differentiable {
		lowered.Continuous = map[*ir.Stmt]bool{}
		l.rules = &rules{continuous: lowered.Continuous}
	}
	l.pos = m.Replicate.Pos()
	parameters := m.Replicate.Signature().Params()
	err := l.run(func() {
		var args []value
		for i, build := range []func(*types.Struct, int) *cell{
			func(all *types.Struct, i int) *cell {
				field := all.Field(i)
				if given, ok := m.Parameters[field]; ok && !l.changed[field] {
					lowered.Given = append(lowered.Given, field)
					c := l.parameter(given, field.Type())
					l.sources[c.leaf] = pack.Field{Name: given.Name, Path: []int{i}, Form: pack.Wide}
					return c
				}
				return l.input(field.Type(), pack.Field{Name: field.Name(), Path: []int{i}}, owner{})
			},
			func(all *types.Struct, i int) *cell {
				t := all.Field(i).Type()
				return l.fixedReference(t, l.stream(m.Streams[i], t).ref)
			},
			func(all *types.Struct, i int) *cell {
				if totals := m.Totals[m.Outputs[i]]; totals != nil {
					return l.tallyOutput(totals, all.Field(i).Type())
				} else if parameter, follows := m.Follows[m.Outputs[i]]; follows {
					return l.rowsOutput(m.Outputs[i], all.Field(i), parameter)
				}
				return l.output(m.Outputs[i], all.Field(i).Type())
			},
		} {
			t := parameters.At(i).Type()
			c, all := l.newCell(element(t)), element(t).Underlying().(*types.Struct)
			for field := range all.NumFields() {
				c.fields = append(c.fields, build(all, field))
			}
			c.shared = i < 2
			args = append(args, value{typ: t, ref: referenceTo(whole(c))})
		}
		l.invoke(l.resolveFunction(m.Replicate, nil), args)
		if m.Weight != "" {
			l.weighOutputs(m)
		}
	})
	lowered.Program, lowered.Inputs, lowered.Texts, lowered.Roots, lowered.Room = l.program, l.fields, l.texts, l.roots, l.room
	lowered.MayOutgrow, lowered.Types, lowered.Checked = l.growth.room != nil, l.prepared.names, l.prepared.checked
	lowered.source, lowered.trespass, lowered.Lenient = source, l.trespass, l.lenient
	return lowered, err
}

func (l *lowerer) parameter(p Parameter, t types.Type) *cell {
	c := l.sharedCell(t)
	scalar, _ := scalarType(t)
	c.leaf = l.program.NewVar(p.Name, scalar, ir.Input)
	c.leaf.Range = c.leaf.Range.Meet(p.Range)
	for i, choice := range slices.Backward(p.Choices) {
		if c.fixed == nil {
			c.fixed = l.text(choice)
		} else {
			c.fixed = ir.New(ir.Select, ir.New(ir.Equal, ir.Get(c.leaf), ir.IntConst(i)), l.text(choice), c.fixed)
		}
	}
	return c
}

func (l *lowerer) stream(name string, pointer types.Type) value {
	c := l.sharedCell(element(pointer))
	c.stream = l.program.NewVar(name, ir.Real, ir.Stream)
	return value{typ: pointer, ref: referenceTo(whole(c))}
}

// Function lowers a function that gives one number, even if it is an intrinsic. Its arguments are
// the variables of the class Argument or Stream, in the order of an intrinsic's, and its result is the Output.
func Function(source *load.Program, f *types.Func, budget *ir.Budget) (*ir.Program, error) {
	l := newLowerer(source, budget)
	l.pos, l.entry = f.Pos(), f
	return l.program, l.run(func() {
		var args []value
		for parameter := range f.Signature().Params().Variables() {
			args = append(args, l.argument(parameter.Name(), parameter.Type()))
		}
		if receiver := f.Signature().Recv(); receiver != nil {
			args = slices.Insert(args, 0, l.argument(receiver.Name(), receiver.Type()))
		}
		results := l.invoke(l.resolveFunction(f, nil), args)
		if len(results) != 1 || results[0].x == nil || len(l.roots) > 0 || l.trespass != nil {
			l.refuse("%s must give one number, and read only tables of constants", f.Name())
		}
		l.emit(ir.Set(l.program.NewVar("result", results[0].x.Type, ir.Output), results[0].x))
	})
}

func (l *lowerer) argument(name string, t types.Type) value {
	passed := func() *ir.Expr { return ir.Get(l.program.NewVar(name, ir.Real, ir.Argument)) }
	switch {
	case IsStreamPointer(t):
		return l.stream(name, t)
	case types.Identical(t, types.Typ[types.Float64]):
		return value{typ: t, x: passed()}
	case is(t, types.IsBoolean):
		return value{typ: t, x: ir.New(ir.Equal, passed(), ir.RealConst(1))}
	}
	fields, ok := t.Underlying().(*types.Struct)
	if !ok {
		l.refuse("the parameter %s must be a float64, a bool, a struct of them or a stream", name)
	}
	p := l.temporary(name, t)
	for i := range fields.NumFields() {
		l.store(p.field(i), l.argument(fields.Field(i).Name(), fields.Field(i).Type()))
	}
	return value{typ: t, at: p, fresh: true}
}

// Intrinsic lowers the Go of an intrinsic, as Function does.
func Intrinsic(source *load.Program, in *intrinsic.Intrinsic) (*ir.Program, error) {
	for _, defined := range source.Info.Defs {
		if f, ok := defined.(*types.Func); ok && strings.HasSuffix(in.Name, f.Name()) && intrinsic.NameOf(f) == in.Name {
			return Function(source, f, nil)
		}
	}
	return nil, fmt.Errorf("the source of %s is not loaded", in.Name)
}
