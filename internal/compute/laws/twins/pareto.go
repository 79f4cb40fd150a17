package twins

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

func ParetoDensity(x, shape, scale float64) float64 {
	return distapi.MustPareto(shape, scale).Density(x)
}

func ParetoCDF(x, shape, scale float64) float64 {
	return distapi.MustPareto(shape, scale).CDF(x)
}

func ParetoSurvival(x, shape, scale float64) float64 {
	return distapi.MustPareto(shape, scale).Survival(x)
}

func ParetoQuantile(u, shape, scale float64) float64 {
	return distapi.MustPareto(shape, scale).Quantile(u)
}

func DrawPareto(s *rngapi.Stream, shape, scale float64) float64 {
	return draw.Pareto(s, shape, scale)
}
