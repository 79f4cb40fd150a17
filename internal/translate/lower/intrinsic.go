package lower

import (
	"go/types"
	"slices"

	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// intrinsicOf returns nil for a function that is to be inlined. A guide is searched by its twin only where lookUp says so.
func (l *lowerer) intrinsicOf(f *types.Func) *intrinsic.Intrinsic {
	in := intrinsic.Named(intrinsic.NameOf(f))
	if in == nil || f == l.entry || in.Name == intrinsic.Guide || in.InlinedInModels && l.entry == nil {
		return nil
	}
	return in
}

// numbers lists those in a call's parameters, and then those in its receiver. Fields of a name may be skipped.
func (l *lowerer) numbers(f *types.Func, args []value, skipped string) (all []*ir.Expr) {
	var add func(value)
	add = func(v value) {
		if v.x != nil && v.x.Type == ir.Bool {
			all = append(all, ir.New(ir.Select, v.x, ir.RealConst(1), ir.RealConst(0)))
		} else if v.x != nil {
			all = append(all, v.x)
		} else if fields, ok := v.typ.Underlying().(*types.Struct); ok {
			for i := range fields.NumFields() {
				if fields.Field(i).Name() != skipped {
					add(l.load(v.at.field(i)))
				}
			}
		}
	}
	if f.Signature().Recv() != nil {
		args = append(slices.Clone(args[1:]), args[0])
	}
	for _, arg := range args {
		add(arg)
	}
	return all
}

func (l *lowerer) callIntrinsic(f *types.Func, args []value) []value {
	in := l.intrinsicOf(f)
	numbers := l.numbers(f, args, in.Skips)
	if f.Signature().Results().Len() == 0 {
		l.draw(args[0], *in.Way, nil, nil)
		return nil
	}
	result := value{typ: f.Signature().Results().At(0).Type()}
	switch {
	case in.Way != nil:
		scalar, _ := scalarType(result.typ)
		drawn := l.program.NewVar("drawn", scalar, ir.Local)
		if *in.Way == ir.Integer {
			a, b := l.named("a", numbers[0]), l.named("b", numbers[1])
			numbers = []*ir.Expr{ir.New(ir.Min, a, b), ir.New(ir.Max, a, b)}
		}
		l.draw(args[0], *in.Way, drawn, numbers)
		result.x = ir.Get(drawn)
	case in.Make != nil:
		result.x = l.keep(f.Name(), in.Make(numbers...))
	default:
		result.x = l.keep(f.Name(), ir.Apply(&in.Function, numbers...))
	}
	return []value{result}
}

func (l *lowerer) draw(stream value, way ir.Way, drawn *ir.Var, args []*ir.Expr) {
	if slices.ContainsFunc(stream.ref.targets, func(c *cell) bool { return c.stream == nil }) {
		l.refuse("it draws from a stream that is not one of Streams; add a field for it there")
	}
	l.each(l.follow(stream.ref, element(stream.typ)), func(c *cell) {
		if c.stream != nil {
			l.emit(&ir.Stmt{Kind: ir.Draw, Var: drawn, Stream: c.stream, Way: way, Args: slices.Clone(args)})
		}
	})
}
