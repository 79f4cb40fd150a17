// Package laws finds distributions by name, for the command line and the
// benchmarks, and evaluates them on the host or on a device.
package laws

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Family is a distribution whose parameters have no values yet.
type Family struct {
	Name       string
	Parameters []Parameter

	build func(p arguments) (distapi.Distribution, error)
	calls map[form]string // OpenCL expressions, for what the kernel library has
}

// Parameter is a number with a default, or a list, which must be given.
type Parameter struct {
	Name    string
	Default float64
	List    bool
}

// arguments has the values of a family's parameters, in their order.
type arguments [][]float64

// Families returns every distribution that has a name.
func Families() []Family {
	inf := math.Inf(1)
	mu, sigma := Parameter{Name: "mu"}, Parameter{Name: "sigma", Default: 1}
	shape, rate := Parameter{Name: "shape", Default: 1}, Parameter{Name: "rate", Default: 1}
	scale, prob := Parameter{Name: "scale", Default: 1}, Parameter{Name: "prob", Default: 0.5}
	type law = distapi.Distribution
	return []Family{{
		"normal", []Parameter{mu, sigma},
		func(p arguments) (law, error) { return distapi.NewNormal(p[0][0], p[1][0]) },
		everyCall("normal", "args[0], args[1]"),
	}, {
		"lognormal", []Parameter{mu, sigma},
		func(p arguments) (law, error) { return distapi.NewLognormal(p[0][0], p[1][0]) },
		everyCall("lognormal", "args[0], args[1]"),
	}, {
		"exponential", []Parameter{rate},
		func(p arguments) (law, error) { return distapi.NewExponential(p[0][0]) },
		everyCall("exponential", "args[0]"),
	}, {
		"gamma", []Parameter{shape, rate},
		func(p arguments) (law, error) { return distapi.NewGamma(p[0][0], p[1][0]) },
		everyCall("gamma", "args[0], args[1]"),
	}, {
		"poisson", []Parameter{{Name: "mean", Default: 1}},
		func(p arguments) (law, error) { return distapi.NewPoisson(p[0][0]) },
		everyCall("poisson", "args[0]"),
	}, {
		"truncated-normal", []Parameter{mu, sigma, {Name: "lower", Default: -inf}, {Name: "upper", Default: inf}},
		func(p arguments) (law, error) { return distapi.NewTruncatedNormal(p[0][0], p[1][0], p[2][0], p[3][0]) },
		everyCall("truncated_normal", "args[0], args[1], args[2], args[3]"),
	}, {
		"uniform", []Parameter{{Name: "lower"}, {Name: "upper", Default: 1}},
		func(p arguments) (law, error) { return distapi.NewUniform(p[0][0], p[1][0]) },
		nil,
	}, {
		"weibull", []Parameter{shape, scale},
		func(p arguments) (law, error) { return distapi.NewWeibull(p[0][0], p[1][0]) },
		map[form]string{
			{Quantile, false}: "weibull_quantile(x, args[0], args[1])",
			{Draw, false}:     "draw_weibull(s, args[0], args[1])",
		},
	}, {
		"beta", []Parameter{{Name: "alpha", Default: 1}, {Name: "beta", Default: 1}},
		func(p arguments) (law, error) { return distapi.NewBeta(p[0][0], p[1][0]) },
		bareCalls("beta", "args[0], args[1]"),
	}, {
		"triangular", []Parameter{{Name: "lower"}, {Name: "mode", Default: 0.5}, {Name: "upper", Default: 1}},
		func(p arguments) (law, error) { return distapi.NewTriangular(p[0][0], p[1][0], p[2][0]) },
		bareCalls("triangular", "args[0], args[1], args[2]"),
	}, {
		"student-t", []Parameter{{Name: "df", Default: 1}},
		func(p arguments) (law, error) { return distapi.NewStudentT(p[0][0]) },
		bareCalls("student_t", "args[0]"),
	}, {
		"pareto", []Parameter{shape, scale},
		func(p arguments) (law, error) { return distapi.NewPareto(p[0][0], p[1][0]) },
		bareCalls("pareto", "args[0], args[1]"),
	}, {
		"binomial", []Parameter{{Name: "trials", Default: 1}, prob},
		func(p arguments) (law, error) { return newBinomial(p[0][0], p[1][0]) },
		bareCalls("binomial", "args[0], args[1]"),
	}, {
		"negative-binomial", []Parameter{{Name: "successes", Default: 1}, prob},
		func(p arguments) (law, error) { return distapi.NewNegativeBinomial(p[0][0], p[1][0]) },
		bareCalls("negative_binomial", "args[0], args[1]"),
	}, {
		"empirical", []Parameter{{Name: "values", List: true}},
		func(p arguments) (law, error) { return distapi.NewEmpirical(p[0]) },
		nil,
	}, {
		"discrete", []Parameter{{Name: "values", List: true}, {Name: "weights", List: true}},
		func(p arguments) (law, error) { return distapi.NewDiscrete(p[0], p[1]) },
		map[form]string{{Draw, true}: "draw_discrete(s, t)"},
	}}
}

func newBinomial(trials, prob float64) (distapi.Distribution, error) {
	if float64(int(trials)) != trials {
		return nil, fmt.Errorf("binomial: trials must be a whole number from 0 to 1e+12, not %v", trials)
	}
	return distapi.NewBinomial(int(trials), prob)
}

// Law is a family with valid parameters.
type Law struct {
	distapi.Distribution
	family    Family
	arguments arguments
}

// New returns the named law. Parameters that are not given take their defaults.
func New(name string, given map[string][]float64) (Law, error) {
	var known []string
	for _, family := range Families() {
		if family.Name == name {
			return family.with(given)
		}
		known = append(known, family.Name)
	}
	return Law{}, suggest.Unknown("distribution", name, known)
}

func (f Family) with(given map[string][]float64) (Law, error) {
	var known []string
	for _, p := range f.Parameters {
		known = append(known, p.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if !slices.Contains(known, name) {
			return Law{}, fmt.Errorf("%s: %w", f.Name, suggest.Unknown("parameter", name, known))
		}
	}
	var args arguments
	for _, p := range f.Parameters {
		values, ok := given[p.Name]
		switch {
		case !ok && p.List:
			return Law{}, fmt.Errorf("%s: %s has no default; give a list, such as %[2]s=1,2,3", f.Name, p.Name)
		case !ok:
			values = []float64{p.Default}
		case !p.List && len(values) != 1:
			return Law{}, fmt.Errorf("%s: %s takes one number, not %d", f.Name, p.Name, len(values))
		}
		args = append(args, values)
	}
	d, err := f.build(args)
	if err != nil {
		return Law{}, err
	}
	return Law{d, f, args}, nil
}
