package infer

import (
	"cmp"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/api"
)

// histogram counts all the baseline's values if their output is sketched, and else its first ones, which a tally does not keep. An exact estimate has none, nor has a weighted output.
func histogram(d *design.Design, t *tally.Tally) *api.Histogram {
	if d.Exact(d.Chosen) {
		return nil
	}
	chosen := d.Estimates[d.Chosen]
	output := cmp.Or(chosen.Tally, chosen.Outputs[0])
	if sample := t.Distribution(); sample != nil {
		least, greatest := sample.Range()
		h := newHistogram(output, least, greatest)
		sample.Each(func(x float64, count uint64) { add(h, x, count) })
		return h
	}
	head := t.Head()
	if len(head) == 0 || chosen.Tally != "" || d.Weighs(d.Chosen) {
		return nil
	}
	h := newHistogram(output, slices.Min(head), slices.Max(head))
	h.Part = len(chosen.Outputs) > 1
	for _, x := range head {
		add(h, x, 1)
	}
	return h
}

func newHistogram(output string, least, greatest float64) *api.Histogram {
	bins := 1
	if width := greatest - least; width > 0 && width <= math.MaxFloat64 {
		bins = 40
	}
	return &api.Histogram{Output: output, Min: least, Max: greatest, Counts: make([]int, bins)}
}

func add(h *api.Histogram, x float64, count uint64) {
	bin := 0
	if bins := len(h.Counts); bins > 1 {
		bin = min(int((x-h.Min)/(h.Max-h.Min)*float64(bins)), bins-1)
	}
	h.Counts[bin] += int(count)
}
