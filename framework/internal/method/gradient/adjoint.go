package gradient

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// The adjoint is a second plugin of the model. It adds an estimate for each number, its slope,
// and one that counts the replications whose slopes it has lost.

func (g *run) openAdjoint(ctx context.Context) error {
	if !g.FromMoments(g.Chosen) {
		g.noAdjoint = "a quantile or a shortfall has no adjoint"
		return nil
	}
	if slices.ContainsFunc(g.Estimates, (*wire.Estimate).Pooled) {
		g.noAdjoint = "an adjoint cannot also give a quantile or a shortfall of a tally"
		return nil
	}
	if g.Model.Kernel.Untranslated() != "" {
		g.noAdjoint = "a model that does not become a kernel has no adjoint"
		return nil
	}
	request := &wire.Adjoint{Estimate: g.Definition.Estimate}
	for _, n := range g.numbers {
		var moves []*wire.Move
		for _, place := range n.Places() {
			moves = append(moves, &wire.Move{Parameter: place.Of, Element: uint32(max(place.Element, 0)), By: 1})
		}
		request.Directions = append(request.Directions, &wire.Direction{Moves: moves})
	}
	session, whyNot, err := g.driver.Models.OpenAdjoint(ctx, g.Definition.Model, request, g.Model.Sizes())
	if session != nil {
		g.driver.Extend(session)
	} else {
		g.noAdjoint = "the model has no adjoint: " + whyNot
	}
	return err
}

const lostSlopes = "the adjoint fails in some replications, with a loop too long for its tape or a derivative that is not finite or not known"

// distrust says, for each configuration and number, why the adjoint will not do, or is empty.
func (g *run) distrust(ctx context.Context) (reasons [][]string, err error) {
	var lost []bool
	var flat [][]bool
	if g.noAdjoint == "" {
		if lost, flat, err = g.tryAdjoint(ctx); err != nil {
			return nil, err
		}
	}
	for config := range g.Sweep.Len {
		own := slices.Repeat([]string{g.noAdjoint}, len(g.numbers))
		if g.noAdjoint == "" && lost[config] {
			own = slices.Repeat([]string{lostSlopes}, len(g.numbers))
		} else if g.noAdjoint == "" {
			if own, err = g.findJumps(ctx, config, flat[config]); err != nil {
				return nil, err
			}
		}
		reasons = append(reasons, own)
	}
	return reasons, nil
}

// tryAdjoint tells in which configurations the first replications lose slopes, and which slopes are 0 in all of those.
// Shards must agree on the method, so it cannot wait for what the main run shows.
func (g *run) tryAdjoint(ctx context.Context) (lost []bool, flat [][]bool, err error) {
	main, e := g.driver.Main().Design, g.trial(min(g.trialN(64, 1<<10), g.sampled(1<<14)))
	answer, err := g.driver.Ask(ctx, stage.Question{
		Key: stage.Key(nil, fmt.Sprintf("adjoint %d %d", e.N, len(g.numbers))), Cost: e.N * uint64(g.Sweep.Len),
		Design: func() (*design.Design, error) { return main.Derive(e, g.Sweep, design.Options{}) },
		Read: func(ctx context.Context, run *stage.Run, _ []int) (answer []float64, err error) {
			if run == nil || run.Sweep.Len != g.Sweep.Len {
				return nil, errors.New("it refuses a configuration that it took before")
			}
			figures, err := run.Tally.Reduce(ctx)
			if err != nil {
				return nil, err
			}
			first := run.Find(wire.SlopeName(0))
			for config := range g.Sweep.Len {
				answer = append(answer, figures.Own(config, run.Find(wire.LostName)).Mean)
				for i := range g.numbers {
					f := figures.Own(config, first+i)
					answer = append(answer, min(math.Ceil(math.Abs(f.Mean)+f.Variance), 1))
				}
			}
			return answer, nil
		},
	})
	for own := range slices.Chunk(answer, 1+len(g.numbers)) {
		zero := make([]bool, len(g.numbers))
		for i, x := range own[1:] {
			zero[i] = x == 0
		}
		lost, flat = append(lost, own[0] > 0), append(flat, zero)
	}
	return lost, flat, err
}

// byAdjoint adds the slopes that there is no reason against.
func (g *run) byAdjoint(ctx context.Context, reasons [][]string, slopes []map[string]api.Slope) error {
	main := g.driver.Main()
	figures, err := main.Tally.Reduce(ctx)
	if err != nil {
		return err
	}
	first, lost := main.Find(wire.SlopeName(0)), main.Find(wire.LostName)
	sound := func(config, i int) bool {
		return reasons[config][i] == "" && figures.Own(config, first+i).Undefined == ""
	}
	for config := range slopes {
		for i, n := range g.numbers {
			if !sound(config, i) {
				continue
			}
			s := api.Slope{Derivative: g.intervals.Derivative(figures.Own(config, first+i)), Method: "adjoint"}
			if figures.Own(config, lost).Mean > 0 {
				s.Doubtful = lostSlopes + "; --sensitivity takes differences"
			}
			if config != g.Baseline && sound(g.Baseline, i) {
				s.Difference = new(infer.Difference(main.Design, figures, config, first+i, g.intervals))
			}
			slopes[config][n.Name] = s
		}
	}
	return nil
}

// plainFingerprint makes a result identify the model itself, which is what replays it. The back ends agree only in double precision.
func (g *run) plainFingerprint(ctx context.Context, r *api.Result) error {
	plans, err := backend.Prepare(ctx, g.Work)
	if err != nil {
		return err
	}
	digests := plans.Digests(g.Work)
	r.Fingerprint = &api.Fingerprint{Code: digests.Code, Data: digests.Data}
	if !g.Single {
		r.Fingerprint.Probe, err = g.RunProbe(ctx, backend.Host{Work: g.Work, Threads: 1}, g.Probed())
	}
	return err
}
