package model

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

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
