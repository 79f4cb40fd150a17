package twins

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

func NegativeBinomialDensity(x, successes, prob float64) float64 {
	return distapi.MustNegativeBinomial(successes, prob).Density(x)
}

func NegativeBinomialCDF(x, successes, prob float64) float64 {
	return distapi.MustNegativeBinomial(successes, prob).CDF(x)
}

func NegativeBinomialSurvival(x, successes, prob float64) float64 {
	return distapi.MustNegativeBinomial(successes, prob).Survival(x)
}

func NegativeBinomialQuantile(u, successes, prob float64) float64 {
	return distapi.MustNegativeBinomial(successes, prob).Quantile(u)
}

func DrawNegativeBinomial(s *rngapi.Stream, successes, prob float64) int {
	return narrow(draw.NegativeBinomial(s, successes, prob))
}
