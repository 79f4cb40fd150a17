package lower

import (
	"go/types"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/system/version"
	"github.com/tirage-sim/tirage/internal/translate/intrinsic"
	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// rules is the state of a lowering for package adjoint, in which a call that has
// a rule for its derivatives is marked with them before it is inlined.
type rules struct {
	within     bool // a function that has a rule, or that rule
	smooth     bool // within a function that is continuous
	continuous map[*ir.Stmt]bool
}

func (l *lowerer) invokeWithRule(f *function, args []value) []value {
	outer := *l.rules
	defer func() { *l.rules = outer }()
	rule := l.ruleOf(f.declared)
	l.rules.smooth = outer.smooth || isContinuous(f.declared, rule != nil)
	if rule == nil {
		return l.inline(f, args)
	}
	numbers := l.numbers(f.declared, args, "scale")
	for i, x := range numbers {
		numbers[i] = l.keep("operand", x)
	}
	l.rules.within = true
	results := l.inline(f, args)
	y := l.keep("held", ir.Apply(intrinsic.Held, results[0].x))
	var given []value
	for _, x := range slices.Insert(numbers, 0, y)[:rule.Signature().Params().Len()] {
		given = append(given, value{typ: types.Typ[types.Float64], x: x})
	}
	l.rules.smooth = true
	for i, slope := range l.inline(l.resolveFunction(rule, nil), given) {
		if x := given[i+1].x; x.Op != ir.Const {
			y = ir.Apply(intrinsic.Along, y, x, slope.x)
		}
	}
	results[0].x = l.keep(f.declared.Name(), y)
	return results
}

// ruleOf finds one as portable/slopes.go says, or returns nil.
func (l *lowerer) ruleOf(f *types.Func) *types.Func {
	if f.Pkg().Path() == version.Module+"/distapi/draw" {
		return portableFunction(l.source, "draw"+f.Name()+"Slopes")
	}
	if f.Pkg().Path() != "math" && f.Pkg().Path() != version.Module+"/distapi" && !isPortable(f.Pkg()) {
		return nil
	}
	name := strings.ToUpper(f.Name()[:1]) + f.Name()[1:]
	if law := receiverOf(f); law != "" {
		return portableFunction(l.source, strings.ToLower(law[:1])+law[1:]+name+"Slopes")
	}
	return portableFunction(l.source, "slopesOf"+name)
}

// receiverOf names the type of distapi that has a method, and is empty for any other function.
func receiverOf(f *types.Func) string {
	receiver := f.Signature().Recv()
	if receiver == nil {
		return ""
	} else if isPointer(receiver.Type()) {
		return nameIn(element(receiver.Type()), "/distapi")
	}
	return nameIn(receiver.Type(), "/distapi")
}

var continuousLaws = []string{
	"Beta", "Exponential", "Gamma", "Lognormal", "Normal", "Pareto", "PiecewiseLinear", "StudentT",
	"Triangular", "TruncatedNormal", "Uniform", "Weibull",
}

// isContinuous tells the functions whose branches are known to meet, so that none is a jump.
func isContinuous(f *types.Func, hasRule bool) bool {
	switch name, law := f.Name(), receiverOf(f); {
	case name == "Density" && law != "": // others may jump at the ends of their laws
		return law == "Normal" || law == "Lognormal" || law == "StudentT"
	case law != "": // moments have special cases, and other samplers reject
		return slices.Contains(continuousLaws, law) && slices.Contains([]string{"CDF", "Survival", "Quantile", "Sample", "SampleInverse"}, name)
	case hasRule:
		return name != "Copysign" && name != "Mod" && name != "Atan2"
	case isPortable(f.Pkg()):
		return slices.Contains([]string{"Max", "Min", "IsNaN", "IsInf"}, name)
	case isLibrary(f.Pkg()):
		return slices.Contains(continuousLaws, strings.TrimPrefix(strings.TrimPrefix(name, "New"), "Must"))
	}
	return false
}
