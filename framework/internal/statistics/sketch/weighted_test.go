package sketch

import (
	"bytes"
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// entries have values of both signs, and weights whose logarithms have a spread.
func entries(count int, spread float64) (all []entry) {
	r := rand.New(rand.NewPCG(1, uint64(count)))
	for range count {
		all = append(all, entry{r.IntN(WeightedSections), r.ExpFloat64() - 0.5, math.Exp(spread * r.NormFloat64())})
	}
	return all
}

func weighted(g Grain, all []entry) *Weighted {
	w := NewWeighted(g)
	for _, e := range all {
		w.Add(e.section, e.x, e.weight)
	}
	return w
}

func TestAMassKeepsItsWeight(t *testing.T) {
	for _, weight := range []float64{1, 3, 0.1, 1 << 19, 1 << 20, 1e-300, 1e300, math.MaxFloat64, 0x1p-1022} {
		if m := massOf(weight); !(m.weight() <= weight && m.weight() >= weight*(1-0x1p-40)) || m.place > lastPlace {
			t.Errorf("%v becomes %v", weight, m.weight())
		}
	}
}

func TestWeightedBitsSurviveAnySplit(t *testing.T) {
	for _, spread := range []float64{0, 1, 30} {
		all := entries(120_000, spread)
		whole := weighted(0, all)
		whole.Settle()
		slices.Reverse(all)
		merged := NewWeighted(0)
		for part := range slices.Chunk(all, 17_001) {
			if err := merged.Merge(weighted(merged.Grain(), part).Encode()); err != nil {
				t.Fatal(err)
			}
		}
		merged.Settle()
		if !bytes.Equal(merged.Encode(), whole.Encode()) || len(whole.fine.keys) > Buckets || len(whole.coarse.keys) > sectionBuckets {
			t.Errorf("with a spread of %v the parts differ from the whole, or it is too large", spread)
		}
	}
}

func TestAPoolAgreesWithItsValues(t *testing.T) {
	for count, tolerance := range map[int]float64{1000: 1e-11, 200_000: 1e-3} {
		all := entries(count, 1)
		pool := weighted(0, all).Pool()
		slices.SortFunc(all, func(a, b entry) int { return cmp.Compare(b.x, a.x) })
		tail := pool.Weight() / 20
		var quantile, shortfall float64
		for left := tail; left >= 0; left, all = left-all[0].weight, all[1:] {
			quantile, shortfall = all[0].x, shortfall+all[0].x*min(left, all[0].weight)/tail
		}
		q, _ := pool.Quantile(tail, 0)
		for want, got := range map[float64]Figure{quantile: q, shortfall: pool.Shortfall(tail)} {
			if math.Abs(got.Value-want) > got.Blur+1e-11*want || got.Blur > tolerance*want {
				t.Errorf("of %d values: %+v, want %v", count, got, want)
			}
		}
	}
}

func TestDamagedWeightedSketchesAreRefusedOrReadable(t *testing.T) {
	data := weighted(0, entries(5, 1)).Encode()
	for i := range data {
		if _, err := CheckWeighted(data[:i]); err == nil {
			t.Errorf("%d of %d bytes pass", i, len(data))
		}
		for _, flip := range []byte{1, 0x40, 0x80} {
			damaged := slices.Clone(data)
			damaged[i] ^= flip
			if w := NewWeighted(0); w.Merge(damaged) == nil {
				p := w.Pool()
				p.Quantile(p.Weight()/2, p.Weight()/4)
				p.Around(p.Weight() / 2)
			}
		}
	}
}

// BenchmarkWeighted times a value of a batch, which has replications of 100 values.
func BenchmarkWeighted(b *testing.B) {
	all, whole := entries(1<<20, 0), NewWeighted(0)
	for i := range all {
		all[i].section = i / 100 % WeightedSections
	}
	for b.Loop() {
		if err := whole.Merge(weighted(whole.Grain(), all).Encode()); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(all)), "ns/value")
}
