package sampling

import "testing"

func TestPartsCountTheirReplications(t *testing.T) {
	for _, p := range []Parts{{1, 8}, {3, 0}, {5, 4}, {16, 8}} {
		counts := make([]uint64, p.Count)
		for n := range uint64(9000) {
			for part, want := range counts {
				if got := p.Among(n, part); got != want {
					t.Fatalf("%+v: part %d has %d of the first %d, want %d", p, part, got, n, want)
				}
			}
			counts[n>>p.RunBits%p.Count]++
		}
	}
}
