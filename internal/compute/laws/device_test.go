package laws_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/laws"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

type example struct {
	name  string
	given params
}

func truncated(mu, sigma, lower, upper float64) example {
	return example{"truncated-normal", params{"mu": {mu}, "sigma": {sigma}, "lower": {lower}, "upper": {upper}}}
}

func examples() []example {
	inf := math.Inf(1)
	return []example{
		{"normal", params{"mu": {100}, "sigma": {10}}},
		{"lognormal", params{"mu": {1}, "sigma": {0.5}}},
		{"exponential", params{"rate": {0.3}}},
		{"gamma", params{"shape": {9}, "rate": {0.5}}},
		{"poisson", params{"mean": {50}}},
		{"weibull", params{"shape": {1.5}, "scale": {2}}},
		{"discrete", params{"values": {1, 5, 7}, "weights": {3, 1, 2}}},
		truncated(50, 10, 0, inf), truncated(5, 10, 0, inf), truncated(0, 1, 0, inf), truncated(-10, 1, 0, inf),
		truncated(40, 1, -inf, 0), truncated(0, 1, 40, inf), truncated(0, 2, 1, 3), truncated(1, 3, 0, 0x1p-20),
	}
}

// eachCall visits every function that the kernel library has for a law.
func eachCall(law laws.Law, visit func(laws.Function, laws.Call)) {
	for _, f := range append(laws.Functions(), laws.Draw) {
		for _, prepared := range []bool{false, true} {
			if call, err := law.Call(f, prepared); err == nil {
				visit(f, call)
			}
		}
	}
}

// A bench runs calls on a device. It builds one program for each family, with
// all of its calls in it, since builds are slow.
type bench struct {
	*testing.T
	device *device.Device
	lanes  int
	single bool
}

func drawStart() rngapi.State { return rngapi.MRG31k3p.Seed(1) }

func (b bench) run(law laws.Law, call laws.Call, points []float64) []float64 {
	b.Helper()
	var body strings.Builder
	args, count := make([]float64, 5), 0
	copy(args, call.Args)
	eachCall(law, func(_ laws.Function, other laws.Call) {
		count++
		fmt.Fprintf(&body, "if (args[4] == %d) return %s;\n", count, other.Expression)
		if other.Expression == call.Expression {
			args[4] = float64(count)
		}
	})
	values, err := probe.Map(b.Context(), b.device, probe.Function{
		Includes: []string{call.Include}, Body: body.String() + "return NAN;",
		Args: args, Table: call.Table, Start: new(drawStart()), Lanes: b.lanes, Single: b.single,
	}, points)
	if err != nil {
		b.Fatal(err)
	}
	return values
}

// probabilities returns n of them, two thirds in tails that reach to 2^-depth.
func probabilities(n int, depth float64) []float64 {
	r := rand.New(rand.NewPCG(5, 6))
	us := []float64{math.Exp2(-depth), 1 - math.Exp2(-min(depth, 53))}
	for len(us) < n {
		us = append(us, r.Float64(), math.Exp2(-1-(depth-1)*r.Float64()*r.Float64()), 1-math.Exp2(-1-(min(depth, 53)-1)*r.Float64()))
	}
	return us[:n]
}

// firstUniforms returns the uniforms that a probe's draws start with.
func firstUniforms(n int) []float64 {
	stream := drawStart().Stream()
	us := make([]float64, n)
	for i := range us {
		us[i] = stream.Uniform()
		stream.NextSubstream()
	}
	return us
}

func (b bench) checkBits(cases []example, n int) {
	us := append(probabilities(n, 1000), 0, 1)
	for _, e := range cases {
		law := newLaw(b.T, e.name, e.given)
		xs := append(onHost(b.T, law, laws.Quantile, us), 0, -1, math.Inf(-1), math.Inf(1))
		eachCall(law, func(f laws.Function, call laws.Call) {
			points := xs
			switch f {
			case laws.Quantile:
				points = us
			case laws.Draw:
				f, points = laws.Quantile, firstUniforms(n)
			}
			got, want := b.run(law, call, points), onHost(b.T, law, f, points)
			for i := range got {
				if math.Float64bits(got[i]) != math.Float64bits(want[i]) {
					b.Errorf("%v, %d lanes: %s at %v is %v, want %v", e, b.lanes, call.Expression, points[i], got[i], want[i])
					return
				}
			}
		})
	}
}

func TestDeviceGivesTheHostsBits(t *testing.T) {
	d := devicetest.Open(t)
	for _, lanes := range []int{1, 16} {
		bench{t, d, lanes, false}.checkBits(examples(), 3000)
	}
}

func TestEveryCallUnderOclgrind(t *testing.T) {
	sameFamily := func(a, b example) bool { return a.name == b.name }
	bench{t, devicetest.Oclgrind(t), 2, false}.checkBits(slices.CompactFunc(examples(), sameFamily), 2)
}

func TestDeviceMatchesMpmath(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	for _, prepared := range []bool{false, true} {
		checkReference(t, func(law laws.Law, f laws.Function, points []float64) []float64 {
			call, err := law.Call(f, prepared)
			if err != nil {
				t.Fatal(err)
			}
			return b.run(law, call, points)
		})
	}
}

func TestInvalidParametersGiveNaNOrFailTheDraw(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	inf, nan := math.Inf(1), math.NaN()
	for name, cases := range map[string][][]float64{
		"normal": {{0, -1e-300}, {inf, 1}, {0, nan}}, "lognormal": {{0, -1}}, "exponential": {{-1e-300}, {inf}},
		"gamma": {{-1, 1}, {-1, 0}}, "poisson": {{-1}}, "weibull": {{0, 1}, {1, -1}},
		"truncated-normal": {{0, -1, 0, 1}, {0, 1, 2, 2}, {0, 1, 1001, inf}, {0, 1, nan, 1}},
	} {
		law := newLaw(t, name, nil)
		eachCall(law, func(_ laws.Function, call laws.Call) {
			for _, call.Args = range cases {
				if call.Table != nil {
					return
				}
				got := b.run(law, call, []float64{-1, 0, 0.3, 1, 5})
				if slices.ContainsFunc(got, func(y float64) bool { return !math.IsNaN(y) }) {
					t.Errorf("%s with args %v gives %v", call.Expression, call.Args, got)
				}
			}
		})
	}
}

func TestARateOfZeroDrawsAnInfiniteWait(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	for name, args := range map[string][]float64{"exponential": {math.Copysign(0, -1)}, "gamma": {2, 0}} {
		law := newLaw(t, name, nil)
		call, _ := law.Call(laws.Draw, false)
		call.Args = args
		if got := b.run(law, call, []float64{0})[0]; !math.IsInf(got, 1) {
			t.Errorf("%s gives %v", call.Expression, got)
		}
	}
}

// With -v this prints the largest error of each function.
func TestSinglePrecisionIsClose(t *testing.T) {
	b := bench{t, devicetest.Rusticl(t), 1, true}
	toFloats := func(xs []float64) []float64 {
		for i, x := range xs {
			xs[i] = float64(float32(x))
		}
		return xs
	}
	us := toFloats(probabilities(600, 24))
	for _, e := range examples() {
		law := newLaw(t, e.name, e.given)
		xs := toFloats(onHost(t, law, laws.Quantile, us))
		eachCall(law, func(f laws.Function, call laws.Call) {
			points := xs
			if f == laws.Quantile || f == laws.Draw {
				points = us
			}
			got, worst := b.run(law, call, points), 0.0
			if f == laws.Draw {
				ends := toFloats([]float64{law.Quantile(1e-8), law.Quantile(1 - 1e-8)})
				if low, high := slices.Min(got), slices.Max(got); !(low >= ends[0] && low < high && high <= ends[1]) {
					t.Errorf("%v: %s gives from %v to %v", e, call.Expression, low, high)
				}
				return
			}
			for i, want := range onHost(t, law, f, points) {
				// A table of floats cannot tell u from a step of the cdf that rounds to it.
				tie := call.Table != nil && e.name == "poisson" && f == laws.Quantile && float32(law.CDF(got[i])) == float32(points[i])
				if got[i] != want && !tie {
					worst = max(worst, math.Abs(got[i]/want-1))
				}
			}
			t.Logf("%v: %s %.1e", e, call.Expression, worst)
			if !(worst < 5e-5) {
				t.Errorf("%v: %s has a relative error of %v", e, call.Expression, worst)
			}
		})
	}
}

func TestOnDevice(t *testing.T) {
	d, law := devicetest.Open(t), newLaw(t, "exponential", params{"rate": {1e60}})
	points := []float64{0.1, 0.5, 1}
	got, err := law.OnDevice(t.Context(), d, laws.Quantile, points, laws.Options{Prepared: true})
	if want := onHost(t, law, laws.Quantile, points); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
	_, err = law.OnDevice(t.Context(), d, laws.Quantile, points, laws.Options{Single: true})
	if err == nil || !strings.Contains(err.Error(), "beyond the device's precision") {
		t.Errorf("a rate too large for a float gives error %v", err)
	}
}

func TestAnotherLawsTableGivesNaN(t *testing.T) {
	b := bench{t, devicetest.Open(t), 16, false}
	var tables []distapi.Prepared
	for _, e := range examples()[:8] {
		if table, ok := newLaw(t, e.name, e.given).Distribution.(distapi.Prepared); ok {
			tables = append(tables, table)
		}
	}
	for _, e := range examples()[:8] {
		law := newLaw(t, e.name, e.given)
		eachCall(law, func(_ laws.Function, call laws.Call) {
			own := call.Table
			for _, call.Table = range tables {
				if own == nil {
					return
				}
				foreign := fmt.Sprintf("%T", call.Table) != fmt.Sprintf("%T", own)
				if got := b.run(law, call, []float64{0.5})[0]; math.IsNaN(got) != foreign {
					t.Errorf("%s with a %T gives %v", call.Expression, call.Table, got)
				}
			}
		})
	}
}
