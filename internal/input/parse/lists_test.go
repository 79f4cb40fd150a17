package parse

import (
	"math"
	"testing"
)

// FuzzTheQuickWayAgrees holds plain to the exact reading, on which stored digests rest.
func FuzzTheQuickWayAgrees(f *testing.F) {
	for _, text := range []string{"0", "-0", "0.1", " 1e308", "1e309", "5e-324", "2e-324", "1e0001", "1.", ".5", "+.5e-1", "1..2", "9007199254740993"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		quick, ok := plain(text)
		if exact, err := Number(text); ok && (err != nil || math.Float64bits(quick) != math.Float64bits(exact)) {
			t.Errorf("%q is %v, but exactly %v, %v", text, quick, exact, err)
		}
	})
}

func TestListsReadBack(t *testing.T) {
	for text, want := range map[string]string{
		"[]": "[]", "[3 x 0.2, 1]": "[0.2,0.2,0.2,1]", "[[2 x 1], [2 x -1]]": "[[1,1],[-1,-1]]", " [ 1, 2.5, ] ": "[1,2.5]", "[1..3, 2^3]": "[1,2,3,8]", "[[1, 2],\n [3, 1e-7]]": "[[1,2],[3,1e-07]]", "[[1..2] [3, 4],]": "[[1,2],[3,4]]",
	} {
		numbers, shape, err := List(text, 4)
		if got := FormatList(numbers, append(shape, 0, 0)[1]); err != nil || got != want {
			t.Errorf("%q: %s, %v", text, got, err)
		}
	}
	for _, text := range []string{"[", "[[1]", "[1]]", "[1, [2]]", "[[1], 2]", "[[1], []]", "[1,,2]", "[5 x 1]", "[0 x 1]", "[1.5 x 2]", "[2 x ]", "[9999999999999 x 1]", "[[1, 2, 3], [4, 5, 6]]"} {
		if numbers, _, err := List(text, 4); err == nil {
			t.Errorf("%q: %v", text, numbers)
		}
	}
}
