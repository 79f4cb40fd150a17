// Package functions calls those of package math, and the laws.
package functions

import (
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	discrete  [2]distapi.Discrete
	alias     distapi.Alias
	poisson   *distapi.PoissonTable
	truncated distapi.TruncatedNormal
	gamma     distapi.Gamma
	normal    distapi.Normal
}

type Streams struct{ U *rngapi.Stream }

type Outputs struct {
	Math [21]float64
	Laws [9]float64
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	var problems [7]error
	var poisson distapi.Poisson
	p.discrete[0], problems[0] = distapi.NewDiscrete([]float64{1, 2, 3}, []float64{1, 1e-9, 2})
	p.discrete[1], problems[1] = distapi.NewDiscrete([]float64{-5, 5}, []float64{3, 2})
	p.alias, problems[2] = distapi.NewAlias([]float64{1, 0, 5})
	poisson, problems[3] = distapi.NewPoisson(40)
	p.truncated, problems[4] = distapi.NewTruncatedNormal(1, 2, 0, 3)
	p.gamma, problems[5] = distapi.NewGamma(2.5, 3)
	p.normal, problems[6] = distapi.NewNormal(1, 2)
	p.poisson = poisson.Table()
	return errors.Join(problems[:]...)
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	u, x := s.U.Uniform(), draw.Uniform(s.U, -4, 4)
	lgamma, sign := math.Lgamma(x)
	out.Math = [...]float64{
		math.Pow(u, x), math.Pow(x, 3), math.Log10(u), math.Tan(x), math.Atan2(x, u-0.5), math.Acos(u), math.Tanh(x), math.Erf(x), math.Cbrt(x), math.Hypot(x, u),
		math.Mod(x, u), math.Ceil(x), math.Trunc(x), math.Round(x), math.RoundToEven(x), math.Max(x, u), math.Copysign(u, x), math.Expm1(x),
		math.Float64frombits(math.Float64bits(x) + 1), lgamma * float64(sign), math.Erfinv(x / 4),
	}
	if u < 0.7 {
		out.Laws = [...]float64{
			p.discrete[s.U.Int(0, 1)].Sample(s.U), p.alias.Sample(s.U), p.poisson.Sample(s.U), p.truncated.Sample(s.U), p.gamma.CDF(u),
			p.normal.Density(x) + p.normal.Survival(x), draw.Gamma(s.U, 0.5+u, 2), float64(draw.Poisson(s.U, 30*u)), draw.Weibull(s.U, 1+u, 2),
		}
	}
}
