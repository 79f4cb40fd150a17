package framework

import (
	"math"

	"github.com/tirage-sim/tirage/framework/internal/search"
)

// A sample whose replications all agree has no standard error, but may have missed
// an event. Its count bounds the chance of that, and so the estimate, if something
// tells how large an event would be.

// events is what the samples so far have shown of how a bounded estimate moves.
type events struct {
	varies bool    // in some sample
	usual  float64 // the last value other than 0 that a whole sample has had
	moves  bool    // samples have had several such values
	size   float64 // the largest mean of an event's size, weighted by that size
}

func (e *events) note(value, variance float64, constant bool) {
	switch {
	case !constant && value != 0:
		e.varies, e.size = true, max(e.size, variance/math.Abs(value)+math.Abs(value))
	case !constant:
		e.varies = true
	case value != 0:
		e.moves = e.moves || e.usual != 0 && math.Abs(value-e.usual) > 1e-9*math.Abs(value)
		e.usual = value
	}
}

// sizeAt is how far an event is taken to move a replication from the value that all have had.
func (e *events) sizeAt(value, limit float64) float64 {
	size := math.Abs(value)
	switch {
	case e.moves && !e.varies: // such as a cost: it follows the parameters, and no draw
		return 0
	case value == 0:
		size = e.size
	}
	if isChance := value >= 0 && value <= 1 && limit >= 0 && limit < 1; isChance {
		return max(size, 1)
	} else if size == 0 {
		return math.Inf(1)
	}
	return size
}

// weighUnseen sets Unseen in the slacks of some configurations, which come from n replications. Undefined ones are nil.
func (d *design) weighUnseen(slacks [][]search.Reading, n uint64) {
	for i, b := range d.bounds {
		limit, estimate := b.limit/b.coefficient, d.Estimates[b.estimate]
		read := func(r search.Reading) (value, variance float64, constant bool) {
			if value = limit + r.Mean/b.toSlack(); math.Abs(value) < 1e-14*math.Abs(limit) {
				value = 0
			}
			deviation := r.StdError / b.toSlack()
			return value, deviation * deviation * float64(n), r.Constant
		}
		for _, slack := range slacks {
			if slack != nil {
				b.seen.note(read(slack[i]))
			}
		}
		for _, slack := range slacks {
			if slack == nil || !slack[i].Doubted {
				continue
			}
			value, _, constant := read(slack[i])
			still := constant || slack[i].StdError <= 1e-14*math.Abs(slack[i].Mean) // as when scramblings agree
			switch {
			case estimate.Quantile != 0 && b.coefficient > 0: // it is passed if that share of the values is
				slack[i].Unseen = 1 / (float64(n) * (1 - estimate.Quantile))
			case estimate.Quantile != 0:
				slack[i].Unseen = 1 / (float64(n) * estimate.Quantile)
			case still && b.seen.sizeAt(value, limit) > 0:
				slack[i].Unseen = b.seen.sizeAt(value, limit) / (float64(n) * (1 - estimate.Shortfall) * math.Abs(limit-value))
			}
		}
	}
}
