package process

import (
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

// WaitForArrival waits for the next arrival of a Poisson process whose rate changes over time.
// From time 0 each of the rates holds for one period, and after the last they start again. A rate
// is in arrivals for each unit of time, and may be 0. It takes one uniform, and cannot be interrupted.
func (me *Process) WaitForArrival(s *rngapi.Stream, rates []float64, period float64) {
	r := me.run
	r.admit(me)
	checkPeriods(len(rates), period)
	gap := nextArrival(r.now, draw.Exponential(s, 1), rates, period) - r.now
	if r.tracer != nil {
		r.trace(me, "waits for an arrival, in %.6g", gap)
	}
	me.pause(gap)
	me.traceEnd(true)
}

func checkPeriods(count int, period float64) {
	if count == 0 || !(period > 0 && period < Forever) {
		refuse("there must be at least one period, of a finite length over 0, not %d of %v", count, period)
	}
}

// nextArrival is the time by which so many arrivals are expected from now on.
func nextArrival(now, expected float64, rates []float64, period float64) float64 {
	count := float64(len(rates))
	k := math.Floor(now / period)
	i, cycle := int(math.Mod(k, count)), 0.0
	for passed := 0; ; passed++ {
		rate := rates[i]
		if !(rate >= 0 && rate < Forever) {
			refuse("rates[%d] must be finite and 0 or more, not %v", i, rate)
		}
		length := period
		if passed == 0 {
			length = max(float64((k+1)*period)-now, 0)
		}
		here := float64(rate * length)
		if expected < here {
			return now + expected/rate
		}
		expected, k, i = expected-here, k+1, (i+1)%len(rates)
		if passed > 0 {
			cycle += here
		}
		if passed == len(rates) { // a whole cycle has had no arrival, so many more may have none
			if cycle == 0 {
				return math.Inf(1)
			}
			rest := math.Mod(expected, cycle)
			expected, k = rest, k+float64(count*math.Round((expected-rest)/cycle))
		}
		now = max(now, float64(k*period))
	}
}
