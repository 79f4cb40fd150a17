package sketch

import (
	"bytes"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func draw(n int, law func(*rand.Rand) float64) []float64 {
	random, values := rand.New(rand.NewPCG(3, 4)), make([]float64, n)
	for i := range values {
		values[i] = law(random)
	}
	return values
}

func of(values []float64) *Sketch {
	s := New(true)
	s.Add(values)
	return s
}

var laws = map[string]func(*rand.Rand) float64{
	"normal":          (*rand.Rand).NormFloat64,
	"far from 0":      func(r *rand.Rand) float64 { return -1e9 + r.Float64() },
	"of any size":     func(r *rand.Rand) float64 { return math.Ldexp(r.Float64()-0.5, r.IntN(2000)-1060) },
	"with a big atom": func(r *rand.Rand) float64 { return min(r.ExpFloat64(), 0.7) },
}

func TestOrderAndSplitChangeNothing(t *testing.T) {
	for name, law := range laws {
		values := draw(120_000, law)
		merged := New(true)
		for _, part := range [][]float64{values[1600:], values[:16], values[16:1600]} {
			stored, err := Decode(of(part).Encode(), true, uint64(len(part)))
			if err != nil {
				t.Fatal(name, err)
			}
			merged.Merge(stored)
		}
		if !bytes.Equal(merged.Encode(), of(values).Encode()) || len(merged.keys) > Buckets {
			t.Errorf("%s: the parts give another sketch, of %d buckets", name, len(merged.keys))
		}
	}
}

func TestHasteChangesNothing(t *testing.T) {
	laws := maps.Clone(laws)
	laws["with both zeros"] = func(r *rand.Rand) float64 { return r.NormFloat64() * float64(r.IntN(2)) }
	for name, law := range laws {
		values := draw(400_000, law) // enough for an atom to fill its cell
		plain, hasty, other := New(false), New(false), New(false)
		plain.Add(values)
		hasty.Hasten()
		other.Hasten()
		hasty.Add(values[:80_000])
		hasty.Sample()
		hasty.Add(values[80_000:96_000])
		other.Add(values[96_000:384_000])
		hasty.Merge(other)
		hasty.Add(values[384_000:])
		if !bytes.Equal(hasty.Encode(), plain.Encode()) || (hasty.cache == nil) != (name == "far from 0") {
			t.Errorf("%s: another sketch, or no cache, at a shift of %d", name, hasty.shift)
		}
	}
}

func TestBlurBoundsTheError(t *testing.T) {
	const n = 120_000
	for name, law := range laws {
		values := draw(n, law)
		sample := of(values).Sample()
		slices.Sort(values)
		for _, rank := range []int{120, 8400, n / 2, n - 120} {
			level := float64(rank) / n
			q, es := sample.Quantile(level, 1.96), sample.Shortfall(level)
			if math.Abs(q.Value-values[rank-1]) > q.Blur || math.Abs(es.Value-stat.Mean(values[rank:], nil)) > es.Blur+1e-11*math.Abs(es.Value) {
				t.Errorf("%s at %v: %+v and %+v, want %v and %v", name, level, q, es, values[rank-1], stat.Mean(values[rank:], nil))
			}
			if name != "of any size" && q.Blur > 1e-3*(values[n-1]-values[0]) {
				t.Errorf("%s at %v: a blur of %v", name, level, q.Blur)
			}
		}
	}
}

// Small whole numbers keep buckets of their own, even when other values force the sketch to coarsen.
func TestWholeNumbersStayExact(t *testing.T) {
	values := draw(3_000_000, func(r *rand.Rand) float64 {
		if r.IntN(40) == 0 {
			return 100 * r.ExpFloat64()
		}
		return float64(r.IntN(2) * 7) // over 2^16 in each section
	})
	s := of(values)
	sample := s.Sample()
	if q := sample.Quantile(0.9, 1.96); s.shift == 0 || q.Value != 7 || q.Interval != [2]float64{7, 7} || sample.n != uint64(len(values)) {
		t.Errorf("shift %d, n %d: %+v", s.shift, sample.n, q)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(of(draw(40, laws["normal"])).Encode())
	f.Add(of(draw(39, laws["normal"])).Encode())
	f.Add([]byte{16, 60, 0, 0, 1, 1, 40})
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Decode(data, true, 40)
		if err != nil {
			return
		}
		sample := s.Sample()
		for _, rest := range append(s.Jackknife(sample), sample) {
			if q := rest.Quantile(0.5, 1.96); !(q.Interval[0] <= q.Interval[1]) || sample.n != 40 {
				t.Errorf("%+v of %d values", q, sample.n)
			}
		}
	})
}

// The values are like an option's payoffs, and come in blocks as in a run.
func BenchmarkAdd(b *testing.B) {
	values := draw(1<<20, func(r *rand.Rand) float64 { return max(100*math.Exp(0.3*r.NormFloat64())-100, 0) })
	s := New(false)
	s.Hasten()
	for b.Loop() {
		for block := range slices.Chunk(values, 256) {
			s.Add(block)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(values)), "ns/value")
}
