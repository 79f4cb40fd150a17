package tally

import (
	"cmp"
	"time"
)

// batchTime is long against the cost of a launch, and short enough for a
// display driver, for Ctrl-C and for experiments that take turns.
const batchTime = 50 * time.Millisecond

// pace sizes batches by the time that earlier ones took.
type pace struct {
	blocks   float64       // of one configuration, for the next batch; 0 until measured
	quickest time.Duration // so far: it may all be latency, or a GPU that is far from full
}

func (p *pace) note(blocks int, elapsed time.Duration) {
	elapsed = max(elapsed, time.Microsecond)
	p.quickest = min(cmp.Or(p.quickest, elapsed), elapsed)
	growth := float64(batchTime) / float64(elapsed)
	if elapsed < 8*batchTime { // only the time beyond the quickest is known to grow with the batch
		growth = max(growth, min(4, float64(batchTime)/float64(max(elapsed-p.quickest, 1))))
	}
	p.blocks = float64(blocks) * growth
}
