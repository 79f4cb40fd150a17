package distapi_test

import (
	"flag"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
)

var betaFamilyReference = flag.String("beta-family", "testdata/beta_family.txt", "the output of beta_family_reference.py")

// With -v this prints the largest error of each function.
func TestBetaFamilyMatchesMpmath(t *testing.T) { checkAgainstMpmath(t, *betaFamilyReference, 6*6) }

func logUniform(r *rand.Rand, low, high float64) float64 {
	return low * math.Pow(high/low, r.Float64())
}

func TestBetaAndStudentQuantilesInvertForAllShapes(t *testing.T) {
	r, us := rand.New(rand.NewPCG(11, 12)), risingProbabilities()
	for range 20_000 {
		most := logUniform(r, 1, 1e12)
		for _, d := range []distapi.Distribution{
			distapi.MustBeta(logUniform(r, 0.001, most), logUniform(r, 0.001, most)), distapi.MustStudentT(logUniform(r, 0.01, most*most)),
		} {
			for _, u := range []float64{us[r.IntN(len(us))], logUniform(r, 1e-300, 1), 1 - logUniform(r, 1e-16, 0.5)} {
				// A change of x by one part in 1e11 must take the nearer tail past its target.
				x := d.Quantile(u)
				before, after := min(x*(1-1e-11), x*(1+1e-11))-1e-307, max(x*(1-1e-11), x*(1+1e-11))+1e-307
				if math.IsInf(x, 0) {
					before, after = min(x, math.MaxFloat64), max(x, -math.MaxFloat64)
				}
				good := d.CDF(before) <= u && u <= d.CDF(after)
				if u > 0.5 {
					good = d.Survival(after) <= 1-u && 1-u <= d.Survival(before)
				}
				if !good {
					t.Fatalf("%v: Quantile(%v) = %v, where the tails are %v and %v", d, u, x, d.CDF(x), d.Survival(x))
				}
			}
		}
	}
}

func TestCountQuantilesChangeExactlyAtTheJumps(t *testing.T) {
	r := rand.New(rand.NewPCG(13, 14))
	for range 4000 {
		size, prob := logUniform(r, 1, logUniform(r, 10, 1e9)), logUniform(r, 1e-3, 1)
		if r.IntN(2) == 0 {
			prob = 1 - 0.99*prob
		}
		for _, d := range []distapi.Distribution{distapi.MustBinomial(int(size), prob), distapi.MustNegativeBinomial(size/8, prob)} {
			k := d.Quantile(min(logUniform(r, 1e-8, 1), 1) * r.Float64())
			if r.IntN(2) == 0 {
				k = d.Quantile(1 - logUniform(r, 1e-6, 1))
			}
			u := d.CDF(k)
			if u == 1 {
				continue
			}
			if on, past := d.Quantile(u), d.Quantile(math.Nextafter(u, 1)); on != k || past != k+1 {
				t.Fatalf("%v: the cdf at %v is %v, whose quantile is %v, and %v just past it", d, k, u, on, past)
			}
		}
	}
}

func TestJumpsThatAFloatCanHoldAreExact(t *testing.T) {
	for _, eighths := range []int64{1, 2, 3, 4, 6} {
		prob, chance := float64(eighths)/8, big.NewRat(eighths, 8)
		masses := []*big.Rat{big.NewRat(1, 1)}
		for n := 1; n <= 53; n++ {
			masses = append(masses, new(big.Rat))
			for k := n; k > 0; k-- {
				moved := new(big.Rat).Mul(masses[k-1], chance)
				masses[k].Add(masses[k], moved)
				masses[k-1].Sub(masses[k-1], moved)
			}
			if new(big.Int).Exp(chance.Denom(), big.NewInt(int64(n)), nil).BitLen() > 54 {
				break
			}
			sum := new(big.Rat)
			for k := range n {
				u, _ := sum.Add(sum, masses[k]).Float64()
				if d := distapi.MustBinomial(n, prob); d.CDF(float64(k)) != u || d.Quantile(u) != float64(k) {
					t.Fatalf("%v: cdf(%d) = %v, want %v, whose quantile is %v", d, k, d.CDF(float64(k)), u, d.Quantile(u))
				}
				// Over k successes in n trials means at most n-k-1 failures before success k+1.
				if d := distapi.MustNegativeBinomial(float64(k+1), prob); d.Quantile(1-u) != float64(n-k-1) {
					t.Fatalf("%v: Quantile(%v) = %v, want %d", d, 1-u, d.Quantile(1-u), n-k-1)
				}
			}
		}
	}
	if got := distapi.MustBinomial(1e9+1, 0.5).Quantile(0.5); got != 5e8 {
		t.Errorf("the median of 1e9 + 1 fair trials is %v, want 5e8", got)
	}
}

func TestBetaFamilyAtItsLimits(t *testing.T) {
	inf := math.Inf(1)
	for name, pair := range map[string][2]float64{
		"beta density at 0, alpha below 1": {distapi.MustBeta(0.5, 2).Density(0), inf},
		"beta density at 0, alpha 1":       {distapi.MustBeta(1, 3).Density(0), 3},
		"beta density at 1, beta 1":        {distapi.MustBeta(4, 1).Density(1), 4},
		"beta density at 1, beta above 1":  {distapi.MustBeta(0.5, 2).Density(1), 0},
		"beta cdf at a subnormal point":    {distapi.MustBeta(0.5, 1).CDF(0x1p-1074), 0x1p-537},
		"t density at 0":                   {distapi.MustStudentT(1).Density(0), 1 / math.Pi},
		"t cdf next to 0":                  {distapi.MustStudentT(3).CDF(-1e-200), 0.5},
		"t with infinite df":               {distapi.MustStudentT(inf).Quantile(0.975), 1.959963984540054},
		"t variance with df 2":             {distapi.MustStudentT(2).Variance(), inf},
		"pareto mean with shape 1":         {distapi.MustPareto(1, 1).Mean(), inf},
		"triangular density at the mode":   {distapi.MustTriangular(0, 0, 4).Density(0), 0.5},
		"triangular quantile at 1":         {distapi.MustTriangular(0.1, 0.7, 0.7).Quantile(1), 0.7},
		"no trials":                        {distapi.MustBinomial(0, 0.5).Density(0), 1},
		"trials that all succeed":          {distapi.MustBinomial(9, 1).Quantile(0.1), 9},
		"trials that all succeed, cdf":     {distapi.MustBinomial(9, 1).CDF(8), 0},
		"trials that all fail":             {distapi.MustBinomial(9, 0).Quantile(1), 0},
		"no failures":                      {distapi.MustNegativeBinomial(3, 1).CDF(0), 1},
		"mass between counts":              {distapi.MustBinomial(9, 0.5).Density(2.5), 0},
	} {
		if !(relativeGap(pair[0], pair[1]) < 1e-13) {
			t.Errorf("%s is %v, want %v", name, pair[0], pair[1])
		}
	}
	if cauchy := distapi.MustStudentT(1); !math.IsNaN(cauchy.Mean()) || !math.IsNaN(cauchy.Variance()) {
		t.Errorf("Cauchy's law has mean %v and variance %v", cauchy.Mean(), cauchy.Variance())
	}
}

func TestBetaFamilyNamesTheBadParameter(t *testing.T) {
	failure := func(_ distapi.Distribution, err error) error { return err }
	for want, err := range map[string]error{
		"beta: alpha must be from 0.001 to 1e+12, not 0": failure(distapi.NewBeta(0, 1)),
		"beta: beta must be":                             failure(distapi.NewBeta(1, math.NaN())),
		"student-t: df must be at least 0.01":            failure(distapi.NewStudentT(0)),
		"triangular: mode must be from 0 to 1, not 2":    failure(distapi.NewTriangular(0, 2, 1)),
		"triangular: lower (1) must be less than upper":  failure(distapi.NewTriangular(1, 1, 1)),
		"pareto: scale must be positive":                 failure(distapi.NewPareto(1, 0)),
		"binomial: trials must be from 0":                failure(distapi.NewBinomial(-1, 0.5)),
		"binomial: prob must be from 0 to 1, not 1.5":    failure(distapi.NewBinomial(1, 1.5)),
		"negative binomial: prob must be from 1e-12":     failure(distapi.NewNegativeBinomial(1, 0)),
		"negative binomial: the mean":                    failure(distapi.NewNegativeBinomial(1e9, 1e-9)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("error %v, want one with %q", err, want)
		}
	}
}
