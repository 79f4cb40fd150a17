package parse

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	numbers = map[string]float64{
		"12": 12, " -0.5 ": -0.5, ".5": 0.5, "5.": 5, "1E6": 1e6, "1_000": 1000, "2^20": 1 << 20, "010": 10, "5e-324": 5e-324,
	}
	notNumbers = []string{"", "nan", "inf", "1e999", "1e-999", "0x10", "1/2", "1__0", "1,5", "1 000", "2^-1", "999^999", "1e99999"}

	lists = map[string][]float64{
		"80,90": {80, 90}, "1, 5..7": {1, 5, 6, 7}, "90..101:5": {90, 95, 100}, "3..1:-1": {3, 2, 1},
		"0.1..0.3:0.1": {0.1, 0.2, 0.3}, "-1..1": {-1, 0, 1}, "2..2": {2}, "1,0,0.5": {1, 0, 0.5},
	}
	notLists = map[string]string{
		"1,": "not a finite number", "1..": "not a finite number", "5..1": "empty", "1..2:0": "step of 0", "0.1..0.5": "give a step",
		"1..11": "more than 10", "1..6,1..5": "more than 10", "0..1e300": "more than 10",
		"1,000": "comma within a number", "0,05": "comma within a number", "0...5:0.1": "three dots",
	}
)

func TestNumber(t *testing.T) {
	for text, want := range numbers {
		if got, err := Number(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range notNumbers {
		if got, err := Number(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range lists {
		if got, err := Numbers(text, 10); !slices.Equal(got, want) || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for text, want := range notLists {
		if _, err := Numbers(text, 10); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestCount(t *testing.T) {
	for text, want := range map[string]uint64{
		"0": 0, "1e6": 1e6, "1_000_000": 1e6, "2^20": 1 << 20, "1.5e3": 1500, "18446744073709551615": math.MaxUint64,
	} {
		if got, err := Count(text); got != want || err != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	for _, text := range append([]string{"-1", "1.5", "2^64"}, notNumbers...) {
		if got, err := Count(text); err == nil {
			t.Errorf("%q: got %v", text, got)
		}
	}
}

func TestShareAndConfidence(t *testing.T) {
	if x, percent, err := Share("0.1 %"); x != 0.001 || !percent || err != nil {
		t.Error(x, percent, err)
	}
	for text, want := range map[string]float64{"0.99": 0.99, "99": 0.99, "99.9%": 0.999, "0": 0, "1": 0, "5": 0, "100%": 0, "nan": 0} {
		if got, err := Confidence(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestSeed(t *testing.T) {
	// The last is the start of `printf -- -1 | sha256sum`.
	for text, want := range map[string]uint64{"0": 0, "1e3": 1000, "2^63": 1 << 63, "-1": 0x1bad6b8cf97131fc} {
		if got, picked, err := Seed(text); got != want || picked || err != nil {
			t.Errorf("%q: got %#x, %v, %v", text, got, picked, err)
		}
	}
	first, picked, err := Seed(" Random")
	if second, _, _ := Seed("random"); !picked || err != nil || first == second || first >= 1<<53 {
		t.Error(first, second, picked, err)
	}
	if _, _, err := Seed("1.5"); err == nil {
		t.Error("1.5 is taken as a seed")
	}
}

func addSeeds(f *testing.F) {
	for text := range numbers {
		f.Add(text)
	}
	for text := range lists {
		f.Add(text)
	}
	for text := range notLists {
		f.Add(text)
	}
	for _, text := range append([]string{"99.9%", "random", "2^64"}, notNumbers...) {
		f.Add(text)
	}
}

func FuzzNumber(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		if level, err := Confidence(text); err == nil && !(level > 0 && level < 1) {
			t.Errorf("the confidence is %v", level)
		}
		x, err := Number(text)
		if err != nil {
			return
		}
		if want, err := strconv.ParseFloat(text, 64); err == nil && x != want {
			t.Errorf("got %v, but strconv reads %v", x, want)
		}
		if again, err := Number(Format(x)); again != x || err != nil {
			t.Errorf("%v is read back as %v, %v", x, again, err)
		}
	})
}

func FuzzNumbers(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		values, err := Numbers(text, 100)
		if err == nil && (len(values) == 0 || len(values) > 100 || slices.ContainsFunc(values, func(x float64) bool { return x-x != 0 })) {
			t.Errorf("got %v", values)
		}
	})
}

func FuzzCountAndSeed(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, text string) {
		seed, _, seedErr := Seed(text)
		count, err := Count(text)
		if err != nil {
			return
		}
		if x, _ := Number(text); x != float64(count) || seed != count || seedErr != nil {
			t.Errorf("the count is %v, the number %v, the seed %v (%v)", count, x, seed, seedErr)
		}
	})
}
