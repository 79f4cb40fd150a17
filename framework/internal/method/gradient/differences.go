package gradient

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// byDifferences gives the slopes of the numbers that have a reason against the adjoint. Unless it is to read them, it only does the work.
func (g *run) byDifferences(ctx context.Context, config int, reasons []string, read bool) (map[string]api.Slope, error) {
	n, why := g.n, map[string]string{}
	for i, reason := range reasons {
		if reason != "" {
			why[g.numbers[i].Name] = reason
		}
	}
	if g.Budgeted() && len(why) > 0 { // each number takes up to three runs, and trials; rounding may double those
		n = g.sampled(min(n, (cost*n+g.Spare/uint64(g.Sweep.Len))/uint64(10*len(why))))
	}
	var moves []stencil.Move
	var fixed []string
	for _, number := range g.numbers {
		if why[number.Name] == "" {
			continue
		}
		if m, err := g.chooseStep(ctx, config, number, n); errors.Is(err, fault.ErrBadInput) && !errors.As(err, new(store.Refusal)) {
			fixed = append(fixed, number.Name)
		} else if err != nil {
			return nil, err
		} else {
			moves = append(moves, m)
		}
	}
	stencil.NoteFixed(g.Design, fixed)
	stencils, err := stencil.Layout{Series: "gradient", N: n, Only: []int{g.Chosen}}.Keep(ctx, g.driver, g.Design, config, moves)
	if err != nil {
		return nil, err
	}
	slopes := map[string]api.Slope{}
	for _, s := range stencils {
		if err := g.driver.Advance(ctx, s.Run, s.Tally.End); err != nil {
			return nil, err
		} else if !read || s.Tally.Replications() < 2 {
			continue
		}
		figures, err := s.Tally.ReduceOne(ctx, g.Chosen, true)
		if err != nil {
			return nil, err
		}
		for k, m := range s.Moves {
			if f := s.Derivative(figures, g.Chosen, k, stencil.First); f.Undefined == "" {
				slopes[m.Name] = api.Slope{Derivative: g.intervals.Derivative(f), Method: "difference", Step: m.Step, OneSided: m.Side, Reason: why[m.Name]}
			}
		}
	}
	return slopes, nil
}

// rung is what a trial run has shown of a step.
type rung struct {
	stencil.Move
	bias         float64    // with a margin, since a bias as large as the noise would spoil an interval
	noise        [2]float64 // of the whole run, at the step and at its half
	shown, gross bool       // see stencil.Bias; a run that fails is gross
	steep        bool       // the derivative is plainly not 0
}

func (r rung) empty() bool { return !r.gross && r.bias+r.noise[0] == 0 }

// chooseStep finds the largest step whose bias is under the noise of n replications. A trial run is too small
// to see such a bias. But it sees that of a larger step, and a bias shrinks with the square of the step.
func (g *run) chooseStep(ctx context.Context, config int, number stencil.Number, n uint64) (stencil.Move, error) {
	usual, err := stencil.NewMove(ctx, g.Design, config, number, 0)
	if errors.Is(err, fault.ErrBadInput) {
		usual, err = stencil.NewMove(ctx, g.Design, config, number, number.DefaultStep(config)/64)
	}
	if err != nil {
		return usual, err
	}
	smallest := max(usual.SmallestStep(g.Single), usual.Step/1e4)
	r, err := g.tryStep(ctx, config, usual, n)
	for m := usual; err == nil && r.gross && m.Step/4 >= smallest; {
		m.Step /= 4
		r, err = g.tryStep(ctx, config, m, n)
	}
	if err == nil && r.Step == usual.Step {
		r, err = g.climb(ctx, config, r, n)
	}
	if err != nil || r.empty() {
		return usual, err
	}
	if r.bias > r.noise[0] {
		power := 2.0 // of the step, by which the bias falls against the noise
		if r.noise[1] > r.noise[0] {
			power += min(math.Log2(r.noise[1]/r.noise[0]), 1)
		}
		r.Step = min(stencil.Rounded(max(r.Step*math.Pow(r.noise[0]/r.bias, 1/power), smallest), 2), r.Step)
	}
	return r.Move, nil
}

// climb tries larger steps while they have less noise and show no bias. Going no further keeps clear of where a model breaks down,
// as a queue does whose busy period no longer ends. An estimate that shows no slope would give no warning of that.
func (g *run) climb(ctx context.Context, config int, r rung, n uint64) (rung, error) {
	for _, factor := range []float64{4, 4, 2} {
		if r.shown || !r.empty() && (!r.steep || r.noise[1] < 1.15*r.noise[0]) {
			break
		}
		m, err := stencil.NewMove(ctx, g.Design, config, r.Number, factor*r.Step)
		if errors.Is(err, fault.ErrBadInput) || err == nil && m.Side != r.Side {
			break
		} else if err != nil {
			return r, err
		}
		next, err := g.tryStep(ctx, config, m, n)
		if err != nil || next.gross && (!r.empty() || next.noise[0] == 0) {
			return r, err
		} else if next.gross { // it is all that is known
			next.bias *= 4
		}
		r = next
	}
	return r, nil
}

func (g *run) tryStep(ctx context.Context, config int, m stencil.Move, n uint64) (rung, error) {
	layout, moves := stencil.Layout{N: min(g.trialN(32*(g.n/n), 1<<12), n), Halves: true, Only: []int{g.Chosen}}, []stencil.Move{m}
	share := float64(layout.N) / float64(n)
	if g.Parts.Count == 1 { // balanced points may gain as fast as n
		share = math.Sqrt(share)
	}
	noise := func(f tally.Figure) float64 { return float64(share*infer.StdError(f)) + f.Blur }
	answer, err := g.driver.Ask(ctx, stage.Question{
		Key: stage.Key(nil, fmt.Sprintf("step %d %d %s %v", layout.N, config, m.Name, m.Step)), Cost: 5 * layout.N, MayFail: true,
		Design: func() (*design.Design, error) { return layout.Design(g.Design, config, moves) },
		Read: func(ctx context.Context, run *stage.Run, taken []int) ([]float64, error) {
			if len(taken) != 5 {
				return nil, nil
			}
			figures, err := run.Tally.ReduceOne(ctx, g.Chosen, true)
			if err != nil {
				return nil, err
			}
			s := layout.Of(run, config, moves)
			bias, verdict := s.Bias(figures, g.Chosen, 0, stencil.First, 0.01), 0.0
			if bias.Gross {
				verdict = 2
			} else if bias.Shown {
				verdict = 1
			}
			slope := s.Derivative(figures, g.Chosen, 0, stencil.First)
			return []float64{
				float64(4*math.Abs(bias.Size)) + float64(1.5*bias.Error), verdict,
				noise(slope), noise(s.AtHalfStep(figures, g.Chosen, 0, stencil.First)), math.Abs(slope.Mean) - float64(3*infer.StdError(slope)),
			}, nil
		},
	})
	if len(answer) != 5 {
		return rung{Move: m, shown: true, gross: true}, err
	}
	return rung{m, answer[0], [2]float64(answer[2:]), answer[1] > 0, answer[1] > 1, answer[4] > 0}, err
}
