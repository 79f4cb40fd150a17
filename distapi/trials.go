package distapi

import "math"

// This file holds what the binomial and negative binomial laws share.

const (
	// maxCount bounds trials and means, so that every quantile is a whole float64.
	maxCount = 1e12
	// Up to maxSummedTrials, tails are finite sums whose terms fit even a float32.
	maxSummedTrials = 120
)

// A trialCount is a count in a series of trials that each succeed with chance
// prob: of the successes in size trials, or if negative, of the failures before
// size successes.
type trialCount struct {
	size, prob float64
	negative   bool
}

func (c trialCount) mean() float64 {
	if c.negative {
		return c.size * (1 - c.prob) / c.prob
	}
	return float64(c.size * c.prob)
}

func (c trialCount) variance() float64 {
	if c.negative {
		return c.mean() / c.prob
	}
	return float64(c.mean() * (1 - c.prob))
}

// isCertain reports whether the count always equals its mean.
func (c trialCount) isCertain() bool { return c.size == 0 || c.prob == 0 || c.prob == 1 }

// last returns a count above which no probability is left.
func (c trialCount) last() float64 {
	switch {
	case c.isCertain():
		return c.mean()
	case c.negative:
		return 0x1p60
	}
	return c.size
}

func (c trialCount) mass(k float64) float64 {
	switch {
	case math.IsNaN(k):
		return k
	case k < 0 || k > c.last() || k != math.Floor(k) || c.isCertain() && k != c.mean():
		return 0
	case c.isCertain():
		return 1
	}
	a, b, factor := k+1, c.size-k+1, 1/(c.size+1)
	if c.negative {
		a, b, factor = c.size, k+1, c.prob/(c.size+k)
	}
	return min(newBetaShapes(a, b).density(c.prob, factor), 1)
}

// tails returns P(X <= x) and P(X > x), which are those of a beta law at prob.
func (c trialCount) tails(x float64) (cdf, survival float64) {
	switch {
	case math.IsNaN(x):
		return x, x
	case x >= c.last():
		return 1, 0
	case x < 0 || c.isCertain():
		return 0, 1
	}
	k := math.Floor(x)
	a, b := k+1, c.size-k
	if c.negative {
		a, b = c.size, k+1
	}
	if a+b-1 <= maxSummedTrials && a == math.Floor(a) {
		survival, cdf = summedBetaTails(a, b, c.prob)
	} else {
		survival, cdf = newBetaShapes(a, b).tails(betaPointAt(c.prob))
	}
	if c.negative {
		cdf, survival = survival, cdf
	}
	// Rounding down makes cdf >= u mean the same as survival <= 1-u, which
	// keeps quantiles right up to the last float64 below 1.
	if cdf > 0.5 && 1-cdf < survival && survival > 0x1p-54 {
		cdf -= 0x1p-53
	}
	return cdf, survival
}

// summedBetaTails is betaShapes.tails for whole shapes, as a sum of binomial
// masses. With a chance such as 1/2 or 3/8 it rounds nothing that a float64 can
// hold, so a quantile exactly on a jump falls on the right side.
func summedBetaTails(a, b, x float64) (below, above float64) {
	p := betaPoint{x, 1 - x, 0}
	if a == b && p.x == p.y {
		return 0.5, 0.5
	}
	// The upper tail is the chance of fewer than a successes in n trials.
	n, upper := a+b-1, betaShapes{a, b, 0}.isUpper(p)
	terms, success, failure := a, p.x, p.y
	if !upper {
		terms, success, failure = b, p.y, p.x
	}
	tail := binomialTail(n, terms, success, failure)
	if upper {
		return 1 - tail, tail
	}
	return tail, 1 - tail
}

// binomialTail returns the chance of fewer than so many successes in n trials.
func binomialTail(n, terms, success, failure float64) float64 {
	tail, term := 1.0, 1.0
	for j := 1.0; j <= n; j++ {
		tail = float64(tail * failure)
		if j < terms {
			// The remainder makes up for a product that is too long for a float64.
			left := n + 1 - j
			product := float64(term * left)
			quotient := product / j
			quotient += (math.FMA(-quotient, j, product) + math.FMA(term, left, -product)) / j
			term = float64(quotient * success)
			tail += term
		}
	}
	return tail
}

// quantile returns the smallest count whose cdf is at least u.
func (c trialCount) quantile(u float64) float64 {
	switch {
	case !isProbability(u):
		return math.NaN()
	case c.isCertain():
		return c.mean()
	case u == 0:
		return 0
	case u == 1 && c.negative:
		return math.Inf(1)
	case u == 1:
		return c.size
	}
	k, certain := c.guess(u)
	if certain {
		return k
	}
	return c.searchFrom(k, u)
}

// searchFrom finds the quantile from the cdf alone.
func (c trialCount) searchFrom(k, u float64) float64 {
	cdf := func(k float64) float64 {
		cdf, _ := c.tails(k)
		return cdf
	}
	last := c.last()
	return searchCount(cdf, clamp(k, 0, last-1), last, u)
}

// guess returns a count near the quantile. With a small mean it adds up masses
// from 0, and is certain unless rounding could set u on the other side of a sum.
func (c trialCount) guess(u float64) (k float64, certain bool) {
	const margin, mostTerms = 1e-12, 400
	q := 1 - c.prob
	// Mass k+1 is mass k times (size + slope k) odds / (k+1).
	logFirst, slope, odds, skew := Log1p(-c.prob), -1.0, c.prob/q, q-c.prob
	if c.negative {
		logFirst, slope, odds, skew = Log(c.prob), 1, q, (1+q)/c.prob
	}
	logFirst = float64(c.size * logFirst)
	if logFirst < -80 || c.mean() > 100 {
		z := StandardNormalQuantile(u) // for Cornish and Fisher's expansion
		return math.Floor(math.FMA(z, math.Sqrt(c.variance()), c.mean()) + skew*math.FMA(z, z, -1)/6 + 0.5), false
	}
	mass := Exp(logFirst)
	sum := mass
	for sum < u-margin && k < mostTerms {
		mass = float64(mass * (math.FMA(slope, k, c.size) * odds / (k + 1)))
		sum += mass
		k++
	}
	return k, sum > u+margin
}
