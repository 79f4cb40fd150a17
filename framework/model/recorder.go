package model

import (
	"fmt"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
)

// Recorder turns the tallies of a replication into outputs. Unless it is nil, it also
// sketches the values of some. It is only for generated code.
type Recorder struct {
	pools   []*recorded // by the places of the tallies; nil where none is wanted
	section int         // of the current replication
	spoiled *recorded

	holds bool // the values wait for the replication's weight
	held  []heldValue
}

type heldValue struct {
	pool      *recorded
	x, weight float64
}

// recorded is the values of one tally in a task.
type recorded struct {
	*sketch.Weighted
	name     string
	recorder *Recorder
}

func (r *recorded) Add(x, weight float64) {
	if r.recorder.holds {
		r.recorder.held = append(r.recorder.held, heldValue{r, x, weight})
	} else {
		r.Weighted.Add(r.recorder.section, x, weight)
	}
}

func (r *Recorder) hold() { r.holds = true }

// release sketches the values of a replication with a weight.
func (r *Recorder) release(weight float64) {
	for _, v := range r.held {
		v.pool.Weighted.Add(r.section, v.x, v.weight*weight)
	}
	r.held = r.held[:0]
}

func newRecorder(tallies []*wire.Tally, wanted []*wire.ReplicateRequest_Pool) *Recorder {
	if len(wanted) == 0 {
		return nil
	}
	r := &Recorder{pools: make([]*recorded, len(tallies))}
	for _, p := range wanted {
		r.pools[p.Tally] = &recorded{sketch.NewWeighted(sketch.Grain(p.Grain)), tallies[p.Tally].Name, r}
	}
	return r
}

// Open readies the tally that has a place among the declared ones.
func (r *Recorder) Open(place int, t *Tally) {
	if r != nil && r.pools[place] != nil {
		(*pool.Tally)(t).SendTo(r.pools[place])
	}
}

// Close returns its outputs, once the replication has ended.
func (r *Recorder) Close(place int, t *Tally) (sum, weight, count float64) {
	if r != nil && r.pools[place] != nil && !(*pool.Tally)(t).SendsTo(r.pools[place]) {
		r.spoiled = r.pools[place]
	}
	return (*pool.Tally)(t).Totals()
}

// sketches answers a task's request, once it is done.
func (r *Recorder) sketches(wanted []*wire.ReplicateRequest_Pool) (all [][]byte, err error) {
	if r != nil && r.spoiled != nil {
		return nil, fmt.Errorf("%s: %w", r.spoiled.name, wire.ErrTallyCopied)
	}
	for _, p := range wanted {
		all = append(all, r.pools[p.Tally].Encode())
	}
	return all, nil
}
