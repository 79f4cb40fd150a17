package model

import (
	"fmt"

	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
)

// recorder sketches the values of some tallies in a task.
type recorder struct {
	pool.Recorder     // which wants a *recorded for each
	section       int // of the current replication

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
	recorder *recorder
}

func (r *recorded) Add(x, weight float64) {
	if r.recorder.holds {
		r.recorder.held = append(r.recorder.held, heldValue{r, x, weight})
	} else {
		r.Weighted.Add(r.recorder.section, x, weight)
	}
}

func (r *recorder) hold() { r.holds = true }

// release sketches the values of a replication with a weight.
func (r *recorder) release(weight float64) {
	for _, v := range r.held {
		v.pool.Weighted.Add(r.section, v.x, v.weight*weight)
	}
	r.held = r.held[:0]
}

func newRecorder(tallies []*wire.Tally, wanted []*wire.ReplicateRequest_Pool) *recorder {
	if len(wanted) == 0 {
		return nil
	}
	r := &recorder{Recorder: pool.Recorder{Wanted: make([]pool.Values, len(tallies))}}
	for _, p := range wanted {
		r.Wanted[p.Tally] = &recorded{sketch.NewWeighted(sketch.Grain(p.Grain)), tallies[p.Tally].Name, r}
	}
	return r
}

// sketches answers a task's request, once it is done.
func (r *recorder) sketches(wanted []*wire.ReplicateRequest_Pool) (all [][]byte, err error) {
	if r != nil && r.Spoiled != nil {
		return nil, fmt.Errorf("%s: %w", r.Spoiled.(*recorded).name, wire.ErrTallyCopied)
	}
	for _, p := range wanted {
		all = append(all, r.Wanted[p.Tally].(*recorded).Encode())
	}
	return all, nil
}
