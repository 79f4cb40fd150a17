package layout

import (
	"testing"

	"github.com/tirage-sim/tirage/rngapi"
)

func TestNoTwoReplicationsShareASubstream(t *testing.T) {
	g := rngapi.MRG31k3p
	run := Run{Origin: g.DefaultState(), N: 11, Roles: 3, Configs: 2, Independent: true, First: 5, End: g.Streams()}
	for _, name := range []string{"substreams", "blocked:4", "blocked:20", "streams", "inverted"} {
		m, err := New(name, run)
		if err != nil {
			t.Fatal(err)
		}
		step, wrap := Stride(g, m.Width, 1)
		seen := map[rngapi.State]bool{m.Setup(): true}
		for config := range run.Configs {
			for role := range run.Roles {
				at := m.Start(config, role)
				for i := range run.N {
					if seen[at] {
						t.Fatalf("%s: replication %d of configuration %d draws role %d from a place in use", name, i, config, role)
					}
					if seen[at], at = true, step.Apply(at); (i+1)%m.Width == 0 {
						at = wrap.Apply(at)
					}
				}
			}
		}
	}
}

func TestARunFitsUpToItsLastStream(t *testing.T) {
	run := Run{Origin: rngapi.MRG32k3a.DefaultState(), N: 10, Roles: 2, Configs: 3, Independent: true, First: 7}
	for name, streams := range map[string]uint64{"substreams": 6, "blocked:4": 24, "streams": 60, "inverted": 30, "single": 3} {
		run.End = run.First + streams
		_, fits := New(name, run)
		run.End--
		if _, short := New(name, run); fits != nil || short == nil {
			t.Errorf("%s with %d streams: %v; with one fewer: %v", name, streams, fits, short)
		}
	}
}

func TestSharesAreApartAndKeepTheirStarts(t *testing.T) {
	for _, g := range rngapi.Generators() {
		for count := 1; count <= 9; count++ {
			for i := range count {
				first, end := Share(g, i, count)
				if later, _ := Share(g, i, count+1); later != first || first >= end || end > g.Streams() {
					t.Errorf("%v: share %d of %d is [%d, %d), and then starts at %d", g, i, count, first, end, later)
				}
				for j := range i {
					if otherFirst, otherEnd := Share(g, j, count); first < otherEnd && otherFirst < end {
						t.Errorf("%v: shares %d and %d of %d overlap", g, j, i, count)
					}
				}
			}
		}
	}
}
