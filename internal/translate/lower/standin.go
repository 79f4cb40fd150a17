package lower

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/load"
)

// StandIn returns the function of package portable that takes the place of another in the author's code, or nil.
func StandIn(source *load.Program, f *types.Func) *types.Func {
	if f.Pkg() == nil {
		return nil
	}
	name := f.Pkg().Name() + f.Name()
	switch receiver := f.Signature().Recv(); {
	case receiver != nil && IsStreamPointer(receiver.Type()):
		name = "stream" + f.Name()
	case receiver == nil && f.Pkg().Path() == version.Module+"/distapi/draw":
	case receiver != nil:
		return nil
	case f.Pkg().Path() == "math":
		name = f.Name()
	case !slices.Contains([]string{"cmp", "math/bits", "slices", "sort"}, f.Pkg().Path()):
		return nil
	}
	return portableFunction(source, name)
}

func portableFunction(source *load.Program, name string) *types.Func {
	i := slices.IndexFunc(source.Packages, func(pkg *load.Package) bool { return isPortable(pkg.Types) })
	f, _ := source.Packages[i].Types.Scope().Lookup(name).(*types.Func)
	return f
}

// Some stand-ins agree with Go's library only in what it promises. The rest of this file
// refuses a model that could see more than that.

// sortedByInsertion is the most elements that Go's Sort orders as its stand-in does.
const sortedByInsertion = 12

// zeros follows the signs of zeros, which Sort takes for equal and leaves in an order of its own.
type zeros struct {
	sorted []*ir.Var
	read   []signRead
}

type signRead struct {
	x   *ir.Expr
	pos token.Pos
}

// readSign notes that the author's code may tell 0 from -0.
func (l *lowerer) readSign(x *ir.Expr) {
	if !l.frame.library && x.Type == ir.Real && x.Op != ir.Const {
		l.zeros.read = append(l.zeros.read, signRead{x, l.pos})
	}
}

// watchStandIn is given a call that has been inlined, and the number of variables that are older than it.
func (l *lowerer) watchStandIn(f *types.Func, args, results []value, call *ir.Stmt, older int) {
	if f == nil || !isPortable(f.Pkg()) {
		return
	}
	switch f.Name() {
	case "Signbit", "Float64bits", "Copysign", "Atan2":
		for _, arg := range args {
			l.readSign(arg.x)
		}
	case "Pow":
		if power := args[1].x; power.Op != ir.Const || power.Real < 0 {
			l.readSign(args[0].x)
		}
	case "slicesClone":
		for _, c := range results[0].ref.targets {
			start := l.program.NewVar("start", ir.Int, ir.Local)
			l.grant(start, results[0].ref.offset, grant{array: c})
			c.open, results[0].ref.offset = true, ir.Get(start)
		}
	case "slicesSort":
		l.zeros.sorted = append(l.zeros.sorted, elementsOf(args[0])...)
	case "slicesSortStableFunc":
		elements := elementsOf(args[0])
		for s := range ir.All(call) {
			if s.Kind == ir.Draw || s.Var != nil && s.Var.ID < older && s.Var != l.trespass && !slices.Contains(elements, s.Var) {
				l.refuse("the comparison of a sort draws or changes a variable, and Go leaves open how often it is called; make it only compare")
			}
		}
	}
}

// elementsOf lists the arrays in which a slice may lie.
func elementsOf(slice value) (arrays []*ir.Var) {
	for _, c := range slice.ref.targets {
		c.leaves("", func(v *ir.Var, _ string) { arrays = append(arrays, v) })
	}
	return arrays
}

// refuseSortedZeros comes once the lengths of all arrays are known.
func (l *lowerer) refuseSortedZeros() {
	holds := map[*ir.Var]bool{} // it may hold a zero from a sort
	for _, v := range l.zeros.sorted {
		if v.Type == ir.Real && v.Length > sortedByInsertion {
			holds[v] = true
		}
	}
	var carries func(*ir.Expr) bool
	carries = func(e *ir.Expr) bool {
		return e.Type == ir.Real && e.Op != ir.Add && e.Op != ir.Sub && (holds[e.Var] || slices.ContainsFunc(e.Args, carries))
	}
	for known := 0; known < len(holds); {
		known = len(holds)
		for s := range ir.All(l.program.Root) {
			l.budget.Spend(stepCost / 8)
			if s.Kind == ir.Assign && carries(s.Value) {
				holds[s.Var] = true
			}
		}
	}
	for _, read := range l.zeros.read {
		if carries(read.x) {
			l.pos = read.pos
			l.refuse("it divides by a sorted real or reads its sign, and Sort leaves the order of 0 and -0 open; use slices.SortStableFunc with cmp.Compare")
		}
	}
}
