package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/rngapi"
)

// weigher multiplies the outputs of a replication by its weight, as a kernel does at its end.
type weigher struct {
	place    int
	weighted []bool // by output
}

// newWeigher refuses the estimates that weighted outputs would not give.
func (s *server) newWeigher(name string) (*weigher, error) {
	d := s.declaration
	if d.Weight = name; name == "" {
		return nil, nil
	}
	for _, e := range s.estimates {
		if !e.ofTail && s.checkOfMeans(e) != nil {
			return nil, fmt.Errorf("estimate %s takes more from a sample than its means, which weights do not allow; give the model an output for each mean that it needs", e.Name)
		}
		for _, t := range d.Tallies {
			if slices.Contains(e.Outputs, t.Count) {
				return nil, fmt.Errorf("estimate %s takes %s, which is not weighted; use %s, or count in an output of your own", e.Name, t.Count, t.Weight)
			}
		}
	}
	return &weigher{slices.Index(d.Outputs, name), d.Weighted()}, nil
}

// weighing makes the replications of a plan end with that, unless the weigher is nil.
func (w *weigher) weighing(plan Plan) Plan {
	if w == nil {
		return plan
	}
	replicate, recorded := plan.Replicate, plan.recorded
	plan.Replicate = func(s []*rngapi.Stream, out []float64) {
		replicate(s, out)
		w.weigh(out)
	}
	if recorded != nil {
		plan.recorded = func(s []*rngapi.Stream, out []float64, r *recorder) {
			r.hold()
			recorded(s, out, r)
			r.release(w.weigh(out))
		}
	}
	return plan
}

func (w *weigher) weigh(out []float64) (weight float64) {
	weight = out[w.place]
	if !(weight >= 0 && weight <= math.MaxFloat64) {
		panic(fmt.Sprintf("the replication's weight is %v; a likelihood ratio must be finite, and 0 or more", weight))
	}
	for k, weighted := range w.weighted {
		if weighted {
			out[k] *= weight
		}
	}
	return weight
}
