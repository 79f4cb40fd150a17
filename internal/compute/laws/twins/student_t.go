package twins

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

// These are spelt out, since snake case would make StudentTDensity student_tdensity.

func Student_t_density(x, df float64) float64 {
	return distapi.MustStudentT(df).Density(x)
}

func Student_t_cdf(x, df float64) float64 {
	return distapi.MustStudentT(df).CDF(x)
}

func Student_t_survival(x, df float64) float64 {
	return distapi.MustStudentT(df).Survival(x)
}

func Student_t_quantile(u, df float64) float64 {
	return distapi.MustStudentT(df).Quantile(u)
}

func DrawStudentT(s *rngapi.Stream, df float64) float64 {
	return draw.StudentT(s, df)
}
