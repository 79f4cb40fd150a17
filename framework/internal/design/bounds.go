package design

import (
	"cmp"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/search/condition"
)

// Bound holds if Coefficient times the estimate is at most Limit, or if Strict below it.
type Bound struct {
	Estimate           int
	Coefficient, Limit float64
	Strict             bool
	Seen               *Events // in all runs of the experiment
}

// ToSlack is the factor that turns the estimate's excess over its limit into a slack, in sizes of the bound.
func (b Bound) ToSlack() float64 {
	return -b.Coefficient / cmp.Or(math.Abs(b.Limit), math.Abs(b.Coefficient))
}

func (d *Design) findBounds() (bounds []Bound, err error) {
	for _, c := range d.Conditions {
		if c.Numbers == nil {
			b := Bound{Coefficient: c.Terms[0].Coefficient, Limit: c.Limit, Strict: c.Relation == condition.Below, Seen: new(Events)}
			if b.Estimate, err = findEstimate(d.Estimates, c.Terms[0].Name); err != nil {
				return nil, c.blame(err)
			}
			bounds = append(bounds, b)
		}
	}
	return bounds, nil
}

// Events is what the samples so far have shown of how a bounded estimate moves.
type Events struct {
	varies bool    // in some sample
	usual  float64 // the last value other than 0 that a whole sample has had
	moves  bool    // samples have had several such values
	size   float64 // the largest mean of an event's size, weighted by that size
}

// Note takes in a sample.
func (e *Events) Note(value, variance float64, constant bool) {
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

// SizeAt is how far an event is taken to move a replication from the value that all have had.
func (e *Events) SizeAt(value, limit float64) float64 {
	size := math.Abs(value)
	switch {
	case e.moves && !e.varies: // it follows the parameters and no draw, though the model does not say that it is exact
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
