package twins

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

func BinomialDensity(x, trials, prob float64) float64 {
	return distapi.MustBinomial(whole(trials), prob).Density(x)
}

func BinomialCDF(x, trials, prob float64) float64 {
	return distapi.MustBinomial(whole(trials), prob).CDF(x)
}

func BinomialSurvival(x, trials, prob float64) float64 {
	return distapi.MustBinomial(whole(trials), prob).Survival(x)
}

func BinomialQuantile(u, trials, prob float64) float64 {
	return distapi.MustBinomial(whole(trials), prob).Quantile(u)
}

func DrawBinomial(s *rngapi.Stream, trials, prob float64) int {
	return narrow(draw.Binomial(s, whole(trials), prob))
}
