// Package intrinsic lists the functions whose calls are not inlined, with all that the translator knows of each.
package intrinsic

import (
	"fmt"
	"go/types"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Intrinsic is a function of Go that gives one number, or none. It becomes a draw if
// it has a Way, what Make returns if it has that, and otherwise a call of its Function.
//
// The arguments of such a call are the numbers in the function's parameters, and then those in its receiver. A bool is 0 or 1.
type Intrinsic struct {
	ir.Function
	Way  *ir.Way
	Make func(args ...*ir.Expr) *ir.Expr

	// InlinedInModels means that only the kernel library calls it. In a model most of its
	// arguments are the same in all lanes, and code that knows that is a fifth quicker.
	InlinedInModels bool

	Skips string // a field of the receiver that is not passed, since it follows from the others
	// C is its twin in the kernel library, which File holds. Those in [Generated] are translated from their Go.
	C, File string
	// Go is a format that calls it from generated Go. Without one, it is translated there too.
	Go string
}

// Generated is the file of the large functions that several laws share. Each takes
// the mask of the lanes that call it. Like all twins, they must stay for the plugins that were built with them.
const Generated = "go_beta.cl"

// Guide stands for the search of a prepared law's guide table, whose arguments are that table and a uniform.
const Guide = "(*distapi.guide).find"

// The names are full ones, without Tirage's module.
var table = []*Intrinsic{
	cheap("math.Sqrt", "real_sqrt", nil),
	cheap("math.Abs", "real_abs", math.Abs),
	cheap("math.Floor", "real_floor", nil),
	cheap("math.Ceil", "go_ceil", nil),
	cheap("math.Trunc", "go_trunc", nil),
	cheap("math.RoundToEven", "go_round_to_even", nil),
	{Function: ir.Function{Name: "math.FMA"}, C: "real_fma", Go: "tirageMath.FMA(%s, %s, %s)"},
	{Function: ir.Function{Name: "math.Copysign"}, C: "go_copysign", Go: "tirageMath.Copysign(%s, %s)"},
	made("math.Float64bits", func(x ...*ir.Expr) *ir.Expr { return ir.New(ir.Bits, x...) }),
	made("math.Float64frombits", func(x ...*ir.Expr) *ir.Expr { return ir.New(ir.FromBits, x...) }),
	made("math.NaN", func(...*ir.Expr) *ir.Expr { return ir.RealConst(math.NaN()) }),
	made("math.Inf", func(sign ...*ir.Expr) *ir.Expr {
		return ir.New(ir.Select, ir.New(ir.Less, sign[0], ir.IntConst(0)), ir.RealConst(math.Inf(-1)), ir.RealConst(math.Inf(1)))
	}),

	costly("distapi.Exp", "real_exp", "", "tirageLaws.Exp(%s)"),
	costly("distapi.Expm1", "real_expm1", "", "tirageLaws.Expm1(%s)"),
	costly("distapi.Log", "real_log", "", "tirageLaws.Log(%s)"),
	costly("distapi.Log1p", "real_log1p", "", "tirageLaws.Log1p(%s)"),
	costly("distapi.Sin", "real_sin", "trig.cl", "tirageLaws.Sin(%s)"),
	costly("distapi.Cos", "real_cos", "trig.cl", "tirageLaws.Cos(%s)"),
	costly("distapi.StandardNormalQuantile", "standard_normal_quantile", "normal.cl", "tirageLaws.StandardNormalQuantile(%s)"),
	costly("distapi.normalCDF", "standard_normal_cdf", "normal.cl", ""),
	costly("distapi.gaussian", "tirage_gaussian", "normal.cl", ""),
	costly("distapi.erfcx", "tirage_erfcx", "normal.cl", ""),
	costly("distapi.normalTailQuantile", "tirage_normal_tail_quantile", "normal.cl", ""),

	gamma("Density", "gamma_density"),
	gamma("CDF", "gamma_cdf"),
	gamma("Survival", "gamma_survival"),
	gamma("Quantile", "gamma_quantile"),
	poisson("Density", "poisson_density"),
	poisson("CDF", "poisson_cdf"),
	poisson("Survival", "poisson_survival"),
	poisson("Quantile", "poisson_quantile"),
	looping("(distapi.truncation).area", "go_truncation_area", "go_truncation.cl", ""),
	looping("(distapi.truncation).invert", "go_truncation_invert", "go_truncation.cl", ""),
	{Function: ir.Function{Name: Guide, Costly: true, Loops: true, Counts: true}, C: "go_guide_find", File: "go_guide.cl", Go: "%s.Find(%s)"},

	// Each of these comes after those that it calls.
	shared("distapi.gammaPeak", "go_gamma_peak"),
	shared("(distapi.betaShapes).exponent", "go_beta_exponent"),
	shared("(distapi.betaShapes).tailFactor", "go_beta_tail_factor"),
	shared("(distapi.betaShapes).logitQuantile", "go_beta_logit_quantile"),
	shared("distapi.binomialTail", "go_binomial_tail"),
	looping("(distapi.trialCount).searchFrom", "go_trials_search", Generated, ""),

	// For derivatives. Held(y) is y, with none. Along(y, x, slope) is y, and adds slope times the derivative of x to its own.
	{Function: ir.Function{Name: "held"}},
	{Function: ir.Function{Name: "along"}},
	{Function: ir.Function{Name: "portable.Step"}, C: "go_step", Go: "tiragePortable.Step(%s)"},

	draw("Uniform", ir.Uniform),
	draw("Int", ir.Integer),
	draw("Uint32", ir.Word),
	draw("Uint64", ir.LongWord),
	draw("Rewind", ir.Rewind),
	draw("RewindSubstream", ir.RewindSubstream),
	draw("NextSubstream", ir.NextSubstream),
}

// The functions that passes look for, or write.
var (
	FMA            = &Named("math.FMA").Function
	Held           = &Named("held").Function
	Along          = &Named("along").Function
	Log1p          = &Named("distapi.Log1p").Function
	NormalQuantile = &Named("distapi.StandardNormalQuantile").Function
	GuideFind      = &Named(Guide).Function
)

func cheap(name, c string, exact func(float64) float64) *Intrinsic {
	return &Intrinsic{Function: ir.Function{Name: name, Exact: exact}, C: c, Go: strings.Replace(name, "math", "tirageMath", 1) + "(%s)"}
}

func made(name string, make func(...*ir.Expr) *ir.Expr) *Intrinsic {
	return &Intrinsic{Function: ir.Function{Name: name}, Make: make}
}

func costly(name, c, file, inGo string) *Intrinsic {
	return &Intrinsic{Function: ir.Function{Name: name, Costly: true}, C: c, File: file, Go: inGo}
}

func looping(name, c, file, inGo string) *Intrinsic {
	in := costly(name, c, file, inGo)
	in.Loops = true
	return in
}

func shared(name, c string) *Intrinsic {
	in := looping(name, c, Generated, "")
	in.InlinedInModels = true
	return in
}

func gamma(method, c string) *Intrinsic {
	in := looping("(distapi.Gamma)."+method, c, "gamma.cl", "tiragePortable.GammaLaw(%[2]s, %[3]s)."+method+"(%[1]s)")
	in.Skips = "scale"
	return in
}

func poisson(method, c string) *Intrinsic {
	return looping("(distapi.Poisson)."+method, c, "poisson.cl", "tiragePortable.PoissonLaw(%[2]s)."+method+"(%[1]s)")
}

func draw(method string, way ir.Way) *Intrinsic {
	return &Intrinsic{Function: ir.Function{Name: "(*rngapi.Stream)." + method}, Way: &way}
}

// NameOf is the name that a function has in the table.
func NameOf(f *types.Func) string { return ownFolders.Replace(f.FullName()) }

var ownFolders = strings.NewReplacer(version.Module+"/carried/", "", version.Module+"/internal/translate/", "", version.Module+"/", "")

// Named returns nil if there is no such intrinsic.
func Named(name string) *Intrinsic {
	if i := slices.IndexFunc(table, func(in *Intrinsic) bool { return in.Name == name }); i >= 0 {
		return table[i]
	}
	return nil
}

// Of returns the intrinsic that a call refers to.
func Of(f *ir.Function) *Intrinsic {
	in := Named(f.Name)
	if in == nil {
		panic(fmt.Sprint("no intrinsic is called ", f.Name))
	}
	return in
}

// In lists those whose twins are in a file.
func In(file string) []*Intrinsic {
	return slices.DeleteFunc(slices.Clone(table), func(in *Intrinsic) bool { return in.File != file })
}
