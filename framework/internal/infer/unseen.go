package infer

import (
	"math"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/search"
)

// A sample whose replications all agree has no standard error, but may have missed
// an event. Its count bounds the chance of that, and so the estimate, if something
// tells how large an event would be.

// WeighUnseen sets Unseen in the slacks of some configurations, which come from n replications. Undefined ones are nil.
func WeighUnseen(d *design.Design, slacks [][]search.Reading, n uint64) {
	for i, b := range d.Bounds {
		limit, estimate := b.Limit/b.Coefficient, d.Estimates[b.Estimate]
		read := func(r search.Reading) (value, variance float64, constant bool) {
			if value = limit + r.Mean/b.ToSlack(); math.Abs(value) < 1e-14*math.Abs(limit) {
				value = 0
			}
			deviation := r.StdError / b.ToSlack()
			return value, deviation * deviation * float64(n), r.Constant
		}
		for _, slack := range slacks {
			if slack != nil {
				b.Seen.Note(read(slack[i]))
			}
		}
		for _, slack := range slacks {
			if slack == nil || !slack[i].Doubted {
				continue
			}
			value, _, constant := read(slack[i])
			still := constant || slack[i].StdError <= 1e-14*math.Abs(slack[i].Mean) // as when scramblings agree
			switch {
			case estimate.Quantile != 0 && b.Coefficient > 0: // it is passed if that share of the values is
				slack[i].Unseen = 1 / (float64(n) * (1 - estimate.Quantile))
			case estimate.Quantile != 0:
				slack[i].Unseen = 1 / (float64(n) * estimate.Quantile)
			case still && b.Seen.SizeAt(value, limit) > 0:
				slack[i].Unseen = b.Seen.SizeAt(value, limit) / (float64(n) * (1 - estimate.Shortfall) * math.Abs(limit-value))
			}
		}
	}
}
