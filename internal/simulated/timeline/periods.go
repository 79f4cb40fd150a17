// Package timeline is what package process, a plugin and the host must agree on about
// simulated time: the periods by which a tally is seen to settle, and the trace of events.
package timeline

// A run has so many periods in its warm-up, and so many in all.
const (
	Early   = 4
	Periods = 16
)

// Span is the times that a run was given. End is 0 if it has none.
type Span struct{ Warmup, End float64 }

// Start is when a period starts. Those of the warm-up are equal, and so are the others,
// unless the run has no end. Then they grow, and the last also takes all the time after it.
func (s Span) Start(period int) float64 {
	later := period - Early
	switch {
	case later <= 0:
		return s.Warmup / Early * float64(period)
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

// Course is what one replication gives a tally: its span and 1, or zeros if it gives no value, and then
// the sum of the values in each period, and their weight in each. These travel as outputs.
type Course [Outputs]float64

// Where the sums of a course start, and how many numbers it has.
const (
	Sums    = 3
	Outputs = Sums + 2*Periods
)

// Span is that of the replications that gave values, if c is the mean of many courses. That may be off by rounding.
func (c *Course) Span() Span {
	if c[2] == 0 {
		return Span{}
	}
	return Span{c[0] / c[2], c[1] / c[2]}
}

// Add takes in a value.
func (c *Course) Add(span Span, period int, x, weight float64) {
	c[0], c[1], c[2] = span.Warmup, span.End, 1
	c[Sums+period] += float64(x * weight)
	c[Sums+Periods+period] += weight
}
