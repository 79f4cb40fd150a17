package distapi

// No generator gives a uniform that is nearer than this to 0 or 1.
const poissonTableTail = 0x1p-33

// A PoissonTable is a Poisson law whose quantiles are looked up, in nearly
// constant time. Every method returns exactly what that of [Poisson] does.
type PoissonTable struct {
	law   Poisson
	guide guide
}

// Table tabulates the cdf between the quantiles of 2^-33 and 1 - 2^-33, which
// is about 13 sqrt(mean) values. A table takes 5 kB at a mean of 50, and 13 MB at 1e9.
func (p Poisson) Table() *PoissonTable {
	first, last := p.Quantile(poissonTableTail), p.Quantile(1-poissonTableTail)
	cdf := make([]float64, int(last-first)+1)
	for i := range cdf {
		cdf[i] = p.CDF(first + float64(i))
	}
	return &PoissonTable{p, newGuide(int(first), cdf)}
}

// Quantile returns the smallest whole number k with CDF(k) >= u.
func (t *PoissonTable) Quantile(u float64) float64 {
	if u >= poissonTableTail && u <= 1-poissonTableTail {
		return float64(t.guide.find(u))
	}
	return t.law.Quantile(u)
}

// Sample returns the quantile of one uniform.
func (t *PoissonTable) Sample(src Source) float64 { return t.Quantile(src.Uniform()) }

// Density returns P(X = x), which is 0 unless x is a whole number.
func (t *PoissonTable) Density(x float64) float64 { return t.law.Density(x) }

// CDF returns P(X <= x).
func (t *PoissonTable) CDF(x float64) float64 { return t.law.CDF(x) }

// Survival returns P(X > x).
func (t *PoissonTable) Survival(x float64) float64 { return t.law.Survival(x) }

// Mean returns the mean.
func (t *PoissonTable) Mean() float64 { return t.law.Mean() }

// Variance returns the variance, which equals the mean.
func (t *PoissonTable) Variance() float64 { return t.law.Variance() }

// StdDev returns the standard deviation.
func (t *PoissonTable) StdDev() float64 { return t.law.StdDev() }

// DeviceData returns the Table that draw_poisson_table and the poisson_table functions read.
func (t *PoissonTable) DeviceData() (reals []float64, words []uint32) {
	return t.guide.deviceData(poissonTable, t.law.mean)
}
