package student

import (
	"math"
	"testing"
)

func TestAboveMatchesMpmath(t *testing.T) {
	for _, c := range []struct {
		p       float64
		freedom uint64
		want    float64
	}{
		{0.025, 1, 12.7062047361747},
		{0.025, 9, 2.26215716279821},
		{0.005, 999, 2.58075963726764},
		{0.025, 4999, 1.96043864666152},
		{0.025, 5000, 1.96043855170651},
		{1e-07, 4999, 5.20663559140311},
		{1e-07, 5000, 5.20663413002584},
		{1e-09, 2, 22360.6797414569},
		{0.25, 65535, 0.6744934937856},
		{0.025, 1000000000, 1.95996398691233},
	} {
		if got := Above(c.p, c.freedom); math.Abs(got/c.want-1) > 1e-10 {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
