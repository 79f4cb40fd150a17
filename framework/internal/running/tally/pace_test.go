package tally

import (
	"testing"
	"time"
)

func TestBatchesGrowDespiteLatencyButNotWithRealWork(t *testing.T) {
	for _, c := range []struct {
		latency, perBlock time.Duration
		least, most       int
	}{
		{0, time.Millisecond, 49, 52},
		{30 * time.Millisecond, 10 * time.Microsecond, 4000, 6000},
		{0, 30 * time.Millisecond, 1, 4},
		{0, time.Second, 1, 1},
	} {
		var p pace
		blocks := 1
		for range 20 {
			p.note(blocks, c.latency+time.Duration(blocks)*c.perBlock)
			blocks = max(int(p.blocks), 1)
		}
		if blocks < c.least || blocks > c.most {
			t.Errorf("%+v: %d blocks", c, blocks)
		}
	}
}
