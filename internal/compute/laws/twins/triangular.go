package twins

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

func TriangularDensity(x, lower, mode, upper float64) float64 {
	return distapi.MustTriangular(lower, mode, upper).Density(x)
}

func TriangularCDF(x, lower, mode, upper float64) float64 {
	return distapi.MustTriangular(lower, mode, upper).CDF(x)
}

func TriangularSurvival(x, lower, mode, upper float64) float64 {
	return distapi.MustTriangular(lower, mode, upper).Survival(x)
}

func TriangularQuantile(u, lower, mode, upper float64) float64 {
	return distapi.MustTriangular(lower, mode, upper).Quantile(u)
}

func DrawTriangular(s *rngapi.Stream, lower, mode, upper float64) float64 {
	return draw.Triangular(s, lower, mode, upper)
}
