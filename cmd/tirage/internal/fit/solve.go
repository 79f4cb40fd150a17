package fit

import "math"

// root finds where a function that is above 0 at low and below it at high crosses, by the Illinois form of false position.
func root(f func(float64) float64, low, high, atLow, atHigh float64) float64 {
	x, side := low, 0
	for range 200 {
		before := x
		if x = low + (high-low)*(atLow/(atLow-atHigh)); !(x > low && x < high) {
			x = (low + high) / 2
		}
		switch y := f(x); {
		case y == 0 || math.Abs(x-before) < 1e-13*max(1, math.Abs(x)):
			return x
		case y > 0:
			if side > 0 {
				atHigh /= 2
			}
			low, atLow, side = x, y, 1
		default:
			if side < 0 {
				atLow /= 2
			}
			high, atHigh, side = x, y, -1
		}
	}
	return x
}

// solve finds the positive number at which a score falls through 0, outward from a
// guess. If that lies beyond least or most, it gives that bound and false.
func solve(score func(float64) float64, guess, least, most float64) (float64, bool) {
	f := func(t float64) float64 { return score(math.Exp(t)) }
	t := math.Log(min(max(guess, least), most))
	y := f(t)
	for step := 0.25; y != 0; step *= 2 {
		next, bound := min(t+step, math.Log(most)), most
		if y < 0 {
			next, bound = max(t-step, math.Log(least)), least
		}
		if next == t || math.IsNaN(y+t) {
			return bound, false
		}
		z := f(next)
		if y > 0 && z < 0 {
			return math.Exp(root(f, t, next, y, z)), true
		} else if y < 0 && z > 0 {
			return math.Exp(root(f, next, t, z, y)), true
		}
		t, y = next, z
	}
	return math.Exp(t), true
}

// logLessDigamma is log(x) - ψ(x), which keeps its digits where the two nearly cancel.
func logLessDigamma(x float64) float64 {
	sum, y := 0.0, x
	for ; y < 12; y++ {
		sum += 1 / y
	}
	r := 1 / (y * y)
	return sum + math.Log(x/y) + 0.5/y + r*(1.0/12-r*(1.0/120-r*(1.0/252-r*(1.0/240-r*(1.0/132-r*691/32760)))))
}

func digamma(x float64) float64 { return math.Log(x) - logLessDigamma(x) }

func logGamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}

// sample is observations in rising order.
type sample []float64

func (s sample) least() float64 { return s[0] }
func (s sample) most() float64  { return s[len(s)-1] }
func (s sample) n() float64     { return float64(len(s)) }

// meanOf calls f once for each run of equal values.
func (s sample) meanOf(f func(float64) float64) float64 {
	var sum, y float64
	for i, x := range s {
		if i == 0 || x != s[i-1] {
			y = f(x)
		}
		sum += y
	}
	return sum / s.n()
}

// moments gives the mean and the standard deviation, with the divisor n.
func (s sample) moments() (mean, sd float64) {
	middle := s[len(s)/2]
	mean = middle + s.meanOf(func(x float64) float64 { return x - middle })
	return mean, math.Sqrt(s.meanOf(func(x float64) float64 { return (x - mean) * (x - mean) }))
}

func (s sample) logs() sample {
	logs := make(sample, len(s))
	for i, x := range s {
		logs[i] = math.Log(x)
	}
	return logs
}

// thinned has at most so many of the values, evenly spread by rank.
func (s sample) thinned(most int) sample {
	if len(s) <= most {
		return s
	}
	some := make(sample, most)
	for i := range some {
		some[i] = s[(2*i+1)*len(s)/(2*most)]
	}
	return some
}
