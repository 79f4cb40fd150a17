package lower

import (
	"go/types"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

func (l *lowerer) output(name string, t types.Type) *cell {
	c := l.local(name, t, notArray)
	c.leaves("", func(v *ir.Var, _ string) { v.Class = ir.Output })
	l.clear(whole(c))
	return c
}

// rowsOutput makes a slice with an element for each row of a field of Params.
func (l *lowerer) rowsOutput(name string, field *types.Var, parameter int) *cell {
	if l.changed[field] {
		l.pos = field.Pos()
		l.refuse("it replaces the output %s; set its elements, or copy into it", field.Name())
	}
	array := l.local(name, types.NewArray(element(field.Type()), wire.MaxOutputs), notArray)
	v := array.elem.leaf
	v.Class, v.Count = ir.Output, l.inputVar(ir.Int, ir.Range{High: wire.MaxOutputs}, pack.Field{Name: name + "_rows", Path: []int{parameter}, Form: pack.Length})
	r := sliceOf(whole(array))
	r.length, r.capacity = v.Size(), v.Size()
	l.count(v.Size(), func(i *ir.Expr) { l.set(array.elem, i, ir.RealConst(0)) })
	return l.fixedReference(field.Type(), r)
}

// weighOutputs multiplies the outputs by the replication's weight, as model.weigher does.
func (l *lowerer) weighOutputs(m Model) {
	outputs := slices.DeleteFunc(l.program.Of(ir.Output), func(v *ir.Var) bool { return v.Type != ir.Real || v.Log })
	weight := ir.Get(outputs[slices.IndexFunc(outputs, func(v *ir.Var) bool { return v.Name == m.Weight })])
	l.require(ir.New(ir.And, ir.New(ir.LessEqual, ir.RealConst(0), weight), ir.New(ir.Less, weight, ir.RealConst(math.Inf(1)))))
	for _, v := range outputs {
		if c := (&cell{leaf: v}); !slices.Contains(m.Unweighted, v.Name) && v.Array {
			l.count(v.Size(), func(i *ir.Expr) { l.set(c, i, ir.New(ir.Mul, c.get(i), weight)) })
		} else if !slices.Contains(m.Unweighted, v.Name) {
			l.set(c, nil, ir.New(ir.Mul, c.get(nil), weight))
		}
	}
}
