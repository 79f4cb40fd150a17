package translate

import (
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// Each course costs its outputs and their covariances, so a long profile has none.
const mostCourses, longestFollowed = 64, 8

// course is a tally of a model of processes that is followed over simulated time.
type course struct {
	Field, Name string // with any index
	At          offset // the first of its outputs
}

// coursesOf picks the tallies to follow. Their outputs start at a place.
func coursesOf(tallies []output, at offset) (all []course) {
	add := func(field, name string) {
		if len(all) < mostCourses && at.numbers+timeline.Outputs <= wire.MaxOutputs {
			all = append(all, course{field, name, at})
			at.numbers += timeline.Outputs
		}
	}
	for _, t := range tallies {
		if t.Length == 0 {
			add(t.Field, t.Name)
		}
		for i := 0; i < int(t.Length) && t.Length <= longestFollowed; i++ {
			add(wire.Indexed(t.Field, i), wire.Indexed(t.Name, i))
		}
	}
	return all
}
