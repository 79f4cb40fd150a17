package search

import (
	"cmp"
	"math"
	"slices"
)

const mostProfile = 16 // dimensions that get a profile

// Profile is the cost along one dimension, in ascending order of the values.
type Profile struct {
	Dimension int
	N         uint64
	Values    []float64
	Trials    []Trial // whose Lag is from the centre
}

// Around measures profiles through a point, along as many dimensions as the problem's budget allows.
func Around(p Problem, centre []float64) ([]Profile, error) {
	points, starts := [][]float64{centre}, []int{1}
	for i := range min(len(centre), mostProfile) {
		more := p.along(centre, i)
		if uint64(len(points)+len(more))*p.LeastN > p.Budget {
			break
		}
		points = append(points, more...)
		starts = append(starts, len(points))
	}
	if len(points) == 1 {
		return nil, nil
	}
	n := Fit(p.LeastN, p.Budget/uint64(len(points)))
	trials, err := p.Evaluate(points, n)
	if err != nil || trials[0].State != Measured {
		return nil, err
	}
	var profiles []Profile
	for i := range len(starts) - 1 {
		members := []int{0}
		for k := starts[i]; k < starts[i+1]; k++ {
			if trials[k].State == Measured {
				members = append(members, k)
			}
		}
		slices.SortFunc(members, func(a, b int) int { return cmp.Compare(points[a][i], points[b][i]) })
		profile := Profile{Dimension: i, N: n}
		for _, k := range members {
			profile.Values, profile.Trials = append(profile.Values, points[k][i]), append(profile.Trials, trials[k])
		}
		if len(members) > 1 {
			profiles = append(profiles, profile)
		}
	}
	return profiles, nil
}

// along returns the points on either side of one that meet the conditions, up to a tenth
// of a dimension away. Where the value is tiny against its dimension, they keep to its own size.
func (s Space) along(point []float64, dimension int) (points [][]float64) {
	d := s.Dimensions[dimension]
	u := d.place(point[dimension])
	stride := min(1, float64(10*d.scale(u))) / 40
	for _, steps := range []float64{-4, -3, -2, -1, 1, 2, 3, 4} {
		var next []float64
		if to := u + float64(steps*stride); d.count() > 0 {
			next = s.moved(point, dimension, float64(steps*math.Ceil(d.count()*stride)))
		} else if to == d.within(to) {
			next = slices.Clone(point)
			next[dimension] = d.tidy(d.at(to), stride/100)
		}
		if next != nil && s.miss(next) == 0 {
			points = append(points, next)
		}
	}
	return points
}
