package classic

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSplitting(t *testing.T) {
	for name, distance := range map[string]*big.Int{
		"dcmt:7": new(big.Int).Add(new(big.Int).Lsh(big.NewInt(3), 128), new(big.Int).Lsh(big.NewInt(5), 64)),
		"randu":  big.NewInt((3*32 + 5) * (1<<19 - 1)),
		"minstd": big.NewInt((3*32 + 5) * (1<<21 - 1)),
	} {
		s := open(t, name, Options{})
		advance(t, s, distance)
		if !slices.Equal(s.State(), open(t, name, Options{Stream: 3, Substream: 5}).State()) {
			t.Errorf("%s: stream 3, substream 5 is not %v draws on", name, distance)
		}
	}
}

func TestLeapfrogDealsDrawsInTurn(t *testing.T) {
	for _, name := range samples() {
		s := open(t, name, Options{})
		all := outputs(s.Clone(), 600)
		for worker := range 3 {
			share, err := s.Leapfrog(worker, 3)
			if err != nil {
				t.Fatal(err)
			}
			half, err := share.Leapfrog(1, 2)
			if err != nil {
				t.Fatal(err)
			}
			advance(t, half, big.NewInt(10))
			if got := half.Next(); got != all[worker+3*(1+2*10)] {
				t.Errorf("%s: a share of worker %d's share gives %d", name, worker, got)
			}
			for i, z := range outputs(share, 200) {
				if z != all[worker+3*i] {
					t.Fatalf("%s: draw %d of worker %d is %d", name, i, worker, z)
				}
			}
		}
		for _, bad := range [][2]int{{3, 3}, {-1, 3}, {0, 0}, {0, maxWorkers + 1}} {
			if _, err := s.Leapfrog(bad[0], bad[1]); err == nil {
				t.Errorf("%s: accepted worker %d of %d", name, bad[0], bad[1])
			}
		}
	}
}

func TestRandomSpacingOverlapsAsOftenAsStated(t *testing.T) {
	const trials, n, length = 2000, 5, 100
	s, source := open(t, "lcg:5,0,2^14", Options{}), rand.NewPCG(3, 4) // a cycle of a quarter of the values
	overlaps := 0.0
	for range trials {
		var all []uint64
		for range n {
			all = append(all, outputs(s.RandomlySpaced(source), length)...)
		}
		slices.Sort(all)
		if len(slices.Compact(all)) < n*length {
			overlaps++
		}
	}
	p := OverlapProbability(s.Period(), n, length)
	if math.Abs(overlaps/trials-p) > 4*math.Sqrt(p*(1-p)/trials) {
		t.Errorf("%v of the trials overlapped, against a stated %v", overlaps/trials, p)
	}

	mt := open(t, "mt19937", Options{})
	if slices.Equal(outputs(mt.RandomlySpaced(source), 2), outputs(mt.RandomlySpaced(source), 2)) {
		t.Error("two randomly spaced twisters agree")
	}
}

func TestOverlapProbabilityAtTheEdges(t *testing.T) {
	for _, c := range []struct {
		periodBits int
		n, length  uint64
		want       float64
	}{{10, 1, 5000, 0}, {10, 2, 512, 1}, {10, 2, 256, 0.5}, {521, 2, 1 << 20, 0x1p-500}, {19937, 1 << 60, 1 << 60, 0}} {
		if got := OverlapProbability(powerOfTwo(c.periodBits), c.n, c.length); !(math.Abs(got-c.want) <= 1e-15*c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
