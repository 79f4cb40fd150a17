package wire

import (
	"fmt"

	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// OwnOutputs are the outputs that users see: all but those of the courses.
func (d *Declaration) OwnOutputs() []string {
	return d.Outputs[:len(d.Outputs)-len(d.Courses)*timeline.Outputs]
}

func (d *Declaration) checkCourses() error {
	for i, c := range d.Courses {
		if first := len(d.Outputs) - (len(d.Courses)-i)*timeline.Outputs; int(c.FirstOutput) != first || first == 0 {
			return fmt.Errorf("the course of %.70q is out of place; each has %d outputs, after all others and in order", c.Tally, timeline.Outputs)
		}
	}
	return nil
}
