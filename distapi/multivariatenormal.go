package distapi

import (
	"fmt"
	"math"
	"slices"
)

const (
	maxNormalDimension = 1024
	// A variable that the others explain but for this share of its variance has none of its own.
	explainedVariance = 1e-12
	// correlationSlack is how far rounding may have moved a correlation.
	correlationSlack = 1e-9
)

// MultivariateNormal is the law of a vector of correlated normal variables.
// Make one with [NewMultivariateNormal].
type MultivariateNormal struct {
	mean []float64
	// Standard normal j adds loadings[j*n+i] of itself to variable i, which is 0 for i < first[j].
	loadings []float64
	first    []int
}

// NewMultivariateNormal returns the law of 1 to 1024 variables with the given
// means and covariance matrix. The matrix may be singular, as when two variables
// move as one. It is refused if it is not symmetric, or if it would give some
// sum of the variables a negative variance. The slices are not kept.
func NewMultivariateNormal(mean []float64, covariance [][]float64) (MultivariateNormal, error) {
	const law = "multivariate normal"
	n := len(mean)
	if n < 1 || n > maxNormalDimension {
		return MultivariateNormal{}, fmt.Errorf("%s: there must be from 1 to %d means, not %d", law, maxNormalDimension, n)
	}
	if i := slices.IndexFunc(mean, func(x float64) bool { return !isFinite(x) }); i >= 0 {
		return MultivariateNormal{}, requireFinite(law, fmt.Sprintf("mean[%d]", i), mean[i])
	}
	deviations, correlations, err := splitCovariance(covariance, n)
	if err != nil {
		return MultivariateNormal{}, fmt.Errorf("%s: %w", law, err)
	}
	// In the given order, a small change of the matrix changes the draws little,
	// which common random numbers need. Only a singular one may need pivots.
	loadings, failed := factorCorrelations(slices.Clone(correlations), n, false)
	if failed >= 0 {
		loadings, _ = factorCorrelations(correlations, n, true)
		if loadings == nil {
			return MultivariateNormal{}, fmt.Errorf("%s: the covariance is not positive semi-definite: the correlations of "+
				"variable %d, counted from 0, contradict those of the others; check them, and give all their digits", law, failed)
		}
	}
	first := make([]int, n)
	for j := range n {
		column := loadings[j*n:][:n]
		for i := range column {
			column[i] *= deviations[i]
		}
		for first[j] < n && column[first[j]] == 0 {
			first[j]++
		}
	}
	return MultivariateNormal{slices.Clone(mean), loadings, first}, nil
}

// splitCovariance returns the standard deviations, and the correlations row after row.
func splitCovariance(covariance [][]float64, n int) (deviations, correlations []float64, err error) {
	if len(covariance) != n {
		return nil, nil, fmt.Errorf("the covariance needs a row for each of the %d means, but has %d", n, len(covariance))
	}
	for i, row := range covariance {
		if len(row) != n {
			return nil, nil, fmt.Errorf("covariance[%d] needs a number for each of the %d means, but has %d", i, n, len(row))
		}
		if j := slices.IndexFunc(row, func(x float64) bool { return !isFinite(x) }); j >= 0 {
			return nil, nil, fmt.Errorf("covariance[%d][%d] must be a finite number, not %v", i, j, row[j])
		}
		if row[i] < 0 {
			return nil, nil, fmt.Errorf("covariance[%d][%[1]d] is a variance, so it cannot be %v", i, row[i])
		}
		deviations = append(deviations, math.Sqrt(row[i]))
	}
	correlations = make([]float64, n*n)
	for i, row := range covariance {
		for j, c := range row[:i+1] {
			most := float64(deviations[i] * deviations[j])
			switch {
			case math.Abs(c-covariance[j][i]) > correlationSlack*most:
				return nil, nil, fmt.Errorf("the covariance must be symmetric, but [%d][%d] is %v and [%[2]d][%[1]d] is %[4]v", i, j, c, covariance[j][i])
			case math.Abs(c) > (1+correlationSlack)*most:
				return nil, nil, fmt.Errorf("the covariance is not positive semi-definite: [%d][%d] is %v, but those two variances allow at most %v either way", i, j, c, most)
			case c != 0:
				correlations[i*n+j], correlations[j*n+i] = c/most, c/most
			}
		}
	}
	return deviations, correlations, nil
}

// factorCorrelations returns Cholesky's factor column after column, and -1; or
// nil, and a variable at which it failed. It uses up rest, the correlations.
// With pivots, each column is that of the variable with most variance left.
func factorCorrelations(rest []float64, n int, pivots bool) (columns []float64, failed int) {
	columns = make([]float64, n*n)
	var open []int // the variables that have no column yet
	for i := range n {
		open = append(open, i)
	}
	for j := range n {
		at := 0
		for k, i := range open {
			if pivots && rest[i*n+i] > rest[open[at]*(n+1)] {
				at = k
			}
		}
		pivot, column := open[at], columns[j*n:][:n]
		variance := rest[pivot*n+pivot]
		for _, i := range open {
			if variance > explainedVariance {
				column[i] = rest[pivot*n+i] / math.Sqrt(variance)
			} else if !(math.Abs(rest[pivot*n+i]) <= correlationSlack) {
				return nil, pivot
			}
		}
		open = slices.Delete(open, at, at+1)
		for _, i := range open {
			for _, k := range open {
				rest[i*n+k] = math.FMA(-column[i], column[k], rest[i*n+k])
			}
		}
	}
	return columns, -1
}

// DeviceData returns the Table that draw_multivariate_normal reads.
func (d MultivariateNormal) DeviceData() (reals []float64, words []uint32) {
	words = []uint32{multivariateNormalTable, uint32(len(d.mean))}
	for _, first := range d.first {
		words = append(words, uint32(first))
	}
	return slices.Concat(d.mean, d.loadings), words
}

// Sample sets x[i] to variable i of one draw, and panics if x is too
// short. It inverts one uniform for each variable, whatever the matrix's rank.
func (d MultivariateNormal) Sample(src Source, x []float64) {
	n := len(d.mean)
	if n == 0 || len(x) < n {
		panic(fmt.Errorf("multivariate normal: the law has %d variables and the slice room for %d; it needs at least one, and room for all", n, len(x)))
	}
	for i := range n { // not copy, which the translator lacks
		x[i] = d.mean[i]
	}
	for j, first := range d.first {
		z := StandardNormalQuantile(src.Uniform())
		for i := first; i < n; i++ {
			x[i] = math.FMA(d.loadings[j*n+i], z, x[i])
		}
	}
}
