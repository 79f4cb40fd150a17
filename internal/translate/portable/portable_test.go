package portable

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

func points() []float64 {
	all := []float64{0, 0.5, 1, 2, 3, 2.5, 10, 22, 1e-300, 1e-9, 64, 1000, 1e8, math.Inf(1), math.NaN()}
	random := rand.New(rand.NewPCG(3, 4))
	for range 100 {
		all = append(all, math.Exp(5*random.Float64()-3))
	}
	for _, x := range all {
		all = append(all, -x)
	}
	return all
}

func near(got, want, tolerance float64) bool {
	if got == want || got != got || want != want {
		return got == want && math.Signbit(got) == math.Signbit(want) || got != got && want != want
	}
	return math.Abs(got/want-1) <= tolerance
}

func TestFunctionsOfOneNumberAgreeWithGo(t *testing.T) {
	first := func(f func(float64) (float64, float64)) func(float64) float64 {
		return func(x float64) float64 { a, b := f(x); return a + 2*b }
	}
	for name, f := range map[string]struct {
		ours, theirs func(float64) float64
		tolerance    float64
	}{
		"Exp2": {Exp2, math.Exp2, 2e-15}, "Log2": {Log2, math.Log2, 5e-14}, "Log10": {Log10, math.Log10, 1e-15}, "Cbrt": {Cbrt, math.Cbrt, 1e-15},
		"Sinh": {Sinh, math.Sinh, 1e-15}, "Cosh": {Cosh, math.Cosh, 1e-15}, "Tanh": {Tanh, math.Tanh, 1e-15},
		"Asinh": {Asinh, math.Asinh, 1e-15}, "Acosh": {Acosh, math.Acosh, 1e-15}, "Atanh": {Atanh, math.Atanh, 1e-15},
		"Erf": {Erf, math.Erf, 2e-15}, "Erfc": {Erfc, math.Erfc, 2e-13}, "Gamma": {Gamma, math.Gamma, 2e-13},
		"Erfinv": {Erfinv, math.Erfinv, 1e-13}, "Erfcinv": {Erfcinv, math.Erfcinv, 1e-13},
		"Sin": {Sin, math.Sin, 1e-15}, "Tan": {Tan, math.Tan, 2e-15}, "Atan": {Atan, math.Atan, 1e-15},
		"Asin": {Asin, math.Asin, 2e-15}, "Acos": {Acos, math.Acos, 1e-14},
		"Round": {Round, math.Round, 0}, "Modf": {first(Modf), first(math.Modf), 0},
	} {
		for _, x := range points() {
			if got, want := f.ours(x), f.theirs(x); !near(got, want, f.tolerance) {
				t.Errorf("%s(%v) = %v, want %v", name, x, got, want)
			}
		}
	}
	for _, x := range points() {
		got, sign := Lgamma(x)
		if want, wantSign := math.Lgamma(x); !near(got, want, 1e-14) && !(math.Abs(got-want) < 2e-14) || sign != wantSign {
			t.Errorf("Lgamma(%v) = %v, %d, want %v, %d", x, got, sign, want, wantSign)
		}
	}
}

func TestFunctionsOfTwoNumbersAgreeWithGo(t *testing.T) {
	for name, f := range map[string]struct {
		ours, theirs func(x, y float64) float64
		tolerance    float64
	}{
		"Pow": {Pow, math.Pow, 2e-13}, "Hypot": {Hypot, math.Hypot, 1e-15}, "Atan2": {Atan2, math.Atan2, 1e-15},
		"Mod": {Mod, math.Mod, 0}, "Max": {Max, math.Max, 0}, "Min": {Min, math.Min, 0}, "Dim": {Dim, math.Dim, 0},
	} {
		for _, x := range points() {
			for _, y := range points() {
				if got, want := f.ours(x, y), f.theirs(x, y); !near(got, want, f.tolerance) {
					t.Errorf("%s(%v, %v) = %v, want %v", name, x, y, got, want)
				}
			}
		}
	}
}

func TestWhatShouldBeExactIs(t *testing.T) {
	if got := []float64{Pow(2, -1074), Pow(3, 20), Pow10(15), Pow10(-2), Log2(1 << 29), Log10(1000), Cbrt(27), Gamma(11)}; !slices.Equal(got,
		[]float64{0x1p-1074, 3486784401, 1e15, 0.01, 29, 3, 3, 3628800}) {
		t.Error(got)
	}
}

func TestTheOthersAgreeWithGo(t *testing.T) {
	ours, theirs := rngapi.MRG32k3a.DefaultState().Stream(), rngapi.MRG32k3a.DefaultState().Stream()
	for length := 1; length < 12; length++ {
		a, b, x, y := make([]int, length), make([]int, length), make([]float64, length), make([]float64, length)
		streamFillInt(&ours, a, 0, 6)
		streamFill(&ours, x)
		theirs.FillInt(b, 0, 6)
		theirs.Fill(y)
		word, half := uint(x[0]*1e18), uint32(a[0])<<length
		same := slices.Equal(a, b) && slicesMax(x) == slices.Max(y) && slicesMin(x) == slices.Min(y) && cmpOr(a...) == cmp.Or(b...) &&
			slicesIndex(a, 3) == slices.Index(b, 3) && slicesContains(a, 2) == slices.Contains(b, 2) &&
			bitsLen(word) == bits.Len(word) && bitsOnesCount(word) == bits.OnesCount(word) &&
			bitsOnesCount32(half) == bits.OnesCount32(half) && bitsTrailingZeros(word) == bits.TrailingZeros(word) &&
			bitsTrailingZeros32(half) == bits.TrailingZeros32(half) && bitsRotateLeft32(half, a[0]-3) == bits.RotateLeft32(half, a[0]-3) &&
			bitsRotateLeft(word, a[0]-3) == bits.RotateLeft(word, a[0]-3)
		sortInts(a)
		sortFloat64s(x)
		slices.Sort(b)
		slices.Sort(y)
		at, found := slicesBinarySearch(a, 3)
		if want, wantFound := slices.BinarySearch(b, 3); !same || !slices.Equal(a, b) || !slices.Equal(x, y) || at != want || found != wantFound ||
			sortSearchFloat64s(x, 0.5) != sort.SearchFloat64s(y, 0.5) {
			t.Errorf("they differ on %v and %v", b, y)
		}
	}
}

func TestTheFunctionsOfSlicesAgreeWithGo(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	byTens, large := func(a, b int) int { return cmpCompare(a/10, b/10) }, func(x int) bool { return x > 25 }
	for length := 1; length < 30; length++ {
		a := random.Perm(30)[:length]
		b, from := slices.Clone(a), random.IntN(length)
		same := slicesEqual(slicesClone(a), b) && !slicesEqual(a, b[1:]) && byTens(a[0], 15) == cmp.Compare(a[0]/10, 1) &&
			slicesMinFunc(a, byTens) == slices.MinFunc(b, byTens) && slicesMaxFunc(a, byTens) == slices.MaxFunc(b, byTens) &&
			slicesIndexFunc(a, large) == slices.IndexFunc(b, large) && slicesContainsFunc(a, large) == slices.ContainsFunc(b, large)
		slicesReverse(a)
		slices.Reverse(b)
		slicesSortStableFunc(a, byTens)
		slices.SortStableFunc(b, byTens)
		to := from + random.IntN(length-from+1)
		if !slices.Equal(slicesDelete(a, from, to), slices.Delete(b, from, to)) || !same || !slices.Equal(a, b) {
			t.Errorf("%v, want %v", a, b)
		}
	}
}

func TestTheDrawsHaveTheBitsAndThePanicsOfPackageDraw(t *testing.T) {
	type sampler func(s *rngapi.Stream, a, b float64) float64
	outcome := func(f sampler, a, b float64) (x float64) {
		defer func() {
			if recover() != nil {
				x = -12345
			}
		}()
		s := rngapi.MRG32k3a.Seed(math.Float64bits(a)).Stream()
		return f(&s, a, b)
	}
	for name, pair := range map[string][2]sampler{
		"normal": {drawNormal, draw.Normal}, "lognormal": {drawLognormal, draw.Lognormal}, "weibull": {drawWeibull, draw.Weibull},
		"exponential": {
			func(s *rngapi.Stream, a, _ float64) float64 { return drawExponential(s, a) },
			func(s *rngapi.Stream, a, _ float64) float64 { return draw.Exponential(s, a) },
		},
	} {
		for _, a := range points() {
			for _, b := range append(points()[:16], -1) {
				if got, want := outcome(pair[0], a, b), outcome(pair[1], a, b); !near(got, want, 0) {
					t.Fatalf("%s(%v, %v) = %v, want %v", name, a, b, got, want)
				}
			}
		}
	}
}
