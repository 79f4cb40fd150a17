package twins

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

func BetaDensity(x, alpha, beta float64) float64 {
	return distapi.MustBeta(alpha, beta).Density(x)
}

func BetaCDF(x, alpha, beta float64) float64 {
	return distapi.MustBeta(alpha, beta).CDF(x)
}

func BetaSurvival(x, alpha, beta float64) float64 {
	return distapi.MustBeta(alpha, beta).Survival(x)
}

func BetaQuantile(u, alpha, beta float64) float64 {
	return distapi.MustBeta(alpha, beta).Quantile(u)
}

func DrawBeta(s *rngapi.Stream, alpha, beta float64) float64 {
	return draw.Beta(s, alpha, beta)
}
