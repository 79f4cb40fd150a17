package model

import (
	"slices"
	"sync/atomic"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// Follow has package process keep a tally's course over simulated time in the first of some outputs.
func (r *Recorder) Follow(t *Tally, outputs []float64) {
	clear(outputs[:timeline.Outputs])
	(*pool.Tally)(t).Follow((*timeline.Course)(outputs))
}

// declareCourses adds the outputs for the courses of some tallies.
func declareCourses(d *wire.Declaration, tallies []string) {
	own := len(d.Outputs)
	d.Outputs = slices.Clip(d.Outputs)
	for _, name := range tallies {
		d.Courses = append(d.Courses, &wire.Course{Tally: name, FirstOutput: uint32(len(d.Outputs))})
		for range timeline.Outputs {
			d.Outputs = append(d.Outputs, wire.Indexed("courses_of_tallies", len(d.Outputs)-own))
		}
	}
}

// holdBallast makes garbage collections rare. Processes leave much garbage on a small heap, and on a busy
// core each collection slows them for milliseconds. Its pages are never touched, so it takes no memory itself.
func holdBallast() { ballast.Store(new(make([]byte, 24<<20))) }

var ballast atomic.Pointer[[]byte]
