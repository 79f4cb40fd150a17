package search

import (
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
)

const (
	mostScattered = 2048
	mostScatters  = 64
	mostIdle      = 3 // scatters in a row that show nothing new

	wide = 0.25 // the deviation of a lineage that looks at the whole space
)

// explore returns the best lineage of several starts. It ends when the search has spent so much in all, or when new
// points only lead to valleys that it knows. A plateau may hide another anywhere, so there it goes on to the end.
func (s *searcher) explore(until uint64) (*lineage, error) {
	n := s.sample(s.Budget/128, s.population()*s.generations())
	best, err := s.firstLineage(n, until)
	if err == nil {
		err = s.approach(best, n, until)
	}
	if err != nil {
		return nil, err
	}
	known := [][]float64{best.Mean}
	for scatters, idle := 0, 0; scatters < mostScatters && idle < mostIdle && len(s.free) > 0 && s.affords(16*best.size, n, until); scatters++ {
		if (s.scant() || s.hasty) && !level(best.recent[len(best.recent)-1]) {
			break
		}
		scattered, err := s.scatter(s.left(until)/8, n)
		if err != nil {
			return nil, err
		}
		if !level(scattered) {
			idle++
		}
		from, found, err := s.unknown(scattered, known, n, until)
		if err != nil {
			return nil, err
		} else if !found {
			continue
		}
		// The first keeps to the valley that it starts in. The second sees past small ones, and the better the larger it is.
		for _, deviation := range []float64{0, wide} {
			size := s.population()
			if deviation == wide {
				size *= min(len(known), 4)
			}
			l := s.newLineage(from, size, func(i int) float64 { return max(deviation, 1e-9*s.axis(i).scale(s.places(from.point)[i])) })
			if deviation == 0 {
				if _, err := s.rescale(l, n, until); err != nil {
					return nil, err
				}
			}
			if err := s.approach(l, n, until); err != nil {
				return nil, err
			}
			_, verdict, err := s.between(best.Mean, l.Mean, 0, n*uint64(best.size), until)
			if err != nil {
				return nil, err
			} else if verdict < 0 {
				best = l
			}
			if hill, verdict, err := s.between(l.Mean, nearest(known, l.Mean), 5, n, until); err != nil {
				return nil, err
			} else if hill && verdict != 0 {
				known, idle = append(known, l.Mean), 0
			}
		}
	}
	return best, nil
}

// firstLineage begins at the given start, if that has a value, and otherwise at the best of a scatter.
func (s *searcher) firstLineage(n, until uint64) (*lineage, error) {
	if s.Start != nil {
		place := s.places(s.Start)
		entries, err := s.try([][]float64{place}, n)
		if err != nil {
			return nil, err
		} else if entries[0].State == Measured {
			s.report(entries[0])
			return s.newLineage(entries[0], s.population(), func(i int) float64 { return min(0.6*wide, s.axis(i).scale(place[i])) }), nil
		}
	}
	from, err := s.foothold(n, until)
	if err != nil {
		return nil, err
	}
	return s.newLineage(from[0], s.population(), func(int) float64 { return wide }), nil
}

// foothold scatters until some point is not skipped, and returns those that are not from the best to the worst.
func (s *searcher) foothold(n, until uint64) ([]entry, error) {
	var nearest []float64
	allowance := s.left(until) / 16
	for tries := 0; tries < 8 && (tries == 0 || s.affords(2, n, until-allowance)); tries++ {
		entries, err := s.scatter(allowance, n)
		if err != nil {
			return nil, err
		} else if taken := withoutSkipped(entries); taken != nil {
			s.report(taken[0])
			return taken, nil
		}
		for _, e := range entries {
			if nearest == nil || s.miss(e.point) < s.miss(nearest) {
				nearest = e.point
			}
		}
	}
	if s.miss(nearest) > 0 {
		return nil, Unmet{nearest}
	}
	return nil, ErrAllSkipped
}

// scatter tries the middle, the usual point and random ones, and returns them from the best to the worst.
// A quarter have numbers of any size down to 10^-9 of their dimension, which even draws would never have.
func (s *searcher) scatter(allowance, n uint64) (ranked []entry, err error) {
	most := uint64(mostScattered)
	if len(s.free) > 5 { // where no number of points would hit a small valley
		most /= 4
	}
	places := make([][]float64, min(max(allowance/n, 2), most))
	for k := range places {
		places[k] = make([]float64, len(s.free))
		decades := float64(-9 * s.Uniform())
		for i := range places[k] {
			d := s.axis(i)
			low, _ := d.ends()
			places[k][i] = low + s.Uniform()
			if k == 0 {
				places[k][i] = low + 0.5
			} else if k%4 == 3 && d.Values == nil && !d.logarithmic && (k%8 == 3 || s.Uniform() < 0.5) {
				if k%8 == 7 { // each has a size of its own
					decades = float64(-9 * s.Uniform())
				}
				zero := d.within(0)
				places[k][i] = zero + float64((places[k][i]-zero)*distapi.Exp(math.Ln10*decades))
			}
		}
	}
	if s.Usual != nil {
		places[1] = s.places(s.Usual)
	}
	entries, err := s.try(places, n)
	for _, k := range ranking(entries, errorsInside(1)) {
		ranked = append(ranked, entries[k])
	}
	if taken := withoutSkipped(entries); s.inland == nil && taken != nil {
		s.inland = make([]float64, len(s.free))
		for _, e := range taken {
			s.inland = plus(s.inland, 1/float64(len(taken)), s.places(e.point))
		}
	}
	return ranked, err
}

// level reports whether half of some ranked entries are alike, though their points differ.
func level(ranked []entry) bool {
	middle, alike := ranked[len(ranked)/2], 0
	for _, e := range ranked {
		if e.State == Measured && !slices.Equal(e.point, middle.point) && Violation(e.Slack) == Violation(middle.Slack) &&
			math.Abs(e.Cost.Mean-middle.Cost.Mean) <= negligible(middle.Cost)+min(e.Lag.StdError, middle.Lag.StdError) {
			alike++
		}
	}
	return middle.State == Measured && 2*(alike+1) >= len(ranked) && alike > 0
}

// unknown returns the first of the best few entries that is better than the nearest known place, or has a hill before it.
func (s *searcher) unknown(ranked []entry, known [][]float64, n, until uint64) (_ entry, found bool, _ error) {
	for _, e := range ranked[:min(len(ranked), 4)] {
		if e.State != Measured {
			break
		}
		place := s.places(e.point)
		if apart, verdict, err := s.between(place, nearest(known, place), 5, n, until); err != nil || apart || verdict > 0 {
			return e, true, err
		}
	}
	return entry{}, false, nil
}

func nearest(places [][]float64, to []float64) (best []float64) {
	least := math.Inf(1)
	for _, place := range places {
		if gap := plus(place, -1, to); best == nil || dot(gap, gap) < least {
			best, least = place, dot(gap, gap)
		}
	}
	return best
}

// between tries two places and some on the way. It reports whether one of those is worse than
// both, and how the second stands against the first. If the budget has no room, it sees no difference.
func (s *searcher) between(first, second []float64, stops int, n, until uint64) (hill bool, verdict int, err error) {
	places := [][]float64{first, second}
	for k := range stops {
		places = append(places, plus(first, float64(k+1)/float64(stops+1), plus(second, -1, first)))
	}
	if n = min(Fit(s.LeastN, n), s.sample(s.left(until), len(places))); !s.affords(len(places), n, until) {
		return false, 0, nil
	}
	entries, err := s.try(places, n)
	if err != nil {
		return false, 0, err
	}
	if entries[0].State == NotFinite || entries[1].State == NotFinite {
		return false, 0, nil // a lineage on the edge of such a region is so by chance
	}
	verdict = entries[1].against(entries[0].Trial)
	hill = slices.ContainsFunc(entries[2:], func(e entry) bool {
		return e.against(entries[0].Trial) > 0 && (verdict <= 0 || e.Cost.Mean > entries[1].Cost.Mean+negligible(e.Cost) || e.State != Measured)
	})
	return hill, verdict, nil
}
