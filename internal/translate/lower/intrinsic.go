package lower

import (
	"go/types"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/version"
)

// intrinsic is a function that is not translated from its Go. It gives one number, or none.
type intrinsic struct {
	twin   *ir.Function
	fields [][]string // of the receiver: the twin's last arguments
	way    *ir.Way
	make   func(args ...*ir.Expr) *ir.Expr
}

func twin(name, file string) intrinsic {
	return intrinsic{twin: &ir.Function{Name: name, File: file}}
}

func lawTwin(name, file string, fields ...[]string) intrinsic {
	return intrinsic{twin: &ir.Function{Name: name, File: file, Loops: true}, fields: fields}
}

func operation(op ir.Op) intrinsic {
	return intrinsic{make: func(args ...*ir.Expr) *ir.Expr { return ir.New(op, args...) }}
}

var (
	shape, rate, mean = []string{"shape", "a"}, []string{"rate"}, []string{"mean"}
	curve             = [][]string{{"mu"}, {"sigma"}, {"lower"}, {"upper"}}

	// The keys are full names, without Tirage's module.
	intrinsics = map[string]intrinsic{
		"math.Sqrt":            twin("real_sqrt", ""),
		"math.Abs":             twin("real_abs", ""),
		"math.Floor":           twin("real_floor", ""),
		"math.FMA":             twin("real_fma", ""),
		"math.Ceil":            twin("go_ceil", ""),
		"math.Trunc":           twin("go_trunc", ""),
		"math.RoundToEven":     twin("go_round_to_even", ""),
		"math.Copysign":        twin("go_copysign", ""),
		"math.Float64bits":     operation(ir.Bits),
		"math.Float64frombits": operation(ir.FromBits),
		"math.NaN":             {make: func(...*ir.Expr) *ir.Expr { return ir.RealConst(math.NaN()) }},
		"math.Inf": {make: func(sign ...*ir.Expr) *ir.Expr {
			return ir.New(ir.Select, ir.New(ir.Less, sign[0], ir.IntConst(0)), ir.RealConst(math.Inf(-1)), ir.RealConst(math.Inf(1)))
		}},

		"distapi.Exp":                    twin("real_exp", "math.cl"),
		"distapi.Expm1":                  twin("real_expm1", "math.cl"),
		"distapi.Log":                    twin("real_log", "math.cl"),
		"distapi.Log1p":                  twin("real_log1p", "math.cl"),
		"distapi.Sin":                    twin("real_sin", "trig.cl"),
		"distapi.Cos":                    twin("real_cos", "trig.cl"),
		"distapi.StandardNormalQuantile": twin("standard_normal_quantile", "normal.cl"),
		"distapi.normalCDF":              twin("standard_normal_cdf", "normal.cl"),
		"distapi.gaussian":               twin("tirage_gaussian", "normal.cl"),
		"distapi.erfcx":                  twin("tirage_erfcx", "normal.cl"),
		"distapi.normalTailQuantile":     twin("tirage_normal_tail_quantile", "normal.cl"),

		"(distapi.Gamma).Density":    lawTwin("gamma_density", "gamma.cl", shape, rate),
		"(distapi.Gamma).CDF":        lawTwin("gamma_cdf", "gamma.cl", shape, rate),
		"(distapi.Gamma).Survival":   lawTwin("gamma_survival", "gamma.cl", shape, rate),
		"(distapi.Gamma).Quantile":   lawTwin("gamma_quantile", "gamma.cl", shape, rate),
		"(distapi.Poisson).Density":  lawTwin("poisson_density", "poisson.cl", mean),
		"(distapi.Poisson).CDF":      lawTwin("poisson_cdf", "poisson.cl", mean),
		"(distapi.Poisson).Survival": lawTwin("poisson_survival", "poisson.cl", mean),
		"(distapi.Poisson).Quantile": lawTwin("poisson_quantile", "poisson.cl", mean),

		"(distapi.truncation).area":   lawTwin("go_truncation_area", "go_truncation.cl", curve...),
		"(distapi.truncation).invert": lawTwin("go_truncation_invert", "go_truncation.cl", curve...),

		"(*rngapi.Stream).Uniform":         {way: new(ir.Uniform)},
		"(*rngapi.Stream).Int":             {way: new(ir.Integer)},
		"(*rngapi.Stream).Uint32":          {way: new(ir.Word)},
		"(*rngapi.Stream).Uint64":          {way: new(ir.LongWord)},
		"(*rngapi.Stream).Rewind":          {way: new(ir.Rewind)},
		"(*rngapi.Stream).RewindSubstream": {way: new(ir.RewindSubstream)},
		"(*rngapi.Stream).NextSubstream":   {way: new(ir.NextSubstream)},
	}
)

func shortName(f *types.Func) string { return strings.Replace(f.FullName(), version.Module+"/", "", 1) }

func intrinsicOf(f *types.Func) *intrinsic {
	if found, ok := intrinsics[shortName(f)]; ok {
		return &found
	}
	return nil
}

func (l *lowerer) callIntrinsic(f *types.Func, args []value) []value {
	in := intrinsicOf(f)
	var numbers []*ir.Expr
	for _, arg := range args {
		if arg.x != nil {
			numbers = append(numbers, arg.x)
		}
	}
	for _, path := range in.fields {
		p := args[0].at
		for _, name := range path {
			p = p.field(slices.IndexFunc(slices.Collect(p.typ().Underlying().(*types.Struct).Fields()), func(v *types.Var) bool { return v.Name() == name }))
		}
		numbers = append(numbers, l.load(p).x)
	}
	if f.Signature().Results().Len() == 0 {
		l.draw(args[0], *in.way, nil, nil)
		return nil
	}
	result := value{typ: f.Signature().Results().At(0).Type()}
	switch {
	case in.way != nil:
		scalar, _ := scalarType(result.typ)
		drawn := l.program.NewVar("drawn", scalar, ir.Local)
		if *in.way == ir.Integer {
			a, b := l.named("a", numbers[0]), l.named("b", numbers[1])
			numbers = []*ir.Expr{ir.New(ir.Min, a, b), ir.New(ir.Max, a, b)}
		}
		l.draw(args[0], *in.way, drawn, numbers)
		result.x = ir.Get(drawn)
	case in.twin != nil:
		result.x = l.keep(f.Name(), ir.Apply(in.twin, numbers...))
	default:
		result.x = l.keep(f.Name(), in.make(numbers...))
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
