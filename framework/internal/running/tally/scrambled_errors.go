package tally

import (
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// Points of one scrambling depend on each other, so an error comes from how the scramblings differ.

const scramblingsAgree = "its scramblings all agree, which they may do by chance"

// setErrors replaces the variance that random points would have given.
func (f *Figure) setErrors(errors []float64) {
	f.source, f.PlainVariance = byScramblings{errors, f.source}, f.Variance
	f.Variance, f.Freedom = errorVariance(errors, f.N), uint64(len(errors)-1)
}

// read gives the figures the errors of the parts that have begun, if there are enough for a variance.
func (s *scramblings) read(ctx context.Context, r reading) error {
	var totals []summary.Node
	for _, part := range s.parts {
		if len(part.Forest) > 0 {
			total, err := s.treeOf(ctx, &part).Total(part.Forest)
			if err != nil {
				return err
			}
			totals = append(totals, total)
		}
	}
	if len(totals) < 2 {
		return nil
	}
	return s.scramble(ctx, s.lean(), totals, r.figures, r.first)
}

// scramble gives a group's figures, by slot and by estimate from first on, the errors of its scramblings.
func (d *Design) scramble(ctx context.Context, g group, scramblings []summary.Node, figures [][]Figure, first int) error {
	var alone [][][]Figure // by scrambling, if an estimate without weights needs them
	for slot := range figures {
		for k := range figures[slot] {
			f := &figures[slot][k]
			switch {
			case f.Undefined != "" || !d.FromMoments(first+k):
			case f.slopes() != nil:
				f.setErrors(linearErrors(scramblings, g.shape.Own(slot, d.outputs[first+k]), f.slopes()))
			case scramblings[0].N > 1: // single points are independent, so the plain variance holds
				for _, n := range scramblings[len(alone):] {
					own, err := d.reduce(ctx, g, n, first, first+len(figures[slot]))
					if err != nil {
						return err
					}
					alone = append(alone, own)
				}
				f.section(alone, slot, k)
			}
			f.doubtAgreement(math.Abs(f.Mean))
			if notFinite(f.Variance) {
				return errOverflow
			}
		}
	}
	return nil
}

// linearErrors are those of a weighted sum of means. A shard may have more of some scramblings, which then count for more.
func linearErrors(scramblings []summary.Node, series []int, weights []float64) []float64 {
	errors, n, mean := make([]float64, len(scramblings)), 0.0, 0.0
	for i, s := range scramblings {
		for k, column := range series {
			errors[i] += float64(weights[k] * (s.Moments[column] - scramblings[0].Moments[column]))
		}
		n, mean = n+float64(s.N), mean+float64(float64(s.N)*errors[i])
	}
	for i, s := range scramblings {
		errors[i] = float64((errors[i] - mean/n) * (float64(s.N) * float64(len(errors)) / n))
	}
	return errors
}

// section takes the errors from each scrambling's own estimate. They are not centred, so a bias widens the interval.
func (f *Figure) section(alone [][][]Figure, slot, k int) {
	errors := make([]float64, len(alone))
	for i, own := range alone {
		if why := own[slot][k].Undefined; why != "" {
			f.Undefined = "in one scrambling, " + why
			return
		}
		errors[i] = own[slot][k].Mean - f.Mean
	}
	f.setErrors(errors)
}

// doubtAgreement doubts scramblings that differ by rounding at most. An output with
// few values, which few draws decide, often has the same mean in all, and that need not be the true one.
func (f *Figure) doubtAgreement(size float64) {
	deviation := math.Sqrt(f.Variance / float64(f.N) * float64(f.Freedom+1))
	if f.Doubt == "" && f.PlainVariance > 0 && deviation <= rounding(false)*size && f.Blur == 0 {
		f.Doubt = scramblingsAgree
	}
}

// Agree reports whether a figure's only doubt is that its scramblings agree.
func (f Figure) Agree() bool { return f.Doubt == scramblingsAgree }

// trace is the baseline's chosen estimate after 1, 2, 4... runs of every part.
func (s *scramblings) trace(ctx context.Context) (trace []Figure, err error) {
	baseline := s.baseline()
	for level := 0; !slices.ContainsFunc(s.parts, func(part Scrambling) bool { return len(part.Trace) <= level }) && s.parts != nil; level++ {
		nodes := make([]summary.Node, len(s.parts))
		for i, part := range s.parts {
			nodes[i] = part.Trace[level]
		}
		all, err := s.tree(ctx, baseline).Total(nodes)
		if err != nil {
			return nil, err
		} else if all.N == s.Replications() {
			continue
		}
		figures, err := s.reduce(ctx, baseline, all, s.Chosen, s.Chosen+1)
		if err == nil {
			err = s.scramble(ctx, baseline, nodes, figures, s.Chosen)
		}
		if err == nil {
			trace = append(trace, figures[0][0])
		}
	}
	return trace, context.Cause(ctx)
}
