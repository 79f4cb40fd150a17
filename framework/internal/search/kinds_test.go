package search

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

var seeds = flag.Uint64("seeds", 1, "how many times each kind of problem is solved")

// scaled is 0 at a centre, and rises by 1 over each number's own unit.
func scaled(centre, units []float64) func([]float64) float64 {
	return func(p []float64) (cost float64) {
		for i, x := range p {
			cost += math.Pow((x-centre[i])/units[i], 2)
		}
		return cost
	}
}

func dip(depth float64, centre ...float64) func([]float64) float64 {
	valley := scaled(centre, slices.Repeat([]float64{1}, len(centre)))
	return func(p []float64) float64 { return min(depth, valley(p)) }
}

func variance(p []float64) (cost float64) {
	for i, w := range p {
		cost += w * w * float64(i+1)
	}
	return cost
}

func spaceOf(dimensions ...Dimension) Space { return NewSpace(dimensions, nil) }

func TestEasyProblemsOfManyKinds(t *testing.T) {
	ones := func(count int) []float64 { return slices.Repeat([]float64{1}, count) }
	ten, share := Dimension{Low: -10, High: 10}, Dimension{High: 1}
	units := []float64{1e-6, 1, 1e4, 1, 50, 1e-3}
	mixed := spaceOf(share, Dimension{High: 1e6}, Dimension{Low: -1e9, High: 1e9}, Dimension{High: 1e6, Whole: true}, Dimension{High: 500, Whole: true}, Dimension{Low: -5, High: 5})
	inMixed := scaled([]float64{3e-6, 3, -2e5, 17, 230, 1.234}, units)
	ramp := condition.Linear{Coefficients: []float64{1, 2, 3, 4, 5, 6, 7, 8}, Relation: condition.Equal, Limit: 2}
	ripples := func(p []float64) (cost float64) {
		for _, x := range p {
			cost += (x-2)*(x-2) + 10 - 10*math.Cos(2*math.Pi*(x-2))
		}
		return cost
	}
	for name, c := range map[string]struct {
		landscape
		space        Space
		best, within float64
	}{
		"wide":             {landscape{cost: bowl(3), shake: ones(1)}, spaceOf(Dimension{High: 1e6}), 0, 1e-4},
		"far wider":        {landscape{cost: bowl(3), shake: ones(2)}, box(2, Dimension{Low: -1e30, High: 1e30}), 0, 1e-3},
		"narrow and far":   {landscape{cost: bowl(123456.789), shake: []float64{0.01}}, spaceOf(Dimension{High: 1e9}), 0, 1e-7},
		"wide in 20":       {landscape{cost: bowl(3), shake: ones(20)}, box(20, Dimension{High: 1e6}), 0, 0.01},
		"wide and kinked":  {landscape{cost: func(p []float64) float64 { return max(p[0]-40, 9*(40-p[0])) + math.Abs(p[1]-0.3) }, shake: []float64{1, 0.1}}, spaceOf(Dimension{High: 1e8}, share), 0, 0.05},
		"wide and bounded": {landscape{cost: sum, slack: func(p []float64) float64 { return 1 - 1/(p[0]+1e-9) - 4/(p[1]+1e-9) }, noise: 0.1}, box(2, Dimension{High: 1e6}), 9, 0.09},
		"mixed scales":     {landscape{cost: inMixed, shake: units}, mixed, 0, 0.01},
		"mixed and noisy":  {landscape{cost: inMixed, noise: 1}, mixed, 0, 0.03},
		"weights":          {landscape{cost: variance}, box(20, share, total(20, condition.Equal, 1)), 0.277952, 1e-4},
		"wide weights":     {landscape{cost: variance}, box(20, Dimension{Low: -1e3, High: 1e3}, total(20, condition.Equal, 1)), 0.277952, 1e-4},
		"50 weights":       {landscape{cost: variance}, box(50, share, total(50, condition.Equal, 1)), 0.222261, 1e-3},
		"sparse weights":   {landscape{cost: scaled(append(make([]float64, 10), 1, 0.6), ones(12))}, box(12, share, total(12, condition.Equal, 1)), 0.18, 1e-4},
		"two equalities":   {landscape{cost: bowl(0)}, box(8, share, total(8, condition.Equal, 1), ramp), 0.3, 1e-4},
		"a large count":    {landscape{cost: bowl(0)}, box(10, Dimension{High: 1e4, Whole: true}, total(10, condition.Equal, 1000)), 1e5, 0},
		"dip":              {landscape{cost: dip(1, 7, -6)}, box(2, ten), 0, 1e-4},
		"noisy dip":        {landscape{cost: dip(1, 7, -6), noise: 0.1}, box(2, ten), 0, 0.01},
		"small dip":        {landscape{cost: dip(1, 70, -60)}, box(2, Dimension{Low: -100, High: 100}), 0, 1e-4},
		"dip in 4":         {landscape{cost: dip(2, 7, -6, 1, 5)}, box(4, ten), 0, 1e-4},
		"dip in a bowl":    {landscape{cost: func(p []float64) float64 { return min(1+bowl(-3)(p)/100, dip(9, 7, -6)(p)) }}, box(2, ten), 0, 1e-4},
		"ripples":          {landscape{cost: ripples}, box(4, ten), 0, 1e-4},
		"mostly overflows": {landscape{cost: bowl(1), overflows: func(p []float64) bool { return p[0] > 1.5 || p[1] < 0 }}, box(2, Dimension{Low: -100, High: 700}), 0, 1e-4},
	} {
		t.Run(name, func(t *testing.T) {
			missed := uint64(0)
			for seed := range *seeds {
				outcome, err := try(t, c.landscape, c.space, 8.4e6, seed)
				if err != nil {
					t.Fatal(err)
				}
				if answer := outcome.Finalists[0]; math.Abs(c.cost(answer)-c.best) > c.within || c.space.miss(answer) > 0 {
					missed++
					t.Logf("the cost is %v at %v, and the least %v", c.cost(answer), answer, c.best)
				}
			}
			if missed > *seeds/20 {
				t.Errorf("it missed with %d of %d seeds", missed, *seeds)
			}
		})
	}
}

func TestSmallBudgets(t *testing.T) {
	for _, c := range []struct {
		dimensions int
		budget     uint64
		share      float64 // of the start's gap that may be left, on average
	}{{1, 170, 0.05}, {2, 170, 0.1}, {2, 850, 0.01}, {5, 850, 0.02}, {13, 850, 0.1}} {
		gap := 0.0
		for seed := range uint64(40) {
			l := landscape{cost: bowl(3), shake: slices.Repeat([]float64{1}, c.dimensions), start: slices.Repeat([]float64{6}, c.dimensions)}
			outcome, err := try(t, l, box(c.dimensions, Dimension{High: 20}), c.budget, seed)
			if err != nil {
				t.Fatal(err)
			}
			gap += l.cost(outcome.Finalists[0]) / 40
		}
		if gap > c.share*9*float64(c.dimensions) {
			t.Errorf("%+v: the gap is %v", c, gap)
		}
	}
}

// decays has the residuals of two exponential decays, whose parameters are hard to tell apart.
func decays(p []float64) (terms []float64) {
	for time := range 12 {
		t := float64(time) / 2
		terms = append(terms, p[0]*math.Exp(-p[1]*t)+p[2]*math.Exp(-p[3]*t)-200*math.Exp(-0.3*t)-500*math.Exp(-1.1*t))
	}
	return terms
}

func squares(terms func([]float64) []float64) landscape {
	return landscape{terms: terms, cost: func(p []float64) float64 { return dot(terms(p), terms(p)) }}
}

func TestCalibrationRecoversParameters(t *testing.T) {
	space := spaceOf(Dimension{High: 1e5}, Dimension{High: 0.6}, Dimension{High: 1e5}, Dimension{Low: 0.6, High: 20})
	for seed := range *seeds {
		l := squares(decays)
		l.shake = []float64{20, 0.03, 50, 0.1}
		outcome, err := try(t, l, space, 8e6, seed)
		if err != nil {
			t.Fatal(err)
		}
		for i, want := range []float64{200, 0.3, 500, 1.1} {
			if got := outcome.Finalists[0][i]; math.Abs(got/want-1) > 0.003 || outcome.Method != Fitting || outcome.Tried > 2000 {
				t.Errorf("got %+v", outcome)
			}
		}
	}
}

func TestDeterminationIsThatOfARegression(t *testing.T) {
	// A line through x = -2..2, whose height is the sum of two parameters. The slope's error is 1/√10 of the targets'.
	l := squares(func(p []float64) (terms []float64) {
		for x := -2.0; x <= 2; x++ {
			terms = append(terms, p[0]*x+p[1]+p[2])
		}
		return terms
	})
	l.shake, l.random = []float64{8, 0, 0, 0}, rand.New(rand.NewPCG(1, 1))
	p := Problem{Space: box(4, Dimension{Low: -5, High: 5}), Evaluator: &l, Budget: 1e5, LeastN: 32, TinyN: 2}
	doubts, rank, err := Determine(p, []float64{1, 1, 1, 1}, 6400)
	if err != nil || rank != 2 || len(doubts) != 4 {
		t.Fatal(doubts, rank, err)
	}
	if slope := doubts[0]; slope.Loose || math.Abs(slope.PerMisfit*math.Sqrt(10)-1) > 1e-6 || math.Abs(slope.Sampling-0.1) > 0.05 {
		t.Errorf("the slope has %+v", slope)
	}
	if !doubts[1].Loose || !doubts[2].Loose || !doubts[3].Loose {
		t.Errorf("got %+v", doubts)
	}
}

func TestDescentFollowsSlopes(t *testing.T) {
	const d = 300
	sloped := func(cost func([]float64) float64, slope func(p []float64, i int) float64) landscape {
		return landscape{sloped: true, cost: cost, terms: func(p []float64) (slopes []float64) {
			for i := range p {
				slopes = append(slopes, slope(p, i))
			}
			return slopes
		}}
	}
	weights := sloped(variance, func(p []float64, i int) float64 { return 2 * p[i] * float64(i+1) })
	var harmonic float64
	var centre, units, ramp []float64
	for i := range d {
		harmonic, units, ramp = harmonic+1/float64(i+1), append(units, math.Pow(10, float64(i%7-3))), append(ramp, float64(i)/d)
		centre = append(centre, 3*units[i])
	}
	mixed := sloped(scaled(centre, units), func(p []float64, i int) float64 { return 2 * (p[i] - centre[i]) / units[i] / units[i] })
	toRamp := sloped(scaled(ramp, slices.Repeat([]float64{1}, d)), func(p []float64, i int) float64 { return 2 * (p[i] - ramp[i]) })
	chain := sloped(func(p []float64) (cost float64) { // neighbours pull on each other
		for i, x := range p {
			cost += (x-ramp[i])*(x-ramp[i]) + 100*math.Pow(x-p[(i+1)%d]-ramp[i]+ramp[(i+1)%d], 2)
		}
		return cost
	}, func(p []float64, i int) float64 {
		off := func(k int) float64 { return p[k%d] - ramp[k%d] }
		return 2*off(i) + 200*(2*off(i)-off(i+1)-off(i+d-1))
	})
	sparse := make([]float64, d) // the nearest weights to the ramp are its 24 highest, less a constant
	for i := d - 24; i < d; i++ {
		sparse[i] = ramp[i] - (sum(ramp[d-24:])-1)/24
	}
	for name, c := range map[string]struct {
		landscape
		space Space
		best  float64
	}{
		"weights":      {weights, box(d, Dimension{High: 1}, total(d, condition.Equal, 1)), 1 / harmonic},
		"sparse":       {toRamp, box(d, Dimension{High: 1}, total(d, condition.AtMost, 1)), toRamp.cost(sparse)},
		"a chain":      {chain, box(d, Dimension{Low: -3, High: 9}), 0},
		"at the ends":  {toRamp, box(d, Dimension{Low: 1, High: 1000}), toRamp.cost(slices.Repeat([]float64{1}, d))},
		"mixed scales": {mixed, box(d, Dimension{High: 1e6}), 0},
	} {
		outcome, err := try(t, c.landscape, c.space, 8e6, 1)
		if err != nil {
			t.Fatal(err)
		}
		if answer := outcome.Finalists[0]; outcome.Method != Descent || math.Abs(c.cost(answer)-c.best) > 1e-4 || c.space.miss(answer) > 0 {
			t.Errorf("%s: the cost is %v after %d points, and the least %v", name, c.cost(answer), outcome.Tried, c.best)
		}
	}
}

func TestFrontIsTraced(t *testing.T) {
	// The front is the arc from (0, 1) to (1, 0), which bulges outward, so that no weighted sum would find its middle.
	radius := func(p []float64) float64 { return 1 + bowl(3)(p[1:]) }
	l := landscape{
		cost:   func(p []float64) float64 { return radius(p) * math.Sin(p[0]) },
		second: func(p []float64) float64 { return radius(p) * math.Cos(p[0]) }, noise: 0.01,
	}
	outcome, err := try(t, l, spaceOf(Dimension{Low: 0.1, High: 1.5}, Dimension{High: 100}, Dimension{High: 10, Whole: true}), 7e6, 1)
	if err != nil {
		t.Fatal(err)
	}
	angle := 0.0
	for _, p := range append(outcome.Finalists, []float64{1.55, 3, 3}) {
		if radius(p) > 1.02 || p[0]-angle > 0.2 {
			t.Errorf("after the angle %v comes %v", angle, p)
		}
		angle = p[0]
	}
	if got := Front([][2]float64{{3, 1}, {1, 5}, {2, 5}, {1, 6}, {3, 1}, {2, 2}, {4, 1}}); !slices.Equal(got, []int{1, 5, 0, 4}) {
		t.Errorf("got %v", got)
	}
}
