// Package pool gathers the values that replications give to a tally.
package pool

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// Tally is what one replication has given to a model.Tally. Kernels have only its first three fields.
type Tally struct {
	sum, weight, count float64
	values             Values           // nil unless a quantile or a shortfall is wanted
	course             *timeline.Course // nil unless it is followed over simulated time
}

// Follow gives the tally a course, which package process fills.
func (t *Tally) Follow(c *timeline.Course) { t.course = c }

// Course is nil if the tally has none.
func (t *Tally) Course() *timeline.Course { return t.course }

// Weigh takes in a value. One without weight is not counted.
func (t *Tally) Weigh(x, weight float64) {
	if !(x-x+weight > 0 && weight <= math.MaxFloat64) {
		check(x, weight)
		return
	}
	t.sum += float64(x * weight)
	t.weight += weight
	t.count++
	if t.values != nil {
		t.values.Add(x, weight)
	}
}

func check(x, weight float64) {
	if x-x != 0 {
		panic(fmt.Sprintf("a tally was given the value %v; give it only finite ones", x))
	}
	if weight != 0 {
		panic(fmt.Sprintf("a tally was given the weight %v; a weight must be finite, and 0 or more", weight))
	}
}

// Totals are the weighted sum of the values, their weight and their number.
func (t *Tally) Totals() (sum, weight, count float64) { return t.sum, t.weight, t.count }
