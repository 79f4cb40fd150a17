package tally

import "slices"

const notExact = "an output that is marked exact differs between replications; take its mark away"

// findExact notes the estimates that come only from outputs which depend on no draw.
func (d *Design) findExact() {
	exact := map[string]bool{}
	for _, name := range d.Model.ExactOutputs {
		exact[name] = true
	}
	for _, e := range d.Estimates {
		d.exact = append(d.exact, !e.Folds && !e.Pooled() && !slices.ContainsFunc(e.Outputs, func(name string) bool { return !exact[name] }))
	}
}

// Exact reports whether the model says that an estimate depends on no draw.
func (d *Design) Exact(estimate int) bool { return d.exact[estimate] }

// settleExact takes the error from the figure of an exact estimate, unless the sample belies the model.
func (d *Design) settleExact(f *Figure, total groupTotal, slot, estimate int) {
	if !d.exact[estimate] || f.Undefined != "" {
		return
	}
	columns := total.shape.Own(slot, d.outputs[estimate])
	if slices.ContainsFunc(columns, func(c int) bool { return total.shape.Covariance(total.Node, c, c) != 0 }) {
		f.Doubt = notExact
		return
	}
	if !d.FromMoments(estimate) { // any quantile or shortfall of a constant is that constant
		f.Mean, f.Variance = total.Moments[columns[0]], 0
	}
	f.Exact, f.Doubt, f.Blur, f.Jump = true, "", 0, 0
	if f.Ranked {
		f.Bounds = &[2]float64{f.Mean, f.Mean}
	}
}
