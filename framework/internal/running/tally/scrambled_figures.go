package tally

import (
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// Points of one scrambling depend on each other, so an error comes from how the
// scramblings differ. A figure's errors are, to first order, what each scrambling
// alone would have given, less the figure. Any linear combination is paired by them.

const scramblingsAgree = "its scramblings all agree, which they may do by chance"

// setErrors replaces the variance that random points would have given.
func (f *Figure) setErrors(errors []float64) {
	f.errors, f.PlainVariance = errors, f.Variance
	f.Variance, f.Freedom = errorVariance(errors, f.N), uint64(len(errors)-1)
}

// errorVariance is n times the squared standard error.
func errorVariance(errors []float64, n uint64) float64 {
	squares, count := 0.0, float64(len(errors))
	for _, e := range errors {
		squares += float64(e * e)
	}
	return float64(squares / (count * (count - 1)) * float64(n))
}

// centred subtracts the mean. Equal values become exactly 0.
func centred(values []float64) []float64 {
	first, mean := values[0], 0.0
	for _, x := range values {
		mean += (x - first) / float64(len(values))
	}
	for i := range values {
		values[i] = values[i] - first - mean
	}
	return values
}

// totals has a node for each scrambling that has begun, or none if there are too few for a variance.
func (t *Tally) totals(ctx context.Context, index int) (nodes []summary.Node, err error) {
	for _, s := range t.state.Groups[index].Scramblings {
		if len(s.Forest) > 0 {
			total, err := t.scramblingTree(ctx, index, &s).Total(s.Forest)
			if err != nil {
				return nil, err
			}
			nodes = append(nodes, total)
		}
	}
	if len(nodes) < 2 {
		return nil, nil
	}
	return nodes, nil
}

// scramble gives a group's figures, by slot and by estimate from first on, the errors of its scramblings.
func (d *Design) scramble(ctx context.Context, g group, scramblings []summary.Node, figures [][]Figure, first int) error {
	if scramblings == nil {
		return nil
	}
	var alone [][][]Figure // by scrambling, if an estimate without weights needs them
	for slot := range figures {
		for k := range figures[slot] {
			f := &figures[slot][k]
			switch {
			case f.Undefined != "" || Sketched(d.Estimates[first+k]):
			case f.weights != nil:
				f.setErrors(linearErrors(scramblings, g.shape.Own(slot, d.outputs[first+k]), f.weights))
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

// AcrossScramblings is the variance per replication of a linear combination of
// configurations' estimates, which must be defined. Without Sobol' points, ok is false.
func (f *Figures) AcrossScramblings(estimate int, configs []int, coefficients []float64) (variance float64, freedom uint64, ok bool) {
	first := f.Own(configs[0], estimate)
	sum := make([]float64, len(first.errors))
	for i, config := range configs {
		errors := f.Own(config, estimate).errors
		if errors == nil || len(errors) != len(sum) {
			return 0, 0, false
		}
		for k, e := range errors {
			sum[k] += float64(coefficients[i] * e)
		}
	}
	return errorVariance(sum, first.N), first.Freedom, true
}

// scrambledTrace is the baseline's chosen estimate after 1, 2, 4... runs of every scrambling.
func (t *Tally) scrambledTrace(ctx context.Context) (trace []Figure, err error) {
	baseline, scramblings := group{configs: t.groups[0].configs[:1], shape: t.alone}, t.state.Groups[0].Scramblings
	for level := 0; !slices.ContainsFunc(scramblings, func(s Scrambling) bool { return len(s.Trace) <= level }) && scramblings != nil; level++ {
		nodes := make([]summary.Node, len(scramblings))
		for i, s := range scramblings {
			nodes[i] = s.Trace[level]
		}
		all, err := t.tree(ctx, baseline).Total(nodes)
		if err != nil {
			return nil, err
		}
		figures, err := t.reduce(ctx, baseline, all, t.Chosen, t.Chosen+1)
		if err == nil {
			err = t.scramble(ctx, baseline, nodes, figures, t.Chosen)
		}
		if err == nil {
			trace = append(trace, figures[0][0])
		}
	}
	return trace, context.Cause(ctx)
}
