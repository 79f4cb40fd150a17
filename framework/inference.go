package framework

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/version"
)

func newResults() *Results { return &Results{Format: resultFormat, Version: version.Tirage} }

func failedResult(e Experiment, err error) Result {
	r := Result{Experiment: e, PlannedN: e.N, Error: err.Error(), Quantities: []Quantity{}, Swept: []string{}, Configs: []Config{}}
	if r.N = 0; !(r.Confidence > 0 && r.Confidence < 1) {
		r.Confidence = 0 // it may be the cause, and JSON has no NaN
	}
	return r
}

// result turns a tally into estimates, differences and a selection.
func (d *design) result(ctx context.Context, t *tally.Tally) (Result, error) {
	r := Result{
		Experiment: d.definition, PlannedN: d.N, ModelVersion: d.Model.Version, Quantities: quantities(d.Model.Declaration),
		Swept: append([]string{}, d.Sweep.Swept()...), BaselineIndex: d.baseline, Configs: []Config{},
	}
	r.Tuning = Tuning{}
	if r.N = t.Replications(); r.N < 2 { // a shard of a short run
		return r, nil
	}
	figures, err := t.Reduce(ctx)
	if err != nil {
		return r, err
	}
	trace, err := t.Trace(ctx)
	if err != nil {
		return r, err
	}
	intervals := &intervals{confidence: r.Confidence}
	for config := range d.Sweep.Len {
		r.Configs = append(r.Configs, d.config(figures, config, intervals))
	}
	trace = slices.DeleteFunc(trace, func(f tally.Figure) bool { return f.N == r.N })
	for _, f := range append(trace, figures.Own(d.baseline, d.Chosen)) {
		if f.Undefined == "" {
			r.Convergence = append(r.Convergence, Point{f.N, intervals.estimate(f)})
		}
	}
	r.Selection = d.selection(figures, r.N)
	r.Histogram = newHistogram(d.Model.Estimates[d.Chosen].Outputs[0], t.Snapshot().Head)
	return r, nil
}

func (d *design) config(figures *tally.Figures, config int, intervals *intervals) Config {
	c := Config{Params: d.params(config), Estimates: map[string]Estimate{}}
	for i, e := range d.Model.Estimates {
		own, base := figures.Own(config, i), figures.Own(d.baseline, i)
		if own.Undefined != "" {
			c.Undefined = with(c.Undefined, e.Name, own.Undefined)
			continue
		}
		c.Estimates[e.Name] = intervals.estimate(own)
		if own.Rare != "" || own.Variance == 0 {
			c.Doubtful = with(c.Doubtful, e.Name, cmp.Or(own.Rare, "the sample has no spread"))
		}
		if config == d.baseline || base.Undefined != "" {
			continue
		}
		f, paired := figures.Difference(config, d.baseline, i)
		difference := Difference{Estimate: intervals.estimate(f), Unpaired: !paired}
		if factor := (own.Variance + base.Variance) / f.Variance; paired && d.Layout.Common() && factor <= math.MaxFloat64 {
			difference.CRNFactor = factor
		}
		c.Differences = with(c.Differences, e.Name, difference)
	}
	return c
}

// with sets a key in a map that stays nil, as JSON reads it back, until it has one.
func with[V any](m map[string]V, key string, value V) map[string]V {
	if m == nil {
		m = map[string]V{}
	}
	m[key] = value
	return m
}

// selection is Gupta's subset selection with a Bonferroni bound. The true best
// is dropped only if one of the k-1 others beats it in a one-sided test at level
// (1 - confidence) / (k-1).
func (d *design) selection(figures *tally.Figures, n uint64) *Selection {
	e, sign := d.definition, 1.0
	if e.Minimize != "" {
		sign = -1
	} else if e.Maximize == "" {
		return nil
	}
	var ranking []int
	for config := range d.Sweep.Len {
		if figures.Own(config, d.Chosen).Undefined == "" {
			ranking = append(ranking, config)
		}
	}
	if ranking == nil {
		return nil
	}
	slices.SortStableFunc(ranking, func(a, b int) int {
		return cmp.Compare(sign*figures.Own(b, d.Chosen).Mean, sign*figures.Own(a, d.Chosen).Mean)
	})
	s := &Selection{Best: ranking[0], Set: []int{ranking[0]}}
	critical := student.Above((1-e.Confidence)/float64(max(len(ranking)-1, 1)), n-1)
	for _, config := range ranking[1:] {
		lead, paired := figures.Difference(s.Best, config, d.Chosen)
		if sign*lead.Mean <= critical*stdError(lead) {
			s.Set = append(s.Set, config)
			s.Conservative = s.Conservative || !paired && d.Layout.Common()
		}
	}
	return s
}

// intervals makes confidence intervals, and keeps the last quantile it needed.
type intervals struct {
	confidence float64
	n          uint64
	quantile   float64
}

func stdError(f tally.Figure) float64 { return math.Sqrt(f.Variance / float64(f.N)) }

func (in *intervals) halfWidth(f tally.Figure) float64 {
	if in.n != f.N {
		in.n, in.quantile = f.N, student.Above((1-in.confidence)/2, f.N-1)
	}
	return float64(in.quantile * stdError(f))
}

func (in *intervals) estimate(f tally.Figure) Estimate {
	half := in.halfWidth(f)
	return Estimate{Mean: f.Mean, Variance: f.Variance, StdError: stdError(f), CI: [2]float64{f.Mean - half, f.Mean + half}}
}

func newHistogram(output string, values []float64) *Histogram {
	const bins = 40
	if len(values) == 0 {
		return nil
	}
	h := &Histogram{Output: output, Min: slices.Min(values), Max: slices.Max(values), Counts: []int{len(values)}}
	if width := h.Max - h.Min; width > 0 && width <= math.MaxFloat64 {
		h.Counts = make([]int, bins)
		for _, x := range values {
			h.Counts[min(int((x-h.Min)/width*bins), bins-1)]++
		}
	}
	return h
}
