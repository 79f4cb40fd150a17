package optimize

import (
	"fmt"

	"github.com/tirage-sim/tirage/framework/internal/search"
)

const (
	leastBudget = 200

	// leastSamples leaves search.LeastBudget when the other parts have had their largest shares.
	leastSamples = 50
)

// tinyN is the smallest sample that says something of the estimates. Only that of a plain mean has no bias.
func (s *run) tinyN() uint64 {
	least := uint64(2)
	for _, i := range s.needed {
		if !s.FromMoments(i) || s.Estimates[i].Folds {
			least = 16
		} else if len(s.Estimates[i].Outputs) > 1 || s.Bounds != nil {
			least = max(least, 4)
		}
	}
	n := s.Sampling.LeastN()
	for n%2 == 0 && n/2 >= max(least, s.Parts.Count) {
		n /= 2
	}
	return n
}

func (s *run) leastBudget() uint64 {
	return max(leastBudget, max(leastSamples, 16*s.rest.Cost())*s.tinyN())
}

func (s *run) shareBudget() error {
	e, cost := &s.Definition, s.rest.Cost()
	if s.DefaultN {
		e.N, s.RoundedFrom = 0, 0
	}
	s.final, s.afterwards, s.givenN = e.Budget/8, e.Budget/32, e.N
	switch s.goal() {
	case search.TwoCosts:
		s.final, s.afterwards = e.Budget/3, 0
	case search.Squares:
		s.afterwards = e.Budget / 10
	}
	if e.Budget < s.leastBudget() {
		return fmt.Errorf("a budget of %d is too small for this search; give %d or more", e.Budget, s.leastBudget())
	} else if s.givenN > e.Budget/4/cost {
		return fmt.Errorf("two finalists with n = %d would take over half of the budget of %d; raise the budget, or leave n out", e.N, e.Budget)
	} else if s.givenN > 0 {
		s.final = min(e.Budget/2/cost/s.givenN, uint64(s.finalistLimit())) * cost * s.givenN
	}
	return nil
}

func (s *run) finalistLimit() int {
	if s.goal() == search.TwoCosts {
		return search.MostOnFront
	}
	return search.MostFinalists
}

// mostFinalists leaves each a sound sample, as far as there are two.
func (s *run) mostFinalists() int {
	least := s.Sampling.LeastN()
	if s.givenN > 0 {
		least = s.givenN
	} else if s.goal() == search.TwoCosts && s.final < 16*least {
		least = 2 * s.tinyN()
	}
	return int(min(max(s.final/s.rest.Cost()/least, 2), uint64(s.finalistLimit())))
}

// finalN is the replications of each of so many finalists.
func (s *run) finalN(finalists int) uint64 {
	share := s.final / s.rest.Cost() / uint64(finalists)
	if s.givenN > 0 {
		return s.givenN
	} else if s.Parts.Count == 1 && share < 256 { // any size will do, and every replication counts
		return max(share, 2)
	}
	return search.Fit(s.tinyN(), share)
}
