package sobol_test

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/rngapi/sobol"
)

func newSet(t *testing.T, dimensions int) sobol.Set {
	t.Helper()
	set, err := sobol.New(dimensions)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

func point(t *testing.T, set sobol.Set, index uint64) []float64 {
	t.Helper()
	x := make([]float64, set.Dimensions())
	if err := set.Point(index, x); err != nil {
		t.Fatal(err)
	}
	return x
}

func TestUnscrambledPointsAreSciPys(t *testing.T) {
	text, err := os.ReadFile("testdata/scipy.txt")
	if err != nil || len(text) == 0 {
		t.Fatal("no reference points: ", err)
	}
	for line := range strings.Lines(string(text)) {
		var dimensions int
		var index uint64
		var want string
		if _, err := fmt.Sscan(line, &dimensions, &index, &want); err != nil {
			t.Fatal(err)
		}
		data, _ := binary.Append(nil, binary.BigEndian, point(t, newSet(t, dimensions), index))
		if fmt.Sprintf("%x", sha256.Sum256(data)) != want {
			t.Errorf("point %d in %d dimensions is not SciPy's", index, dimensions)
		}
	}
}

func TestScrambledPointsAreFrozen(t *testing.T) {
	want := []float64{0.46828305919189006, 0.8938775901915506, 0.9362969630165026}
	set := newSet(t, 3).Scrambled(42, 1)
	if got := point(t, set, 5); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if low, high := set.Coordinate(73, 2), set.Coordinate(137, 2); low != 0.002583022811450064 || high != 0.9992842146893963 {
		t.Errorf("near the ends: got %v and %v", low, high)
	}
}

func TestScramblingKeepsOnePointInEachBox(t *testing.T) {
	const m = 10
	set := newSet(t, sobol.MaxDimensions).Scrambled(1, 2)
	for _, first := range []uint32{0, 1 << 30, 1<<32 - 1<<m} {
		check := func(what string, box func(index uint32) int) {
			var seen [1 << m]bool
			for i := range uint32(1 << m) {
				seen[box(first+i)] = true
			}
			if slices.Contains(seen[:], false) {
				t.Errorf("from point %d, %s has an empty box", first, what)
			}
		}
		for _, d := range []int{2, 100, sobol.MaxDimensions - 1} {
			check(fmt.Sprint("dimension ", d), func(i uint32) int { return int(set.Coordinate(i, d) * (1 << m)) })
		}
		for k := range m + 1 {
			check("the first two dimensions", func(i uint32) int {
				return int(math.Ldexp(set.Coordinate(i, 0), k))<<(m-k) | int(math.Ldexp(set.Coordinate(i, 1), m-k))
			})
		}
	}
}

func TestLatePointsDoNotRepeatEarlyOnes(t *testing.T) {
	set, seen := newSet(t, 2), map[float64]bool{}
	for _, index := range []uint64{5, 1<<30 + 5, 1<<31 + 5, 3<<30 + 5, sobol.MaxPoints - 1} {
		seen[point(t, set, index)[1]] = true
	}
	if len(seen) != 5 {
		t.Errorf("five points have the coordinates %v", seen)
	}
}

func TestEverySeedAndScramblingMovesEveryDimension(t *testing.T) {
	set := newSet(t, sobol.MaxDimensions)
	points := [][]float64{point(t, set, 0)}
	for _, choice := range [][2]uint64{{0, 0}, {0, 1}, {1, 0}, {1 << 32, 0}, {0, 1 << 32}} {
		x := point(t, set.Scrambled(choice[0], choice[1]), 0)
		for _, other := range points {
			for d := range x {
				if x[d] == other[d] {
					t.Fatalf("seed and scrambling %v leave dimension %d at %v", choice, d, x[d])
				}
			}
		}
		points = append(points, x)
	}
}

func TestOnePointIsUniformOverScramblings(t *testing.T) {
	const side, each = 16, 200
	set := newSet(t, 40)
	for _, pair := range [][2]int{{0, 1}, {1, 2}, {7, 39}} {
		var counts [side * side]float64
		for number := range uint64(len(counts) * each) {
			s := set.Scrambled(3, number)
			counts[int(s.Coordinate(0, pair[0])*side)*side+int(s.Coordinate(0, pair[1])*side)]++
		}
		chiSquare := 0.0
		for _, count := range counts {
			chiSquare += (count - each) * (count - each) / each
		}
		if math.Abs(chiSquare-255) > 4*math.Sqrt(2*255) {
			t.Errorf("dimensions %v have a chi-square of %v on 255 degrees", pair, chiSquare)
		}
	}
}

func TestScrambledCoordinatesStayInsideAsFloats(t *testing.T) {
	// The first 2^23 points reach every cell of a float, the outermost too.
	set, low, high := newSet(t, 1).Scrambled(1, 0), float32(1), float32(0)
	for i := range uint32(1 << 23) {
		x := set.Coordinate32(i, 0)
		low, high = min(low, x), max(high, x)
	}
	if low != 0x1p-24 || high != 1-0x1p-24 {
		t.Errorf("coordinates run from %v to %v", low, high)
	}
}

func TestLimitsAreRefused(t *testing.T) {
	failure := func(_ sobol.Set, err error) error { return err }
	for want, err := range map[string]error{
		"21201 dimensions, not 21202": failure(sobol.New(sobol.MaxDimensions + 1)),
		"21201 dimensions, not 0":     failure(sobol.New(0)),
		"no point 4294967296":         newSet(t, 2).Point(sobol.MaxPoints, nil),
		"3 coordinates of a point":    newSet(t, 2).Point(0, make([]float64, 3)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}

func Example() {
	points, _ := sobol.New(2)
	for scrambling := range uint64(3) {
		set, sum := points.Scrambled(42, scrambling), 0.0
		for i := range uint32(1 << 14) {
			sum += set.Coordinate(i, 0) * set.Coordinate(i, 1)
		}
		fmt.Printf("%.5f\n", sum/(1<<14))
	}
	// Output:
	// 0.25000
	// 0.25000
	// 0.25000
}
