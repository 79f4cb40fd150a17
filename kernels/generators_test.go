package kernels_test

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/rngapi"
)

// One program that uses every kind of draw, with lanes that drift apart.
const everyDraw = `
	real sum = uniform(s);
	for (int i = 0; i < (int)args[0]; i++) {
		real u = uniform(s);
		mask low = to_mask(u < 0.4);
		sum += u + choose(low, uniform_if(s, low), 0);
		sum += to_real(uniform_integer(s, -3, 100));
		sum += to_real(uniform_integer(s, -2147483647, 2147483000)) * 0x1p-20;
		sum += choose(chance_if(s, !low, 0.3), 1, 0) + choose(chance(s, 1), 2, 0) + choose(chance(s, 0), 4, 0);
	}
	next_substream(s);
	sum += uniform(s);
	rewind_substream(s);
	sum += uniform(s);
	rewind_stream(s);
	return sum + uniform(s);`

func everyDrawInGo(s rngapi.Stream, rounds int) float64 {
	sum := s.Uniform()
	for range rounds {
		u, extra, hits := s.Uniform(), 0.0, 2.0
		if u < 0.4 {
			extra = s.Uniform()
		}
		sum += u + extra
		sum += float64(s.Int(-3, 100))
		sum += float64(float64(s.Int(-2147483647, 2147483000)) * 0x1p-20)
		if u >= 0.4 && s.Uniform() < 0.3 {
			hits++
		}
		s.Uniform()
		s.Uniform()
		sum += hits
	}
	s.NextSubstream()
	sum += s.Uniform()
	s.RewindSubstream()
	sum += s.Uniform()
	s.Rewind()
	return sum + s.Uniform()
}

func checkEveryDraw(t *testing.T, d *device.Device, g rngapi.Generator, lanes, points, rounds int) {
	t.Helper()
	start := g.Seed(7)
	f := probe.Function{Body: everyDraw, Args: []float64{float64(rounds)}, Start: &start, Lanes: lanes}
	got, err := probe.Map(t.Context(), d, f, make([]float64, points))
	if err != nil {
		t.Fatal(err)
	}
	next := g.Jump(0, 1)
	for i := range got {
		if want := everyDrawInGo(start.Stream(), rounds); got[i] != want {
			t.Fatalf("%v, %d lanes, substream %d: %v, want %v", g, lanes, i, got[i], want)
		}
		start = next.Apply(start)
	}
}

func TestStreamsMatchGo(t *testing.T) {
	d := devicetest.Open(t)
	for _, g := range rngapi.Generators() {
		for _, lanes := range []int{1, 16} {
			checkEveryDraw(t, d, g, lanes, 1001, 300)
		}
	}
}

func TestStreamsUnderOclgrind(t *testing.T) {
	d := devicetest.Oclgrind(t)
	for _, g := range rngapi.Generators() {
		checkEveryDraw(t, d, g, 4, 6, 3)
	}
}

func TestSinglePrecisionFollowsTheSameSequence(t *testing.T) {
	d := devicetest.Rusticl(t)
	for _, g := range rngapi.Generators() {
		start := g.Seed(7)
		f := probe.Function{Body: "for (int i = 0; i < 50; i++) uniform(s); return uniform(s);", Start: &start, Single: true, Lanes: 4}
		got, err := probe.Map(t.Context(), d, f, make([]float64, 100))
		if err != nil {
			t.Fatal(err)
		}
		for i := range got {
			s := g.Jump(0, int64(i)).Apply(start).Stream()
			for range 50 {
				s.Uniform()
			}
			if want := s.Uniform(); math.Abs(got[i]-want) > 0x1p-22 {
				t.Fatalf("%v, substream %d: %v, want %v", g, i, got[i], want)
			}
		}
	}
}

// States whose next outputs lie at the ends of the range or of the reductions.
func TestExtremeStates(t *testing.T) {
	d := devicetest.Open(t)
	const m1, m2, n1, n2 = 4294967087, 4294944443, 1<<31 - 1, 1<<31 - 21069
	for g, states := range map[rngapi.Generator][][]uint32{
		rngapi.MRG32k3a: {{0, 0, 1, 0, 1, 0}, {0, m1 - 1, 0, 0, 0, m2 - 1}, {m1 - 1, 0, 0, m2 - 1, 0, 0}, {m1 - 1, m1 - 1, m1 - 1, m2 - 1, m2 - 1, m2 - 1}},
		rngapi.MRG31k3p: {{1, 0, 0, 0, 1, 0}, {n1 - 1, n1 - 1, n1 - 1, n2 - 1, n2 - 1, n2 - 1}, {0, 0, n1 - 1, 65535 + 1, 0, n2 - 1}, {1, 1, 1, 21068, 0, n2 - 1}},
	} {
		for _, words := range states {
			start, err := g.NewState(words...)
			if err != nil {
				t.Fatal(err)
			}
			for _, single := range []bool{false, true} {
				got, err := probe.Map(t.Context(), d, probe.Function{Body: "return uniform(s);", Start: &start, Single: single, Lanes: 2}, []float64{0})
				if err != nil {
					t.Fatal(err)
				}
				s := start.Stream()
				want := s.Uniform()
				if got[0] <= 0 || got[0] >= 1 || !single && got[0] != want || math.Abs(got[0]-want) > 0x1p-22 {
					t.Errorf("%v from %v, single %v: %v, want %v", g, words, single, got[0], want)
				}
			}
		}
	}
}
