package lower

import (
	"go/types"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// law is one that was prepared with a guide table, and lies in no array. The kernel
// library searches such a table several times as fast as its translated Go would.
type law struct{ table, isMade *ir.Var }

func hasGuide(t types.Type) bool {
	name := nameIn(t, "/distapi")
	return name == "PoissonTable" || name == "Discrete" || name == "PiecewiseLinear"
}

// lookUp lowers a call that searches the guide of a law, and returns nil for any other.
func (l *lowerer) lookUp(f *types.Func, args []value) []value {
	if f == nil || len(args) != 2 || args[0].ref == nil || len(args[0].ref.targets) != 1 || args[0].ref.targets[0].law == nil {
		return nil
	}
	find := func(u *ir.Expr) *ir.Expr {
		in := args[0].ref.targets[0].law
		l.require(ir.Get(in.isMade))
		return l.keep("found", ir.Apply(intrinsic.GuideFind, ir.Get(in.table), u))
	}
	switch t := f.Signature().Results(); intrinsic.NameOf(f) {
	case intrinsic.Guide:
		return []value{{typ: t.At(0).Type(), x: find(args[1].x)}}
	case "(*distapi.PoissonTable).Sample": // the table covers every uniform that a stream can give
		u := l.program.NewVar("drawn", ir.Real, ir.Local)
		l.draw(value{typ: types.NewPointer(args[1].typ), ref: args[1].ref}, ir.Uniform, u, nil)
		return []value{{typ: t.At(0).Type(), x: ir.New(ir.ToReal, find(ir.Get(u)))}}
	}
	return nil
}
