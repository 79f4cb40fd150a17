package fit

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
)

const (
	// Level is the p-value up to which a law is rejected.
	Level = 0.01
	// leastP is the smallest p-value that the test can give.
	leastP = 1.0 / (simulations + 1)

	simulations = 199
	// mostSimulated bounds a simulated sample, since the law of the statistic hardly changes beyond it.
	mostSimulated = 400
)

type source struct{ *rand.Rand }

func newSource(seed uint64) *source { return &source{rand.New(rand.NewPCG(seed, 0))} }

func (s *source) Uniform() float64 { return (float64(s.Uint64()>>12) + 0.5) / (1 << 52) }

// grid is the values to which observations were rounded. The zero grid rounds nothing.
type grid struct{ origin, step float64 }

// gridOf infers a grid from ties. A few values that repeat are not taken for one.
func gridOf(s sample) grid {
	distinct, step := slices.Compact(slices.Clone(s)), math.Inf(1)
	for i := 1; i < len(distinct); i++ {
		step = min(step, distinct[i]-distinct[i-1])
	}
	off := func(x float64) bool { return math.Abs(math.Remainder(x-s.least(), step)) > step/100 }
	if _, sd := s.moments(); len(distinct) == len(s) || len(distinct) < 5 || step > sd || slices.ContainsFunc(distinct, off) {
		return grid{}
	}
	return grid{s.least(), step}
}

func (f *Fit) simulate(size int, g grid, random *source) sample {
	s := make(sample, size)
	for i := range s {
		s[i] = f.law.Sample(random)
		if rounded := g.origin + g.step*math.Round((s[i]-g.origin)/g.step); g.step > 0 && f.family.support.has(rounded-g.step/4) {
			s[i] = rounded
		} else if f.family.support.has(0.5) && !f.family.support.has(s[i]) { // a draw may round onto an end of the support
			s[i] = math.Nextafter(s[i], 0.5)
		}
	}
	slices.Sort(s)
	return s
}

// andersonDarling spreads each rounded or whole observation at random over the chance
// of its cell, so that under the right law the chances are uniform, whatever the ties.
func andersonDarling(law distapi.Distribution, s sample, step float64, random *source) float64 {
	type chances struct{ below, above float64 }
	all := make([]chances, len(s))
	var from, to chances
	for i, x := range s {
		if i == 0 || x != s[i-1] {
			from = chances{law.CDF(x - step/2), law.Survival(x - step/2)}
			if to = from; step > 0 {
				to = chances{law.CDF(x + step/2), law.Survival(x + step/2)}
			}
		}
		v := random.Uniform()
		c := chances{from.below + v*(to.below-from.below), from.above + v*(to.above-from.above)}
		if c.below == 0 && x == law.Quantile(0) { // as it must be where an end was fitted to it
			c.below = 0.5 / s.n()
		} else if c.above == 0 && x == law.Quantile(1) {
			c.above = 0.5 / s.n()
		}
		all[i] = c
	}
	slices.SortFunc(all, func(a, b chances) int { return cmp.Or(cmp.Compare(a.below, b.below), cmp.Compare(b.above, a.above)) })
	sum := 0.0
	for i, c := range all {
		weight := (2*float64(i) + 1) / s.n()
		sum -= 1 + weight*math.Log(max(c.below, 1e-300)) + (2-weight)*math.Log(max(c.above, 1e-300))
	}
	return sum
}

// test sets the statistic and its p-value. That allows for the fitting, since each simulated
// sample is fitted anew. It stops early once the p-value is plainly large, as in Besag and Clifford (1991).
func (f *Fit) test(ctx context.Context, s sample, g grid, random *source) {
	const enough, hopeless = 30, 20 // even with known parameters, a statistic of 20 has a chance below 1e-9
	if f.family.support.whole {
		g = grid{step: 1}
	}
	f.AndersonDarling, f.P = andersonDarling(f.law, s, g.step, random), leastP
	if f.AndersonDarling > hopeless {
		return
	}
	done, worse := 0.0, 0.0
	for try := 0; done < simulations && try < 5*simulations && ctx.Err() == nil; try++ {
		simulated := f.simulate(min(len(s), mostSimulated), g, random)
		if simulated.least() == simulated.most() {
			continue
		}
		p, _ := f.family.estimate(simulated)
		law, err := f.family.law(p)
		if err != nil {
			continue
		}
		done++
		if andersonDarling(law, simulated, g.step, random) >= f.AndersonDarling {
			worse++
		}
		if worse == enough {
			f.P = worse / done
			return
		}
	}
	f.P = (worse + 1) / (done + 1)
}
