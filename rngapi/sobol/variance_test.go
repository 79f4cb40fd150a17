package sobol_test

import (
	"flag"
	"math"
	"testing"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

var (
	asianPoints      = flag.Uint("points", 1<<10, "the points in each scrambling of the Asian option")
	asianScramblings = flag.Uint64("scramblings", 200, "the scramblings of the Asian option")
)

// Under Owen's scramble the points of one dimension fall independently in their
// cells. A weak hash shows as another variance, or as heavy tails that spoil intervals.
func TestMeansVaryAsUnderOwensScramble(t *testing.T) {
	const n, scramblings = 256, 5000
	points := newSet(t, 10)
	for _, dimension := range []int{0, 1, 9} {
		var variance, kurtosis float64
		for number := range uint64(scramblings) {
			set, sum := points.Scrambled(1, number), 0.0
			for i := range uint32(n) {
				sum += set.Coordinate(i, dimension) - 0.5
			}
			square := sum * sum * 12 * n
			variance, kurtosis = variance+square/scramblings, kurtosis+square*square/scramblings
		}
		if !(math.Abs(variance-1) < 0.08 && kurtosis < 4) {
			t.Errorf("dimension %d: standardised means have variance %v and kurtosis %v", dimension, variance, kurtosis)
		}
	}
}

// coordinates deals those of one point, as a distapi.Source.
type coordinates struct {
	set   sobol.Set
	index uint32
	dealt int
}

func (c *coordinates) Uniform() float64 {
	c.dealt++
	return c.set.Coordinate(c.index, c.dealt-1)
}

// With -v this prints the gains. The option is the bundled asianoption with its defaults.
func TestGainOnTheAsianOption(t *testing.T) {
	const value, fixings = 13.121994, 12
	var times [fixings]float64
	for i := range times {
		times[i] = float64(i+1) / fixings
	}
	points, n, scramblings := newSet(t, fixings), float64(*asianPoints), float64(*asianScramblings)
	// With 2^10 points, tossing every coin of Owen's scramble gains 77, 385 and 627 times.
	for construction, least := range map[string]float64{draw.Steps: 55, draw.Bridge: 270, draw.PCA: 400} {
		motion, err := draw.NewBrownian(times[:], construction)
		if err != nil {
			t.Fatal(err)
		}
		var plain, ofMeans, bias float64
		var w [fixings]float64
		src := new(coordinates)
		for number := range *asianScramblings {
			set, miss := points.Scrambled(7, number), 0.0
			for i := range uint32(*asianPoints) {
				*src = coordinates{set: set, index: i}
				motion.Sample(src, w[:])
				average := 0.0
				for j, time := range times {
					average += 100 * math.Exp(-0.075*time+0.5*w[j]) / fixings
				}
				gap := math.Exp(-0.05)*max(average-100, 0) - value
				miss, plain = miss+gap/n, plain+gap*gap/n/scramblings
			}
			bias, ofMeans = bias+miss/scramblings, ofMeans+miss*miss/scramblings
		}
		gain := plain / n / ofMeans
		t.Logf("%s: the variance falls %.0f times", construction, gain)
		if !(gain > least && math.Abs(bias) < 4*math.Sqrt(ofMeans/scramblings)) {
			t.Errorf("%s: a gain of %v, and a bias of %v", construction, gain, bias)
		}
	}
}

// With independent coins, a sum of exponential draws has a variance of 1.08 for any
// number of points, nearly all from the outermost one. Each end must do better, without a bias.
func TestTheEndsAreBalanced(t *testing.T) {
	const n, scramblings = 1 << 12, 3000
	points := newSet(t, 6)
	for _, dimension := range []int{0, 5} {
		var bias, variance [2]float64
		for number := range uint64(scramblings) {
			set, products := points.Scrambled(1, number), [2]float64{1, 1}
			for i := range uint32(n) { // the logarithm of a product is the sum, and quicker
				u := set.Coordinate(i, dimension)
				products[0], products[1] = products[0]*u*math.E, products[1]*(1-u)*math.E
			}
			for end, product := range products {
				miss := math.Log(product)
				bias[end], variance[end] = bias[end]+miss/scramblings, variance[end]+miss*miss/scramblings
			}
		}
		for end := range 2 {
			if !(variance[end] < 0.7 && math.Abs(bias[end]) < 4*math.Sqrt(variance[end]/scramblings)) {
				t.Errorf("dimension %d, end %d: a variance of %v, and a bias of %v", dimension, end, variance[end], bias[end])
			}
		}
	}
}
