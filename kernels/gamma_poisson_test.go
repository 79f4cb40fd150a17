package kernels_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

// Each law has one program. args[0] picks a function, x is the index of a case,
// and the cases follow as (point, first parameter, second parameter), so that
// neighbouring lanes take different paths.
const readCase = `
	integer at = 1 + 3 * to_integer(x);
	real a = gather_real(args, at + 1), b = gather_real(args, at + 2);
	x = gather_real(args, at);`

const gammaProgram = readCase + `
	switch ((int)args[0]) {
	case 0: return gamma_density(x, a, b);
	case 1: return gamma_cdf(x, a, b);
	case 2: return gamma_survival(x, a, b);
	case 3: return gamma_quantile(x, a, b);
	case 4: return draw_gamma(s, a, b);
	case 5: return gamma_table_density(t, x);
	case 6: return gamma_table_cdf(t, x);
	case 7: return gamma_table_survival(t, x);
	case 8: return gamma_table_quantile(t, x);
	default: return draw_gamma_table(s, t);
	}`

const poissonProgram = readCase + `
	switch ((int)args[0]) {
	case 0: return poisson_density(x, a);
	case 1: return poisson_cdf(x, a);
	case 2: return poisson_survival(x, a);
	case 3: return poisson_quantile(x, a);
	case 4: return to_real(draw_poisson(s, a));
	case 5: return poisson_table_density(t, x);
	case 6: return poisson_table_cdf(t, x);
	case 7: return poisson_table_survival(t, x);
	case 8: return poisson_table_quantile(t, x);
	default: return to_real(draw_poisson_table(s, t));
	}`

type preparedLaw interface {
	distapi.Distribution
	distapi.Prepared
}

// A lawTwin is a law on the device, with the Go law to compare it with.
type lawTwin struct {
	include, program string
	build            func(a, b float64) (preparedLaw, error)
	largest          float64      // of the first parameter
	tables           [][2]float64 // parameters at edges and changes of method
	invalid          [][2]float64
}

func gammaAndPoisson() []lawTwin {
	nan, inf := math.NaN(), math.Inf(1)
	return []lawTwin{{
		"gamma.cl", gammaProgram, func(a, b float64) (preparedLaw, error) { return distapi.NewGamma(a, b) }, 1e6,
		[][2]float64{{9, 0.5}, {0.01, 1}, {0.5, 1e-200}, {1, 3}, {12, 1e200}, {1e6, 2}},
		[][2]float64{{0, 1}, {0.009, 1}, {2e6, 1}, {nan, 1}, {inf, 1}, {1, 0}, {1, -1}, {1, nan}, {1, inf}},
	}, {
		"poisson.cl", poissonProgram, func(a, _ float64) (preparedLaw, error) { return distapi.NewPoisson(a) }, 1e9,
		[][2]float64{{50}, {0}, {1e-300}, {2}, {16}, {500}, {1e6}},
		[][2]float64{{-1}, {2e9}, {nan}, {inf}},
	}}
}

// A twinCase has a point for the quantile and one for the other functions.
type twinCase struct {
	a, b, u, x float64
	law        preparedLaw // nil if a and b are invalid
}

func (l lawTwin) newCase(a, b, u float64) twinCase {
	law, err := l.build(a, b)
	if err != nil {
		return twinCase{a, b, u, 1, nil}
	}
	return twinCase{a, b, u, law.Quantile(u), law}
}

// casesAt returns edge points, and count more that reach both far tails and sit on steps of the cdf.
func (l lawTwin) casesAt(r *rand.Rand, parameters [2]float64, count int) []twinCase {
	var cases []twinCase
	for _, edge := range []float64{0, 1, -1, 2.5, 5e-324, 1e-200, 0x1p-33, 1 - 0x1p-33, 1e300, math.Inf(1), math.NaN()} {
		c := l.newCase(parameters[0], parameters[1], edge)
		c.x = edge
		cases = append(cases, c)
	}
	for range count {
		cases = append(cases, l.randomCase(r, parameters[0], parameters[1]))
	}
	return cases
}

func (l lawTwin) randomCase(r *rand.Rand, a, b float64) twinCase {
	u := r.Float64()
	c := l.newCase(a, b, []float64{u, u, math.Exp(-700 * u), math.Exp(-25 * u), 1 - math.Exp(-36*u)}[r.IntN(5)])
	if step := c.law.CDF(c.x); r.IntN(2) == 0 {
		c.u = math.Nextafter(step, step+float64(r.IntN(3)-1))
	}
	return c
}

func randomScale(r *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, r.Float64())
}

// A twinRun says where to run a program and how to judge its results.
type twinRun struct {
	device *device.Device
	lanes  int
	single bool
	agree  func(got, want float64) bool
}

func identicalOrBothNaN(got, want float64) bool {
	return math.Float64bits(got) == math.Float64bits(want) || math.IsNaN(got) && math.IsNaN(want)
}

// check compares five functions with Go: those of bare parameters, or of the first case's table.
func (l lawTwin) check(t *testing.T, run twinRun, cases []twinCase, fromTable bool) {
	t.Helper()
	start := rngapi.MRG31k3p.Seed(3)
	f := probe.Function{Includes: []string{l.include}, Body: l.program, Start: &start, Lanes: run.lanes, Single: run.single}
	first := 0
	if fromTable {
		f.Table, first = cases[0].law, 5
	}
	for function, name := range []string{"density", "cdf", "survival", "quantile", "draw"} {
		f.Args = []float64{float64(first + function)}
		indices := make([]float64, len(cases))
		for i, c := range cases {
			indices[i] = float64(i)
			f.Args = append(f.Args, []float64{c.x, c.x, c.x, c.u, 0}[function], c.a, c.b)
		}
		got, err := probe.Map(t.Context(), run.device, f, indices)
		if err != nil {
			t.Fatal(err)
		}
		stream := start.Stream()
		for i, c := range cases {
			want := math.NaN()
			if c.law != nil {
				of := []func(float64) float64{c.law.Density, c.law.CDF, c.law.Survival, c.law.Quantile, c.law.Quantile}
				want = of[function]([]float64{c.x, c.x, c.x, c.u, stream.Uniform()}[function])
			} else if name == "draw" && l.include == "gamma.cl" && c.a == 1 && c.b == 0 { // a rate of 0 is an infinite wait
				want = math.Inf(1)
			}
			if !run.agree(got[i], want) {
				t.Errorf("%s, %d lanes, table %v: %s is %v, want %v, in %+v", l.include, run.lanes, fromTable, name, got[i], want, c)
				break
			}
			stream.NextSubstream()
		}
	}
}

func TestGammaAndPoissonHaveTheBitsOfGo(t *testing.T) {
	d := devicetest.Open(t)
	for _, l := range gammaAndPoisson() {
		for _, lanes := range []int{1, 16} {
			r, run := rand.New(rand.NewPCG(1, 1)), twinRun{d, lanes, false, identicalOrBothNaN}
			var mixed []twinCase
			for _, parameters := range l.tables {
				cases := l.casesAt(r, parameters, 1000)
				l.check(t, run, cases, true)
				mixed = append(mixed, cases...)
			}
			for _, parameters := range l.invalid {
				mixed = append(mixed, l.casesAt(r, parameters, 0)...)
			}
			for range 10_000 {
				mixed = append(mixed, l.randomCase(r, randomScale(r, 0.01, l.largest), randomScale(r, 1e-3, 1e3)))
			}
			r.Shuffle(len(mixed), func(i, j int) { mixed[i], mixed[j] = mixed[j], mixed[i] })
			l.check(t, run, mixed, false)
		}
	}
}

func TestGammaAndPoissonUnderOclgrind(t *testing.T) {
	run := twinRun{devicetest.Oclgrind(t), 4, false, identicalOrBothNaN}
	for _, l := range gammaAndPoisson() {
		cases := l.casesAt(rand.New(rand.NewPCG(1, 2)), l.tables[0], 9)
		l.check(t, run, cases, true)
		l.check(t, run, append(cases, l.newCase(-1, 1, 0.5)), false)
	}
}

func TestGammaAndPoissonInSinglePrecision(t *testing.T) {
	// Below 1e-30 floats are about to underflow.
	run := twinRun{devicetest.Rusticl(t), 1, true, func(got, want float64) bool {
		return identicalOrBothNaN(got, want) || math.Abs(got-want) <= 1e-3*want+1e-30
	}}
	toFloat := func(x float64) float64 { return float64(float32(x)) }
	for _, l := range gammaAndPoisson() {
		r := rand.New(rand.NewPCG(1, 3))
		var mixed, fixed []twinCase
		for range 1000 {
			u := (float64(r.IntN(1<<23)) + 0.5) / (1 << 23)
			fixed = append(fixed, l.newCase(l.tables[0][0], l.tables[0][1], u))
			c := l.newCase(toFloat(randomScale(r, 0.011, l.largest)), 2, u)
			c.x = toFloat(max(c.x, 1e-30))
			if c.x >= 1<<24 { // a float cannot hold the next count, so test only quantile and draw
				c.x = 1
			}
			mixed = append(mixed, c)
		}
		for _, parameters := range l.invalid {
			mixed = append(mixed, l.newCase(parameters[0], parameters[1], 0.5))
		}
		l.check(t, run, fixed, true)
		l.check(t, run, mixed, false)
	}
}
