package gradient

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// An adjoint is blind to jumps. The translator lists the places where a comparison or an integer depends on
// a number, but most of those are harmless kinks. So the numbers are moved along a line, and the replications
// that bend most are looked at ever more closely. A kink fades under that, and a jump does not.

// reaches are how far the numbers move, in default steps. A long move finds rare jumps, and a short one small jumps among kinks.
// The longest comes last, since a model whose loops depend on the numbers may not end there.
var reaches = []float64{1, 0.1, 10}

const (
	mostSuspects = 8 // beyond that, the rest are tried together
	candidates   = 4 // replications of each output that are looked at
)

// suspect is the numbers that bear on the same places.
type suspect struct {
	places  []string
	numbers []int
	jumps   bool
}

// findJumps says, for each number, where the estimate jumps with it, or is empty.
// A slope that has been flat at 0 gets no benefit of the doubt, since a rare jump would be all there is to it.
func (g *run) findJumps(ctx context.Context, config int, flat []bool) (reasons []string, err error) {
	prepared, err := g.driver.Main().Prepare(ctx, config, 1)
	if err != nil {
		return nil, err
	}
	suspects := g.suspects(prepared.Plans[0].Jumps)
	var harmless []string
	for _, s := range suspects {
		for _, reach := range reaches {
			if s.jumps, err = g.jumpsAlong(ctx, config, s, reach, len(suspects)); err != nil {
				return nil, err
			} else if s.jumps {
				break
			}
		}
		if !s.jumps {
			harmless = append(harmless, s.places...)
		}
	}
	reasons = make([]string, len(g.numbers))
	for _, s := range suspects {
		places := slices.DeleteFunc(slices.Clone(s.places), func(place string) bool { return slices.Contains(harmless, place) })
		if len(places) == 0 {
			places = s.places
		}
		for _, i := range s.numbers {
			if s.jumps && len(places) == 1 {
				reasons[i] = fmt.Sprintf("%s jumps at %s", g.Definition.Estimate, places[0])
			} else if s.jumps {
				reasons[i] = fmt.Sprintf("%s jumps at one of %s", g.Definition.Estimate, stencil.Some(places))
			} else if flat[i] {
				reasons[i] = fmt.Sprintf("%s may jump at %s, and shows no slope", g.Definition.Estimate, stencil.Some(places))
			}
		}
	}
	for _, i := range prepared.Plans[0].WithoutSlopes {
		reasons[i] = "what Prepare computes is not smooth here, or is too large for the adjoint"
	}
	return reasons, g.findSpecialCases(ctx, config, reasons)
}

func (g *run) suspects(jumps []*wire.Jump) (all []*suspect) {
	places := make([][]string, len(g.numbers))
	for _, jump := range jumps {
		for _, i := range jump.Directions {
			places[i] = append(places[i], jump.Place)
		}
	}
	for i, own := range places {
		if own == nil {
			continue
		}
		at := slices.IndexFunc(all, func(s *suspect) bool { return slices.Equal(s.places, own) })
		if at < 0 && len(all) < mostSuspects {
			at, all = len(all), append(all, &suspect{places: own})
		} else if at < 0 {
			at = len(all) - 1
			all[at].places = slices.Compact(slices.Sorted(slices.Values(slices.Concat(all[at].places, own))))
		}
		all[at].numbers = append(all[at].numbers, i)
	}
	return all
}

// jumpsAlong reports whether a replication jumps on a line through the configuration. If it cannot tell, it says so too,
// but for the longest reach, where the model may well fail.
func (g *run) jumpsAlong(ctx context.Context, config int, s *suspect, reach float64, suspects int) (bool, error) {
	l, found, err := g.newLine(ctx, config, s.numbers, reach)
	if err != nil || !found {
		return true, err
	}
	e := g.trial(g.trialN(uint64(64*suspects), 1<<11))
	if g.Layout.Sequential() { // a replication cannot be looked at alone
		return true, nil
	}
	bends := newBends(l.outputs)
	answer, err := g.driver.Ask(ctx, stage.Question{
		Key: stage.Key(nil, fmt.Sprintf("jumps %d %d %v %v", e.N, config, l.from, l.to)), Cost: 3 * e.N, Samples: bends.note, MayFail: true,
		Design: func() (*design.Design, error) {
			configs, err := l.at(0, 1, 2)
			if err != nil {
				return nil, err
			}
			return g.Derive(e, configs, design.Options{Purpose: tally.Purpose{SetSize: 2, Only: []int{g.Chosen}}})
		},
		Read: func(ctx context.Context, run *stage.Run, _ []int) ([]float64, error) {
			jumps := reach < slices.Max(reaches)
			if run != nil {
				jumps = slices.ContainsFunc(slices.Concat(bends.sharpest...), func(b bend) bool { return l.zoom(ctx, run.Work, b) })
			}
			if jumps {
				return []float64{1}, context.Cause(ctx)
			}
			return nil, context.Cause(ctx)
		},
	})
	return len(answer) > 0, err
}

// bend is how far a replication's output at the middle of a line is from halfway between its ends.
type bend struct {
	replication uint64
	output      int
	by          float64
}

// bends keeps the sharpest of each output.
type bends struct {
	outputs  []int
	values   [][3]float64
	sharpest [][]bend
}

func newBends(outputs []int) *bends {
	return &bends{outputs, make([][3]float64, len(outputs)), make([][]bend, len(outputs))}
}

func (b *bends) note(point int, replication uint64, outputs []float64) error {
	for i, output := range b.outputs {
		v, kept := &b.values[i], b.sharpest[i]
		v[point] = outputs[output]
		by := math.Abs(v[0] - v[1] + (v[2] - v[1]))
		if point < 2 || by <= rounding*math.Abs(v[1]) || len(kept) == candidates && by <= kept[candidates-1].by {
			continue
		}
		kept = append(kept[:min(len(kept), candidates-1)], bend{replication, output, by})
		slices.SortStableFunc(kept, func(a, b bend) int { return cmp.Compare(b.by, a.by) })
		b.sharpest[i] = kept
	}
	return nil
}
