package wire

import (
	"errors"
	"fmt"
)

// ErrEmptyTally is why no estimate of such a tally is defined.
var ErrEmptyTally = errors.New("the tally has no values")

// ErrTallyCopied is the fault of a tally whose totals are not those of the values that it was given.
var ErrTallyCopied = errors.New("the model overwrites or copies a tally, so its quantiles cannot be found; " +
	"give it only the values that count, and hand it to functions by a pointer")

// OfTail reports whether the estimate is a quantile or a shortfall.
func (e *Estimate) OfTail() bool { return e.Quantile != 0 || e.Shortfall != 0 }

// Pooled reports whether it is one of those of a tally, and so needs each of its values.
func (e *Estimate) Pooled() bool { return e.OfTail() && e.Tally != "" }

// TallyNames lists the names of the tallies, with each element of an array.
func (d *Declaration) TallyNames() (names []string) {
	for _, t := range d.Tallies {
		names = append(names, t.Name)
	}
	return names
}

// TalliesByName finds each tally.
func (d *Declaration) TalliesByName() map[string]*Tally {
	all := map[string]*Tally{}
	for _, t := range d.Tallies {
		all[t.Name] = t
	}
	return all
}

func (d *Declaration) checkTallies(outputs map[string]bool) error {
	for _, t := range d.Tallies {
		if outputs[t.Name] {
			return fmt.Errorf("the output name %.70q is used twice", t.Name)
		}
		if !outputs[t.Sum] || !outputs[t.Weight] || !outputs[t.Count] {
			return fmt.Errorf("the tally %.70q needs declared outputs for its sum, its weight and its count", t.Name)
		}
	}
	tallies := d.TalliesByName()
	for _, e := range d.Estimates {
		if e.Tally != "" && tallies[e.Tally] == nil {
			return fmt.Errorf("estimate %.70s is of the tally %.70q, which is not declared", e.Name, e.Tally)
		}
	}
	if len(d.Tallies) == 0 {
		return nil
	}
	return d.checkIndexedNames("tally", d.TallyNames(), MaxOutputs)
}
