package distapi_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

// impulse is a source whose normals are all 0, but for number at, which is 1.
type impulse struct{ at, drawn int }

func (s *impulse) Uniform() float64 {
	s.drawn++
	if s.drawn-1 == s.at {
		return 0.8413447460685429
	}
	return 0.5
}

// gram returns the covariance of variables that load on independent factors.
func gram(loadings [][]float64) [][]float64 {
	c := make([][]float64, len(loadings))
	for i, left := range loadings {
		c[i] = make([]float64, len(loadings))
		for j, right := range loadings {
			for k := range left {
				c[i][j] += left[k] * right[k]
			}
		}
	}
	return c
}

func TestMultivariateNormalHasItsCovarianceAtAnyRank(t *testing.T) {
	r := rand.New(rand.NewPCG(15, 16))
	for range 2000 {
		n := 1 + r.IntN(30)
		rank, loadings := r.IntN(n+2), make([][]float64, n)
		for i := range loadings {
			unit, own := logUniform(r, 1e-8, 1e8), logUniform(r, 1e-9, 1e9)
			for k := range rank {
				loadings[i] = append(loadings[i], unit*r.NormFloat64())
				if i > 0 && own < 1 { // nearly a copy of the variable before
					loadings[i][k] = loadings[i-1][k] * (1 + own*r.NormFloat64())
				}
			}
		}
		want := gram(loadings)
		d, err := distapi.NewMultivariateNormal(make([]float64, n), want)
		if err != nil {
			t.Fatalf("%d variables of rank %d: %v", n, rank, err)
		}
		responses, x := make([][]float64, n), make([]float64, n)
		for j := range n {
			src := impulse{at: j}
			d.Sample(&src, x)
			if src.drawn != n {
				t.Fatalf("%d variables took %d uniforms", n, src.drawn)
			}
			for i := range x {
				responses[i] = append(responses[i], x[i])
			}
		}
		for i, row := range gram(responses) {
			for j, got := range row {
				if !(math.Abs(got-want[i][j]) <= 2e-9*math.Sqrt(want[i][i]*want[j][j])) {
					t.Fatalf("%d variables of rank %d: covariance[%d][%d] is %v, want %v", n, rank, i, j, got, want[i][j])
				}
			}
		}
	}
}

func TestMultivariateNormalMovesLittleWithItsCorrelation(t *testing.T) {
	sample := func(rho float64) (x [4]float64) {
		d, err := distapi.NewMultivariateNormal([]float64{1, 1, 5}, [][]float64{{1, rho, 0}, {rho, 1, 0}, {0, 0, 4}})
		if err != nil {
			t.Fatal(err)
		}
		d.Sample(newCyclicSource(4), x[:])
		return x
	}
	near, on := sample(1-1e-8), sample(1)
	z := distapi.StandardNormalQuantile(newCyclicSource(4).uniforms[2])
	if on[0] != on[1] || math.Abs(near[1]-on[1]) > 1e-3 || near[2] != on[2] || on[2] != 5+2*z || on[3] != 0 {
		t.Errorf("got %v near a correlation of 1, and %v at it", near, on)
	}
}

func TestMultivariateNormalRefusesWhatIsNoCovariance(t *testing.T) {
	for want, c := range map[string][][]float64{
		"variable 2, counted from 0, contradict": {{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}},
		"variable 1, counted from 0, contradict": {{1, 1, 0}, {1, 1, 0.01}, {0, 0.01, 1}},
		"[1][0] is 3, but":                       {{1, 3, 0}, {3, 4, 0}, {0, 0, 1}},
		"allow at most 0":                        {{0, 1e-30, 0}, {1e-30, 4, 0}, {0, 0, 1}},
		"[1][0] is 0 and [0][1] is 0.5":          {{1, 0.5, 0}, {0, 1, 0}, {0, 0, 1}},
		"covariance[1][1] is a variance":         {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},
		"covariance[0][2] must be a finite":      {{1, 0, math.NaN()}, {0, 1, 0}, {0, 0, 1}},
		"covariance[1] needs a number":           {{1, 0, 0}, {0, 1}, {0, 0, 1}},
		"needs a row for each of the 3 means":    {{1}},
	} {
		if _, err := distapi.NewMultivariateNormal(make([]float64, 3), c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}
