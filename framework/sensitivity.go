package framework

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// Step asks for the derivatives by a parameter, an element, or each element of a vector or a matrix.
type Step struct {
	Name string `json:"name"`
	// Size is how far the parameter is moved to each side: by default 1% of its
	// value, 0.01 if that is 0, and 1 for an integer.
	Size float64 `json:"step,omitempty"`
}

func (s Step) invalid() bool { return !(s.Size >= 0 && s.Size <= math.MaxFloat64) }

// Sensitivity is the derivatives of an estimate by one number, from finite differences on
// common random numbers. Their intervals cover the sampling error, and not the error of the step.
type Sensitivity struct {
	Step float64 `json:"step"`
	// OneSided is "forward" or "backward" if the other side is out of the parameter's
	// range or refused by the model. Two steps to that side are then used.
	OneSided string     `json:"one_sided,omitempty"`
	First    Derivative `json:"first"`
	Second   Derivative `json:"second"`
}

// Derivative is an estimate of one.
type Derivative struct {
	Estimate
	Doubtful string `json:"doubtful,omitempty"` // why the interval may be far too narrow, if it may
}

// maxMoved limits the numbers with sensitivities, times the configurations.
const maxMoved = 10_000

// moved is a number that has sensitivities.
type moved struct {
	name string
	step float64 // 0 for the default
}

func (d *design) findMoved() (all []moved, err error) {
	for _, s := range d.definition.Sensitivity {
		numbers, err := d.Sweep.Numbers(s.Name)
		switch {
		case err != nil:
			return nil, fmt.Errorf("sensitivity: %w", err)
		case s.invalid():
			return nil, fmt.Errorf("the step of %s is %v, but must be positive", s.Name, s.Size)
		case len(numbers[0].Names()) > 0:
			return nil, fmt.Errorf("%s is no number, so it has no derivative; compare its values with -p", s.Name)
		case numbers[0].Whole() && s.Size != math.Trunc(s.Size):
			return nil, fmt.Errorf("%s is an integer, so its step must be a whole number, not %v", s.Name, s.Size)
		case (len(all)+len(numbers))*d.Sweep.Len > maxMoved:
			return nil, fmt.Errorf("with %s there are over %d sensitivities in all configurations together; name fewer, or split the sweep", s.Name, maxMoved)
		}
		for _, n := range numbers {
			if slices.ContainsFunc(all, func(m moved) bool { return m.name == n.Name }) {
				return nil, fmt.Errorf("the sensitivity to %s is asked for twice; name it once", n.Name)
			}
			all = append(all, moved{n.Name, s.Size})
		}
	}
	if bytes := d.SketchBytes() * float64(1+3*len(all)); bytes > maxSketchBytes {
		return nil, fmt.Errorf("with its sensitivities, its quantiles and shortfalls could take %.1f GiB, over the limit of %d; ask for fewer", bytes/(1<<30), maxSketchBytes>>30)
	}
	return all, nil
}

// scheme is a formula for both derivatives from two points beside the centre.
type scheme struct {
	side          string
	offsets       [2]float64 // in steps
	first, second [2]float64 // weights on the differences from the centre, for a step of 1
}

// schemes are in order of preference. All are exact for a parabola.
var schemes = []scheme{
	{"", [2]float64{1, -1}, [2]float64{0.5, -0.5}, [2]float64{1, 1}},
	{"forward", [2]float64{1, 2}, [2]float64{2, -0.5}, [2]float64{-2, 1}},
	{"backward", [2]float64{-1, -2}, [2]float64{-2, 0.5}, [2]float64{-2, 1}},
}

// pair is how one number is moved in one configuration.
type pair struct {
	moved
	scheme
	centre float64
}

func (p pair) at(side int) float64 { return p.centre + float64(p.offsets[side]*p.step) }

// stencil is a run of one configuration and the pairs beside it.
type stencil struct {
	*design
	tally  *tally.Tally
	config int
	pairs  []pair
}

// stencils are those of all configurations. They have their own tallies, so the run's other figures are as without them.
func (d *design) stencils(ctx context.Context, shard Shard) (all []*stencil, err error) {
	for config := 0; config < d.Sweep.Len && d.moved != nil; config++ {
		centre := d.Sweep.One(config)
		for some := range slices.Chunk(d.moved, tally.MostPairs(len(d.Model.Outputs))) {
			s := &stencil{config: config}
			for _, m := range some {
				p, err := d.pair(ctx, centre, m)
				if err != nil {
					return nil, fmt.Errorf("the sensitivity to %s%s: %w", m.name, d.Sweep.Label(config), err)
				}
				s.pairs = append(s.pairs, p)
			}
			configs, err := around(centre, s.pairs...)
			if err == nil {
				s.design, err = d.plain().designOf(configs, d.Layout.Origin, d.Model, designOptions{})
			}
			if err != nil {
				return nil, fault.Input(err)
			}
			s.MakeStencil()
			s.tally, all = s.New(shard.Index, max(shard.Count, 1)), append(all, s)
		}
	}
	return all, nil
}

// around is the centre, and then each pair's two points.
func around(centre sweep.Sweep, pairs ...pair) (sweep.Sweep, error) {
	var names []string
	points := [][]float64{nil}
	for _, p := range pairs {
		names, points[0] = append(names, p.name), append(points[0], p.centre)
	}
	for i, p := range pairs {
		for side := range p.offsets {
			point := slices.Clone(points[0])
			point[i], points = p.at(side), append(points, point)
		}
	}
	return centre.At(names, points)
}

// pair takes the first scheme whose points are in the number's range, and that the model takes.
func (d *design) pair(ctx context.Context, centre sweep.Sweep, m moved) (pair, error) {
	numbers, _ := centre.Numbers(m.name) // findMoved has checked it
	p := pair{moved: m, centre: numbers[0].Value(0)}
	if p.step == 0 {
		p.step = defaultStep(numbers[0], p.centre)
	}
	if p.step < max(1e-9*math.Abs(p.centre), 1e-70) || d.single() && p.step < 1e-4*math.Abs(p.centre) && !numbers[0].Whole() {
		return p, fault.Inputf("a step of %s would be lost in rounding; give a larger one", parse.Format(p.step))
	}
	var obstacle string
	for _, p.scheme = range schemes {
		w, err := d.Work, error(nil)
		if w.Sweep, err = around(centre, p); err != nil {
			obstacle = err.Error()
		} else if _, obstacle, err = backend.Sift(ctx, w); err != nil || obstacle == "" {
			return p, err
		}
	}
	return p, fault.Inputf("there is no room for two steps of %s (%s); give a smaller step, as in %s=STEP", parse.Format(p.step), obstacle, m.name)
}

// defaultStep also leaves room for two steps in a narrow range.
func defaultStep(n sweep.Number, value float64) float64 {
	low, high := n.Bounds()
	switch {
	case n.Whole():
		return 1
	case value == 0:
		return min(1, high-low) / 100
	}
	return min(math.Abs(value)/100, (high-low)/4)
}

// runStencils brings the stencils as far as the run has got, and adds their derivatives to its result.
func (j *job) runStencils(ctx context.Context) error {
	runner := &tally.Runner{BatchSize: j.given.Tuning.BatchSize}
	for _, s := range j.stencils {
		placed, err := j.host.place(ctx, s.design)
		if err != nil {
			return err
		}
		runner.Tally, runner.Backend = s.tally, placed
		err = runner.Advance(ctx, j.tally.Reached())
		if placed.Close(); err != nil {
			return ofStage("the sensitivities", err)
		}
	}
	return differentiate(ctx, j.stencils, &j.result)
}

func differentiate(ctx context.Context, stencils []*stencil, r *Result) error {
	if len(r.Configs) == 0 { // a shard of a short run
		return nil
	}
	intervals := &intervals{confidence: r.Confidence}
	for _, s := range stencils {
		figures, err := s.tally.Reduce(ctx, tally.Request{Single: s.single()})
		if err != nil {
			return err
		}
		c := &r.Configs[s.config]
		for i, e := range s.Estimates {
			for k, p := range s.pairs {
				first := figures.Combination(k, i, [2]float64{p.first[0] / p.step, p.first[1] / p.step})
				second := figures.Combination(k, i, [2]float64{p.second[0] / p.step / p.step, p.second[1] / p.step / p.step})
				if first.Undefined+second.Undefined != "" {
					continue
				}
				found := Sensitivity{p.step, p.side, Derivative{intervals.estimate(first), first.Doubt}, Derivative{intervals.estimate(second), second.Doubt}}
				c.Sensitivities = with(c.Sensitivities, e.Name, with(c.Sensitivities[e.Name], p.name, found))
			}
		}
	}
	return nil
}
