package fit

import (
	"math"

	"github.com/tirage-sim/tirage/distapi"
)

// An estimator gives the parameters of greatest likelihood. Where the likelihood
// rises all the way to a simpler law, it gives parameters near that law, and its name.
type estimator func(sample) (params []float64, limit string)

func normal(s sample) ([]float64, string) {
	mean, sd := s.moments()
	return []float64{mean, sd}, ""
}

func lognormal(s sample) ([]float64, string) { return normal(s.logs()) }

func exponential(s sample) ([]float64, string) {
	mean, _ := s.moments()
	return []float64{1 / mean}, ""
}

func poisson(s sample) ([]float64, string) {
	mean, _ := s.moments()
	return []float64{mean}, ""
}

func ends(s sample) ([]float64, string) { return []float64{s.least(), s.most()}, "" }

func pareto(s sample) ([]float64, string) {
	return []float64{1 / s.meanOf(func(x float64) float64 { return math.Log(x / s.least()) }), s.least()}, ""
}

func gamma(s sample) ([]float64, string) {
	mean, _ := s.moments()
	gap := s.meanOf(func(x float64) float64 { return x/mean - 1 - math.Log(x/mean) })
	shape, _ := solve(func(k float64) float64 { return logLessDigamma(k) - gap }, 0.5/gap, 1e-6, 1e15)
	return []float64{shape, shape / mean}, ""
}

func weibull(s sample) ([]float64, string) {
	logs := s.logs()
	mean, sd := logs.moments()
	var weights float64
	score := func(shape float64) float64 {
		var sum float64
		weights = 0
		for _, y := range logs {
			w := math.Exp(shape * (y - logs.most()))
			sum, weights = sum+w*(y-mean), weights+w
		}
		return 1 - shape*sum/weights
	}
	shape, _ := solve(score, 1.28/sd, 1e-6, 1e17)
	score(shape)
	return []float64{shape, s.most() * math.Pow(weights/s.n(), 1/shape)}, ""
}

// beta seeks the sum of the shapes, from which each follows.
func beta(s sample) ([]float64, string) {
	logs := []float64{s.meanOf(math.Log), s.meanOf(func(x float64) float64 { return math.Log1p(-x) })}
	shapes := make([]float64, 2)
	excess := func(sum float64) float64 {
		for i := range shapes {
			target := digamma(sum) + logs[i]
			shapes[i], _ = solve(func(a float64) float64 { return target - digamma(a) }, math.Exp(target)+0.5, 1e-9, 1e15)
		}
		return (shapes[0]+shapes[1])/sum - 1
	}
	mean, sd := s.moments()
	sum, _ := solve(excess, mean*(1-mean)/(sd*sd), 1e-6, 1e14)
	excess(sum)
	return shapes, ""
}

// truncatedNormal is cut at 0. Its best fit has the sample's mean and variance.
func truncatedNormal(s sample) ([]float64, string) {
	mean, sd := s.moments()
	standard, _ := distapi.NewNormal(0, 1)
	// For a standard normal variable above a cut, how far above it is on average.
	above := func(cut float64) float64 { return standard.Density(cut)/standard.Survival(cut) - cut }
	excess := func(cut float64) float64 {
		a := above(cut)
		return sd/mean - math.Sqrt(1-a*(a+cut))/a
	}
	cut, limit := 15.0, "exponential"
	if low := -2*mean/sd - 1; excess(cut) < 0 {
		cut, limit = root(excess, low, cut, excess(low), excess(cut)), ""
	}
	sigma := mean / above(cut)
	return []float64{-cut * sigma, sigma}, limit
}

const mostDF = 1000

// freedomScore has the sign of the likelihood's slope in the degrees of freedom.
func freedomScore(s sample, mu, sigma, df float64) float64 {
	return digamma((df+1)/2) - digamma(df/2) - 1/df + s.meanOf(func(x float64) float64 {
		q := (x - mu) / sigma * (x - mu) / sigma / df
		return (df+1)/df*q/(1+q) - math.Log1p(q)
	})
}

func studentT(s sample) ([]float64, string) {
	df, _ := solve(func(df float64) float64 { return freedomScore(s, 0, 1, df) }, 5, 0.01, mostDF)
	return []float64{df}, normalIf(df == mostDF)
}

func normalIf(is bool) string {
	if is {
		return "normal"
	}
	return ""
}

// scaledT finds mu and sigma for each df by reweighting, as in Kent, Tyler and Vardi (1994).
func scaledT(s sample) ([]float64, string) {
	mu, sigma := s[len(s)/2], s[len(s)*3/4]-s[len(s)/4]
	if sigma == 0 {
		mu, sigma = s.moments()
	}
	score := func(df float64) float64 {
		for range 300 {
			var weights, first, second float64
			for _, x := range s {
				z := (x - mu) / sigma
				w := 1 / (df + z*z)
				weights, first, second = weights+w, first+w*z, second+w*z*z
			}
			shift := first / weights
			stretch := math.Sqrt(second/weights - shift*shift)
			if mu, sigma = mu+shift*sigma, sigma*stretch; !(math.Abs(shift)+math.Abs(stretch-1) > 1e-8) {
				break
			}
		}
		return freedomScore(s, mu, sigma, df)
	}
	df, _ := solve(score, 5, 0.3, mostDF)
	score(df)
	return []float64{mu, sigma, df}, normalIf(df == mostDF)
}

func negativeBinomial(s sample) ([]float64, string) {
	mean, sd := s.moments()
	r, found := 1e6*max(mean, 1), false
	if sd*sd > mean {
		r, found = solve(func(r float64) float64 {
			return logLessDigamma(r) + s.meanOf(func(x float64) float64 { return math.Log((r+x)/(r+mean)) - logLessDigamma(r+x) })
		}, mean*mean/(sd*sd-mean), 1e-9, r)
	}
	if !found {
		return []float64{r, r / (r + mean)}, "poisson"
	}
	return []float64{r, r / (r + mean)}, ""
}

// binomial seeks the number of trials as if it were real, then compares the whole numbers on either side.
func binomial(s sample) ([]float64, string) {
	mean, sd := s.moments()
	most := 1e4 * max(s.most(), 100)
	if sd*sd >= mean {
		return []float64{most, mean / most}, "poisson"
	}
	spare, _ := solve(func(spare float64) float64 {
		trials := s.most() + spare
		return math.Log1p(-mean/trials) - logLessDigamma(trials+1) +
			s.meanOf(func(x float64) float64 { return logLessDigamma(trials-x+1) - math.Log1p(-x/(trials+1)) })
	}, mean*mean/(mean-sd*sd)-s.most(), 0.01, most)
	likelihood := func(trials float64) float64 {
		law, err := distapi.NewBinomial(int(trials), mean/trials)
		if err != nil {
			return math.Inf(-1)
		}
		return s.meanOf(func(x float64) float64 { return math.Log(law.Density(x)) })
	}
	trials := s.most() + math.Floor(spare)
	if likelihood(trials+1) > likelihood(trials) {
		trials++
	}
	return []float64{trials, mean / trials}, ""
}
