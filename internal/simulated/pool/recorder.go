package pool

import "github.com/tirage-sim/tirage/internal/simulated/timeline"

// Values takes in each value of a tally, with its weight.
type Values interface{ Add(x, weight float64) }

// Recorder turns the tallies of a replication into outputs. Unless it is nil, it also hands on the values of some.
type Recorder struct {
	Wanted  []Values // by the places of the tallies among the declared ones; nil for the others
	Spoiled Values   // of a tally that was overwritten, and so lost values
}

// Open readies a tally.
func (r *Recorder) Open(place int, t *Tally) {
	if r != nil {
		t.values = r.Wanted[place]
	}
}

// Follow has package process keep a tally's course over simulated time in the first of some outputs.
func (r *Recorder) Follow(t *Tally, outputs []float64) {
	clear(outputs[:timeline.Outputs])
	t.Follow((*timeline.Course)(outputs))
}

// Close returns its outputs, once the replication has ended.
func (r *Recorder) Close(place int, t *Tally) (sum, weight, count float64) {
	if r != nil && r.Wanted[place] != nil && t.values != r.Wanted[place] {
		r.Spoiled = r.Wanted[place]
	}
	return t.Totals()
}
