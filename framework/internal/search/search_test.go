package search

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// landscape is an evaluator whose errors are exactly normal. Noise is independent between points.
// A shake moves all points of an evaluation alike, as common random numbers do.
type landscape struct {
	cost, slack   func([]float64) float64
	refuses       func([]float64) bool
	overflows     func([]float64) bool
	second        func([]float64) float64
	terms         func([]float64) []float64
	noise         float64
	shake, shaken []float64
	start         []float64
	sloped        bool
	random        *rand.Rand
	spent         uint64
}

func (l *landscape) Evaluate(points [][]float64, n uint64) ([]Trial, error) {
	return l.Examine(points, n, false)
}

func (l *landscape) Examine(points [][]float64, n uint64, again bool) (trials []Trial, _ error) {
	if !again {
		l.shaken = nil
		for _, size := range l.shake {
			l.shaken = append(l.shaken, size*l.random.NormFloat64()/math.Sqrt(float64(n)))
		}
	}
	// change is how far one standard error of the shake moves a function.
	change := func(f func([]float64) float64, at []float64) (size float64) {
		for i, step := range l.shake {
			moved := slices.Clone(at)
			moved[i] += step / math.Sqrt(float64(n))
			size = math.Hypot(size, f(moved)-f(at))
		}
		return size
	}
	read := func(mean float64) Reading {
		spread := l.noise / math.Sqrt(float64(n))
		return Reading{Mean: mean + spread*l.random.NormFloat64(), StdError: spread, Freedom: n - 1}
	}
	for _, point := range points {
		at := plus(point, 1, l.shaken)
		t := Trial{Cost: read(l.cost(at)), Lag: Reading{Doubted: true}}
		if len(trials) > 0 && trials[0].State == Measured {
			t.Lag = Reading{Mean: t.Cost.Mean - trials[0].Cost.Mean, StdError: math.Sqrt2 * t.Cost.StdError, Freedom: n - 1}
			t.Lag.StdError += change(func(p []float64) float64 { return l.cost(p) - l.cost(plus(plus(p, -1, point), 1, points[0])) }, at)
		}
		t.Cost.StdError += change(l.cost, at)
		if l.second != nil {
			t.Second = read(l.second(point))
		}
		if l.terms != nil {
			t.Terms = l.terms(at)
		}
		if l.slack != nil {
			t.Slack = []Reading{read(l.slack(point))}
		}
		if l.refuses != nil && l.refuses(point) {
			t = Trial{State: Refused}
		} else {
			l.spent += n
		}
		if l.overflows != nil && l.overflows(point) {
			t = Trial{State: NotFinite}
		}
		trials = append(trials, t)
	}
	return trials, nil
}

func try(t *testing.T, l landscape, space Space, budget, seed uint64) (Outcome, error) {
	t.Helper()
	l.random = rand.New(rand.NewPCG(seed, 1))
	goal := OneCost
	if l.second != nil {
		goal = TwoCosts
	} else if l.terms != nil && !l.sloped {
		goal = Squares
	}
	outcome, err := Run(Problem{
		Goal: goal, Start: l.start, Sloped: func() (bool, error) { return l.sloped, nil }, TinyN: 2,
		Space: space, Evaluator: &l, Bounded: l.slack != nil, Budget: budget, LeastN: 32, FinalN: budget / 16, Finalists: MostFinalists,
		Risk: 0.05, Uniform: func() float64 { return (float64(l.random.Uint32()) + 0.5) / (1 << 32) }, Report: func(Step) {},
	})
	if l.spent > budget {
		t.Errorf("it spent %d of a budget of %d", l.spent, budget)
	}
	return outcome, err
}

func box(count int, d Dimension, conditions ...condition.Linear) Space {
	return NewSpace(slices.Repeat([]Dimension{d}, count), conditions)
}

func sum(point []float64) (total float64) {
	for _, x := range point {
		total += x
	}
	return total
}

func total(count int, relation condition.Relation, limit float64) condition.Linear {
	return condition.Linear{Coefficients: slices.Repeat([]float64{1}, count), Relation: relation, Limit: limit}
}

// bowl is 0 where every coordinate is at the centre.
func bowl(centre float64) func([]float64) float64 {
	return func(point []float64) (cost float64) {
		for _, x := range point {
			cost += (x - centre) * (x - centre)
		}
		return cost
	}
}

func TestRaceKeepsTheBest(t *testing.T) {
	lost, guaranteed := 0, 0
	for seed := range uint64(200) {
		outcome, err := try(t, landscape{cost: bowl(7.45), noise: 40}, box(2, Dimension{High: 20, Whole: true}), 1e6, seed)
		if err != nil || outcome.Method != Race || outcome.Tried != 441 {
			t.Fatalf("%+v, %v", outcome, err)
		}
		if outcome.SetAside == 0 {
			if guaranteed++; !slices.ContainsFunc(outcome.Finalists, func(p []float64) bool { return p[0] == 7 && p[1] == 7 }) {
				lost++
			}
		}
	}
	if guaranteed < 190 || lost > 10 {
		t.Errorf("it lost the best in %d of %d guaranteed races", lost, guaranteed)
	}
}

func TestRaceOwnsUpToWhatItSetsAside(t *testing.T) {
	outcome, err := try(t, landscape{cost: func([]float64) float64 { return 0 }, noise: 1}, box(1, Dimension{High: 999, Whole: true}), 2e5, 1)
	if err != nil || outcome.SetAside < 800 {
		t.Errorf("of 1000 equal points it set aside %d: %v", outcome.SetAside, err)
	}
}

func TestEvolutionFindsTheOptimum(t *testing.T) {
	reals, integers := Dimension{Low: -5, High: 10}, Dimension{High: 100, Whole: true}
	valley := func(p []float64) float64 { return 100*math.Pow(p[1]-p[0]*p[0], 2) + math.Pow(1-p[0], 2) }
	mixed := NewSpace([]Dimension{reals, integers, {Low: 1, High: 9, Values: []float64{1, 2, 4, 9}}, {Low: 1e-3, High: 1e3}}, nil)
	for name, c := range map[string]struct {
		landscape
		space        Space
		best, within float64
	}{
		"100 reals":         {landscape{cost: bowl(1)}, box(100, reals), 0, 0.1},
		"a curved valley":   {landscape{cost: valley}, box(2, reals), 0, 0.01},
		"30 integers":       {landscape{cost: bowl(17)}, box(30, integers), 0, 0},
		"mixed":             {landscape{cost: bowl(4)}, mixed, 0, 0.01},
		"a corner":          {landscape{cost: bowl(12)}, box(5, reals), 20, 0},
		"a bounded sum":     {landscape{cost: bowl(17)}, box(10, integers, total(10, condition.AtMost, 40)), 1690, 0},
		"a strict sum":      {landscape{cost: bowl(2)}, box(4, reals, total(4, condition.Below, 4)), 4, 0.01},
		"shares":            {landscape{cost: bowl(1)}, box(8, Dimension{High: 1}, total(8, condition.Equal, 1)), 6.125, 0.01},
		"an exact count":    {landscape{cost: bowl(0)}, box(6, integers, total(6, condition.Equal, 60)), 600, 0},
		"a bounded output":  {landscape{cost: bowl(0), slack: func(p []float64) float64 { return sum(p) - 5 }}, box(5, reals), 5, 0.05},
		"most of it barred": {landscape{cost: bowl(1), refuses: func(p []float64) bool { return !slices.IsSorted(p) }}, box(4, reals), 0, 0.01},
	} {
		c.noise = 0.1
		for seed := range uint64(2) {
			outcome, err := try(t, c.landscape, c.space, 1e8, seed)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			answer := outcome.Finalists[0]
			if outcome.Method != Evolution || math.Abs(c.cost(answer)-c.best) > c.within || c.space.miss(answer) > 0 || c.slack != nil && c.slack(answer) < 0 {
				t.Errorf("%s: the cost is %v at %v, and the least %v", name, c.cost(answer), answer, c.best)
			}
		}
	}
}

func TestAnyBudgetIsKept(t *testing.T) {
	for _, space := range []Space{box(1, Dimension{High: 1, Whole: true}), box(2, Dimension{High: 9, Whole: true}), box(1, Dimension{High: 1}), box(40, Dimension{High: 1})} {
		for budget := uint64(LeastBudget * 4); budget < 3e4; budget += budget * 2 / 3 {
			same := func(p []float64) []float64 { return p }
			for _, l := range []landscape{{}, {slack: sum}, {slack: func([]float64) float64 { return -1 }}, {second: sum}, {terms: same}, {terms: same, sloped: true}} {
				l.cost, l.noise = bowl(0.5), 30
				if outcome, err := try(t, l, space, budget, budget); err != nil || len(outcome.Finalists) == 0 {
					t.Errorf("with %d: %+v, %v", budget, outcome, err)
				}
			}
		}
	}
}

func TestNothingToSimulate(t *testing.T) {
	for _, d := range []Dimension{{High: 3}, {High: 3, Whole: true}} {
		_, err := try(t, landscape{cost: sum}, box(2, d, total(2, condition.AtMost, -1)), 1e5, 1)
		if unmet, _ := errors.AsType[Unmet](err); !slices.Equal(unmet.Nearest, []float64{0, 0}) {
			t.Errorf("%+v: got %#v", d, err)
		}
		if _, err := try(t, landscape{cost: sum, refuses: func([]float64) bool { return true }}, box(2, d), 1e5, 1); !errors.Is(err, ErrAllSkipped) {
			t.Errorf("%+v: got %v", d, err)
		}
	}
}

func TestPackedTrialsComeBack(t *testing.T) {
	trials := []Trial{{State: Refused}, {Cost: Reading{1, 2, 3, 4, true, true, 0}, Second: Reading{Mean: 5}, Terms: []float64{6, 7}, Lag: Reading{Doubted: true}, Slack: []Reading{{Mean: -1}}}, {State: Undefined}}
	form := Form{Bounds: 1, Terms: 2, Second: true}
	if got, whole := form.Unpack(form.Pack(trials), 3); !whole || !reflect.DeepEqual(got, trials) {
		t.Errorf("got %+v", got)
	}
	if _, whole := form.Unpack(form.Pack(trials)[:9], 3); whole {
		t.Error("it took a cut journal")
	}
}
