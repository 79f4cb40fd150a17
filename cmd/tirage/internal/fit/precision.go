package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// stdErrors come from the curvature of the log-likelihood, where it is smooth. An error that is not known is 0.
func (f *Fit) stdErrors(s sample, random *source) []float64 {
	switch {
	case f.family.stdErrors != nil:
		return f.family.stdErrors(f.values, s.n())
	case f.family.simulated > 0:
		return f.simulatedErrors(s, random)
	}
	some := s.thinned(20000)
	moved := func(i int, di float64, j int, dj float64) float64 {
		p := slices.Clone(f.values)
		p[i] += di
		p[j] += dj
		return some.n() * f.family.logLikelihood(p, some)
	}
	peak, k := moved(0, 0, 0, 0), len(f.values)
	steps, errors := make([]float64, k), make([]float64, k)
	information := mat.NewSymDense(k, nil) // in units of the steps
	for i, p := range f.values {
		// A step of a tenth of an error or so is far above rounding, and still on the parabola.
		const wanted = 0.01
		steps[i] = max(1e-3*math.Abs(p), 1e-160)
		for range 100 {
			fall := 2*peak - moved(i, steps[i], i, 0) - moved(i, -steps[i], i, 0)
			information.SetSym(i, i, fall)
			if fall > wanted/4 && fall < wanted*4 {
				break
			} else if fall < math.Inf(1) {
				steps[i] *= min(math.Sqrt(wanted/max(fall, 1e-300)), 1e4)
			} else {
				steps[i] /= 8
			}
		}
		for j := range i {
			a, b := steps[i], steps[j]
			information.SetSym(i, j, (moved(i, a, j, -b)+moved(i, -a, j, b)-moved(i, a, j, b)-moved(i, -a, j, -b))/4)
		}
	}
	var factors mat.Cholesky
	var covariance mat.SymDense
	if math.IsNaN(mat.Sum(information)*0) || !factors.Factorize(information) || factors.InverseTo(&covariance) != nil {
		return errors
	}
	for i := range errors {
		errors[i] = steps[i] * math.Sqrt(covariance.At(i, i)*some.n()/s.n())
	}
	return errors
}

// simulatedErrors are the distances within which 68% of the estimates fall. A mean square would be ruled by a wild few.
func (f *Fit) simulatedErrors(s sample, random *source) (errors []float64) {
	const rounds = 100
	size, distances := min(len(s), f.family.simulated), make([][]float64, len(f.values))
	for range rounds {
		p, _ := f.family.estimate(f.simulate(size, grid{}, random))
		for i := range distances {
			distances[i] = append(distances[i], math.Abs(p[i]-f.values[i]))
		}
	}
	for _, all := range distances {
		slices.Sort(all)
		errors = append(errors, all[rounds*68/100]*math.Sqrt(float64(size)/s.n()))
	}
	return errors
}
