// Package timeline is what package process, a plugin and the host must agree on about
// simulated time: the periods by which a tally is seen to settle, and the trace of events.
package timeline

import "math"

// A run has so many periods in its warm-up, and so many in all.
const (
	Early   = 4
	Periods = 16
)

// Span is the times that a run was given. End is 0 if it has none.
type Span struct{ Warmup, End float64 }

// Start is when a period starts. Those of the warm-up are equal, and so are the
// others, unless the run has no end. Then they grow, and the last never ends.
func (s Span) Start(period int) float64 {
	later := period - Early
	switch {
	case later <= 0:
		return s.Warmup / Early * float64(period)
	case period >= Periods:
		return math.Inf(1)
	case s.End > 0:
		return s.Warmup + float64((s.End-s.Warmup)/(Periods-Early)*float64(later))
	}
	start, growth := s.Warmup, 1.5
	if start == 0 { // nothing gives a scale
		start, growth = 1.0/3, 3
	}
	for range later {
		start *= growth
	}
	return start
}

// Course is what one replication gives a tally in each period.
type Course struct {
	Span
	Sums, Weights [Periods]float64
}

// Outputs is how many numbers a course is.
const Outputs = 2 + 2*Periods

// Add takes in a value.
func (c *Course) Add(span Span, period int, x, weight float64) {
	c.Span = span
	c.Sums[period] += float64(x * weight)
	c.Weights[period] += weight
}
