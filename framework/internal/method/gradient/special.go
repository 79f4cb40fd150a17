package gradient

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/method/stencil"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Code such as `if kappa == 0 { return t }` does not jump, but at that value its adjoint is that of the special case,
// and wrong. So is that of max(a, b) where two parameters are equal. The slopes are therefore compared with those just beside.
const (
	besideReach = 0.02 // in default steps
	mostChange  = 0.01 // of a slope's size and spread

	specialCase = "the model has a kink or a special case at these very values"
)

// findSpecialCases adds to the reasons against a configuration's adjoint.
func (g *run) findSpecialCases(ctx context.Context, config int, reasons []string) error {
	var numbers []int
	var centre []float64
	for i, n := range g.numbers {
		if reasons[i] == "" {
			numbers, centre = append(numbers, i), append(centre, n.Value(config))
		}
	}
	if numbers == nil {
		return nil
	}
	l, found, err := g.newLine(ctx, config, numbers, besideReach)
	if err != nil || !found {
		return err
	}
	// In a small sample one replication that passes an ordinary kink can look like a special case, so a larger one has the last word.
	small := min(g.trialN(256, 1<<8), g.sampled(1<<12))
	for _, n := range []uint64{small, max(min(g.trialN(16, 1<<13), g.sampled(1<<16)), small)} {
		if numbers, err = g.unlikeBeside(ctx, config, l, centre, numbers, n); err != nil || numbers == nil {
			return err
		}
	}
	for _, i := range numbers {
		reasons[i] = specialCase
	}
	return nil
}

// unlikeBeside keeps those of some numbers whose slopes at either end of a line are not those at its centre.
func (g *run) unlikeBeside(ctx context.Context, config int, l line, centre []float64, numbers []int, n uint64) (unlike []int, err error) {
	var slopes [3][]float64
	for k, point := range [][]float64{centre, l.from, l.to} {
		if slopes[k], err = g.slopesAt(ctx, config, l, point, n); err != nil || slopes[0] == nil {
			return nil, err
		}
	}
	for _, i := range numbers {
		mean, spread := slopes[0][2*i], slopes[0][2*i+1]
		if slices.ContainsFunc(slopes[1:], func(beside []float64) bool {
			return beside != nil && math.Abs(beside[2*i]-mean) > mostChange*(math.Abs(mean)+spread)
		}) {
			unlike = append(unlike, i)
		}
	}
	return unlike, nil
}

// slopesAt gives the mean and the spread of each slope in the first replications, or nil if they fail.
// Each point has a run of its own, since a sweep would need another build of the kernel.
func (g *run) slopesAt(ctx context.Context, config int, l line, point []float64, n uint64) ([]float64, error) {
	main, e := g.driver.Main().Design, g.trial(n)
	answer, err := g.driver.Ask(ctx, stage.Question{
		Key: stage.Key(nil, fmt.Sprintf("beside %d %d %v", e.N, config, point)), Cost: e.N, MayFail: true,
		Design: func() (*design.Design, error) {
			configs, err := stencil.At(l.centre, l.numbers, [][]float64{point})
			if err != nil {
				return nil, err
			}
			return main.Derive(e, configs, design.Options{})
		},
		Read: func(ctx context.Context, run *stage.Run, _ []int) (answer []float64, err error) {
			if run == nil {
				return nil, context.Cause(ctx)
			}
			figures, err := run.Tally.Reduce(ctx)
			first := run.Find(wire.SlopeName(0))
			for i := 0; err == nil && i < len(g.numbers); i++ {
				f := figures.Own(0, first+i)
				answer = append(answer, f.Mean, math.Sqrt(f.Variance))
			}
			return answer, err
		},
	})
	if len(answer) == 0 {
		return nil, err
	}
	return answer, err
}
