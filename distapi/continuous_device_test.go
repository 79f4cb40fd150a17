package distapi_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

// The laws that have a name are checked on the device by package internal/laws.

// An openCLTwin is an expression and the Go function that it must equal.
type openCLTwin struct {
	expression string
	inGo       func(x float64, src distapi.Source) float64
	tolerance  float64 // in single precision; 0 where rounding may lead to another draw
}

func openCLTwins(d distapi.PiecewiseLinear) []openCLTwin {
	of := func(f func(float64) float64) func(float64, distapi.Source) float64 {
		return func(x float64, _ distapi.Source) float64 { return f(x) }
	}
	twins := []openCLTwin{
		{"real_exp(x)", of(distapi.Exp), 3e-7},
		{"real_expm1(x)", of(distapi.Expm1), 5e-7},
		{"real_log(x)", of(distapi.Log), 3e-7},
		{"real_log1p(x)", of(distapi.Log1p), 5e-7},
		{"standard_normal_quantile(x)", of(distapi.StandardNormalQuantile), 2e-6},
		{"piecewise_linear_table_density(t, x)", of(d.Density), 1e-6},
		{"piecewise_linear_table_cdf(t, x)", of(d.CDF), 1e-6},
		{"piecewise_linear_table_survival(t, x)", of(d.Survival), 1e-6},
		{"piecewise_linear_table_quantile(t, x)", of(d.Quantile), 1e-5},
	}
	for _, name := range []string{"inverse", "geometric", "hit_miss"} {
		// The last uniform shows whether the stream is left in the same place.
		twins = append(twins, openCLTwin{
			expression: fmt.Sprintf("(x = draw_piecewise_linear_%s(s, t, &density), x + density + uniform(s))", name),
			inGo: func(_ float64, src distapi.Source) float64 {
				x, density := piecewiseSamplers(d)[name](src)
				return x + density + src.Uniform()
			},
		})
	}
	return twins
}

// twinPoints mixes ordinary points with extreme ones, so that lanes take different paths.
func twinPoints(n int, single bool) []float64 {
	r := rand.New(rand.NewPCG(7, 8))
	points := []float64{0, 1, -1, 0.5, math.Inf(1), math.Inf(-1), math.NaN(), math.Copysign(0, -1), 709.7, -744}
	reach, exponents := 760.0, 1074.0
	if single {
		reach, exponents = 95, 120
	}
	for len(points) < n {
		sign := float64(2*r.IntN(2) - 1)
		points = append(points, r.Float64(), 14*r.Float64()-2, sign*reach*r.Float64(),
			sign*math.Exp2(exponents*(2*r.Float64()-1)), 1-math.Exp2(-24*r.Float64()))
	}
	for i, x := range points {
		if single {
			points[i] = float64(float32(x))
		}
	}
	return points
}

func checkTwins(t *testing.T, dev *device.Device, d distapi.PiecewiseLinear, lanes, n int, single bool) {
	t.Helper()
	twins, points, start := openCLTwins(d), twinPoints(n, single), rngapi.MRG31k3p.Seed(1)
	var body strings.Builder
	for i, twin := range twins {
		fmt.Fprintf(&body, "if (args[0] == %d) return %s;\n", i, twin.expression)
	}
	for i, twin := range twins {
		got, err := probe.Map(t.Context(), dev, probe.Function{
			Includes: []string{"normal.cl", "piecewise_linear.cl"}, Body: "real density;\n" + body.String() + "return NAN;",
			Args: []float64{float64(i)}, Table: d, Start: &start, Lanes: lanes, Single: single,
		}, points)
		if err != nil {
			t.Fatal(err)
		}
		stream, misses, allowed := start.Stream(), 0, 0
		if single && twin.tolerance == 0 {
			twin.tolerance, allowed = 1e-4, n/500
		}
		for j, x := range points {
			want := twin.inGo(x, &stream)
			stream.NextSubstream()
			same := math.Float64bits(got[j]) == math.Float64bits(want) || math.IsNaN(got[j]) && math.IsNaN(want)
			if single { // a device may flush subnormal floats to 0
				same = same || got[j] == float64(float32(want)) || math.Abs(got[j]-want) <= twin.tolerance*math.Abs(want)+0x1p-126
			}
			if !same {
				misses++
				if misses > allowed {
					t.Errorf("%d lanes: %s at %v is %v, want %v", lanes, twin.expression, x, got[j], want)
					break
				}
			}
		}
	}
}

func TestElementaryAndPiecewiseTwinsGiveTheSameBits(t *testing.T) {
	dev := devicetest.Open(t)
	for _, lanes := range []int{1, 16} {
		checkTwins(t, dev, unevenSlices(), lanes, 50_000, false)
		checkTwins(t, dev, narrowSpike(), lanes, 200, false)
	}
}

func TestElementaryAndPiecewiseTwinsInSinglePrecision(t *testing.T) {
	checkTwins(t, devicetest.Rusticl(t), unevenSlices(), 1, 5000, true)
	checkTwins(t, devicetest.Open(t), unevenSlices(), 16, 5000, true)
}

func TestElementaryAndPiecewiseTwinsUnderOclgrind(t *testing.T) {
	checkTwins(t, devicetest.Oclgrind(t), unevenSlices(), 2, 15, false)
}
