package tally

import (
	"context"
	"maps"
	"math"
	"math/bits"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/api"
)

// Trail lets a group's work be repeated in part, and then compared. Its keys are
// 1, 2, 4... blocks from the tally's start, and all so far. Its values add up the probes of those blocks, over all slots.
type Trail map[uint64]summary.Doubles

func (t Trail) blocks() (most uint64) {
	for blocks := range t {
		most = max(most, blocks)
	}
	return most
}

// LeaveTrails makes the tally keep a trail for each group.
func (t *Tally) LeaveTrails() { t.trailed = true }

// extendTrail adds the blocks that come next. A restored trail may have some already, or lack earlier ones and then stays short.
func (t *Tally) extendTrail(group int, blocks []summary.Node) {
	if !t.trailed {
		return
	}
	trails := make([]Trail, len(t.groups)) // snapshots share the old ones
	copy(trails, t.state.Trails)
	trail, shape := Trail{}, t.groups[group].shape
	maps.Copy(trail, trails[group])
	count, sums := trail.blocks(), t.noProbeSums()
	copy(sums, trail[count])
	if bits.OnesCount64(count) > 1 {
		delete(trail, count)
	}
	for _, block := range blocks {
		if block.Index != t.Begin+count {
			continue
		}
		for column, place := range shape.Spreads() {
			addToProbe(sums, column%shape.Outputs, block.Moments[column], math.Sqrt(block.Moments[place]/float64(block.N)))
		}
		if count++; bits.OnesCount64(count) == 1 {
			trail[count] = slices.Clone(sums)
		}
	}
	if count > 0 {
		trail[count] = sums
	}
	trails[group] = trail
	t.mu.Lock()
	defer t.mu.Unlock()
	t.state.Trails = trails
}

// Retraced is how far some stored work has been repeated.
type Retraced struct {
	Replications uint64 // of each configuration, that have been compared
	Differs      bool
	Whole        bool // they are all that is stored
}

// Retrace repeats the work of a stored part along its trails, until they differ or end, or there is an error.
// It makes at most so many replications of all configurations together, or else one block.
func (d *Design) Retrace(ctx context.Context, back backend.Backend, part, parts int, stored *State, most uint64) (r Retraced, err error) {
	again := &Runner{Tally: d.New(part, parts), Backend: back}
	again.LeaveTrails()
	var stops []uint64
	for _, trail := range stored.Trails {
		stops = slices.AppendSeq(stops, maps.Keys(trail))
	}
	slices.Sort(stops)
	reached := again.Begin
	for _, blocks := range slices.Compact(stops) {
		if blocks == 0 || blocks > again.End-again.Begin {
			continue
		}
		if blocks > max(most/summary.Block/uint64(d.Sweep.Len), 1) {
			break
		}
		reached = again.Begin + blocks
		if err := again.Advance(ctx, reached); err != nil {
			return r, err
		}
		r.Replications = again.Replications()
		for group := range min(len(stored.Trails), len(d.groups)) {
			if r.Differs = api.Apart(stored.Trails[group][blocks], again.state.Trails[group][blocks], false); r.Differs {
				return r, nil
			}
		}
	}
	r.Whole = !slices.ContainsFunc(stored.Groups, func(g GroupState) bool { return len(g.Forest) > 0 && g.Forest[len(g.Forest)-1].End() > reached })
	return r, nil
}
