package model

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
)

// Tally is an output that takes any number of values in a replication, such as
// each customer's wait. Its mean and its quantiles are those of the values of all
// replications together. Give it values where it lies in Outputs, or through a pointer.
type Tally pool.Tally

// Observe gives the tally a value, which must be finite.
func (t *Tally) Observe(x float64) { (*pool.Tally)(t).Weigh(x, 1) }

// Weigh gives the tally a value that counts weight times, as a level does for
// the time that it lasts. The weight must be finite, and 0 or more.
func (t *Tally) Weigh(x, weight float64) { (*pool.Tally)(t).Weigh(x, weight) }

// declareTallies lists each tally of some fields, and adds the arrays among them to lengths.
func declareTallies(fields []derived.Tally, lengths map[string]int) (all []*wire.Tally) {
	for _, f := range fields {
		length := lengths[f.Sum]
		if length == 0 {
			all = append(all, &wire.Tally{Name: f.Name, Sum: f.Sum, Weight: f.Weight, Count: f.Count})
		}
		for i := range length {
			all = append(all, &wire.Tally{Name: wire.Indexed(f.Name, i), Sum: wire.Indexed(f.Sum, i), Weight: wire.Indexed(f.Weight, i), Count: wire.Indexed(f.Count, i)})
		}
		lengths[f.Name] = length
	}
	return all
}

// ofTally rewrites an estimate that names a tally in terms of its outputs. Any other stays as it is.
func (e Estimate) ofTally(tallies map[string]*wire.Tally) (Estimate, error) {
	i := slices.IndexFunc(e.Outputs, func(name string) bool { return tallies[name] != nil })
	if i < 0 {
		return e, nil
	}
	t := tallies[e.Outputs[i]]
	if e.form != plainMean && !e.ofTail {
		return e, fmt.Errorf("estimate %s takes the tally %s, as only Mean, Quantile and Shortfall can; use its outputs %s, %s and %s", e.Name, t.Name, t.Sum, t.Weight, t.Count)
	}
	e.tally, e.Outputs = t.Name, []string{t.Sum}
	if e.form == plainMean {
		e.form = ofMeans
		ratio := Ratio(e.Name, t.Sum, t.Weight, e.Doc)
		e.Outputs, e.Reduce = ratio.Outputs, func(s Summary) (Value, error) {
			if s.Mean[1] == 0 {
				return Value{}, wire.ErrEmptyTally
			}
			return ratio.Reduce(s)
		}
	}
	return e, nil
}
