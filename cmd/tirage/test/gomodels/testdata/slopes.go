// Package slopes has a case for each way in which a derivative passes. None jumps.
package slopes

import (
	"errors"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Case  int       `default:"0" range:"[0, 99]"`
	A     float64   `default:"2"`
	B     float64   `default:"1"`
	Idle  float64   `default:"0" range:"[0, inf)"`
	Tiny  float64   `default:"1e-6"`
	Knots []float64 `default:"[0.5, 1, 3]"`
	Turns int       `default:"5" range:"[1, 1e9]"`

	gamma     distapi.Gamma
	truncated distapi.TruncatedNormal
	piecewise distapi.PiecewiseLinear
	empirical distapi.Discrete
	path      draw.Brownian
	table     distapi.Tabulated
	sum       float64
	laws      []sampler
}

type Streams struct{ A, B *rngapi.Stream }

type Outputs struct {
	Count float64
	Waits model.Tally
	Pair  [2]float64
	Y     float64
	Decay float64
}

var Estimates = []model.Estimate{
	model.Mean("y", "y", ""),
	model.Mean("count", "count", ""),
	model.Mean("decay", "decay", ""),
	model.Mean("waits", "waits", ""),
	model.Ratio("ratio", "y", "pair[1]", ""),
	{Name: "discounted", Outputs: []string{"y"}, Reduce: func(s model.Summary) (model.Value, error) {
		factor := math.Exp(-s.Params.Number("b"))
		return model.Value{Mean: factor * s.Mean[0] * s.Mean[0], Weights: []float64{2 * factor * s.Mean[0]}}, nil
	}},
	{Name: "variance", Outputs: []string{"y"}, Reduce: func(s model.Summary) (model.Value, error) {
		return model.Value{Mean: s.Covariance[0][0], Weights: []float64{0}}, nil
	}},
}

type sampler interface{ sample(*rngapi.Stream) float64 }

type shifted struct{ by float64 }

func (l shifted) sample(s *rngapi.Stream) float64 { return l.by * (l.by + s.Uniform()) }

// level is a variable that Prepare sets, as some models do.
var level float64

func Prepare(p *Params, setup *rngapi.Stream) error {
	var errs [6]error
	p.gamma, errs[0] = distapi.NewGamma(p.A, p.B)
	p.truncated, errs[1] = distapi.NewTruncatedNormal(p.B, p.A, p.Knots[0], math.Inf(1))
	p.piecewise, errs[2] = distapi.NewPiecewiseLinear(p.Knots, []float64{p.A, p.B, 0.5})
	p.empirical, errs[3] = distapi.NewEmpirical(p.Knots)
	p.path, errs[4] = draw.NewBrownian(p.Knots, draw.Bridge)
	if p.Case == 8 && errs[0] == nil {
		p.table, errs[5] = distapi.NewTabulated(p.gamma)
	}
	p.sum, level = 1+p.Tiny+math.Sqrt(p.Tiny)+p.Idle*(1+p.Idle), p.A*setup.Uniform()
	p.laws = []sampler{shifted{p.A}, &shifted{p.B}}
	return errors.Join(errs[:]...)
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	u := s.A.Uniform()
	if u < p.B/2 {
		out.Count = 1 // a jump in another output
	}
	out.Decay = 5*p.Idle + u*p.A
	if math.Abs(p.Idle) > 1e-6 { // a special case, whose adjoint is not that of its neighbours
		out.Decay += -math.Expm1(-p.Idle*u*p.A)/p.Idle - u*p.A
	}
	switch p.Case {
	case 0:
		out.Y = math.Pow(p.A, p.B) + math.Pow(u*p.A, 2) + math.Log2(p.A) + math.Tanh(p.B-1) + math.Sqrt(max(u-p.B/3, 0)*p.Idle*0) + math.Erf(p.B*u)
	case 1:
		out.Y = draw.Normal(s.A, p.A, p.B)*draw.Lognormal(s.A, p.B, p.Idle) + draw.Weibull(s.A, p.A, p.B) + draw.Uniform(s.A, p.B, p.A) +
			draw.Pareto(s.A, 2*p.A, p.B) + draw.Triangular(s.A, 0, p.B, p.A) + draw.TruncatedNormal(s.A, p.A, p.B, -p.A, p.Knots[2])
	case 2:
		out.Y = draw.Gamma(s.A, p.A+u, p.B) + p.gamma.Sample(s.A) + p.gamma.CDF(p.Knots[1]) + draw.Beta(s.A, p.A, p.B)
	case 3:
		var w [3]float64
		draw.Path(s.A, p.path, w[:])
		out.Y = p.truncated.Sample(s.A) + p.piecewise.Sample(s.A) + p.empirical.Sample(s.A) + w[1]*w[2] + p.sum*level
		out.Y += p.laws[s.B.Int(0, 1)].sample(s.A)
	case 4: // a wait that never ends
		out.Y = min(draw.Exponential(s.A, p.B*float64(s.A.Int(0, 1))), draw.Exponential(s.A, p.A))
	case 5:
		out.Y = wander(p, s)
	case 6: // these have slopes only in the mean
		out.Y = draw.GammaByRejection(s.A, p.A, p.B)
	case 7:
		out.Y = draw.NoncentralChiSquared(s.A, p.A, p.B)
	case 8:
		out.Y = p.table.Sample(s.A)
	}
	for range s.B.Int(1, 3) {
		out.Waits.Weigh(out.Y*s.B.Uniform(), p.B)
	}
	out.Pair = [2]float64{p.A, 2 + p.B*u}
}

// wander has so much state that it gets only a few checkpoints.
func wander(p *Params, s *Streams) (y float64) {
	var memory [700]float64
	x := make([]float64, len(p.Knots))
	for turn := range s.B.Int(1, p.Turns) {
		for i := range s.A.Int(1, len(x)) {
			x[i] = x[i]*p.B/2 + p.Knots[i]*draw.Normal(s.A, 0, p.A)
		}
		if s.B.Uniform() < 0.3 {
			continue
		}
		y += x[0] * memory[turn%len(memory)] / float64(p.Turns)
		memory[turn%len(memory)] = x[0] * x[1]
		y += x[1] * x[1]
	}
	return y
}
