// Package student gives quantiles of Student's t for confidence intervals.
package student

import (
	"strconv"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/tirage-sim/tirage/distapi"
)

// Above is the point that t with so many degrees of freedom exceeds with probability p.
func Above(p float64, freedom uint64) float64 {
	nu := float64(freedom)
	var t float64
	if freedom < 5000 {
		law := distuv.StudentsT{Sigma: 1, Nu: nu}
		t = -law.Quantile(p)
		if p < 0.01 { // in the tail gonum stops at nine digits; one step of Newton's has the rest
			t += (mathext.RegIncBeta(nu/2, 0.5, nu/(nu+t*t))/2 - p) / law.Prob(t)
		}
	} else {
		// gonum's inverse of the beta function loses digits here, and Fisher's
		// expansion in 1/nu has converged.
		z := -distapi.StandardNormalQuantile(p)
		s := z * z
		g1, g2, g3 := (s+1)/4, ((5*s+16)*s+3)/96, (((3*s+19)*s+17)*s-15)/384
		g4 := ((((79*s+776)*s+1482)*s-1920)*s - 945) / 92160
		t = z * (1 + (g1+(g2+(g3+g4/nu)/nu)/nu)/nu)
	}
	// The last digits differ between processors, and intervals must not.
	t, _ = strconv.ParseFloat(strconv.FormatFloat(t, 'e', 11, 64), 64)
	return t
}

// MissedEvents takes the place of Above for a sample that has seen no event: it is
// the expected number of events at which a sample has none with probability p.
func MissedEvents(p float64) float64 { return -distapi.Log(p) }
