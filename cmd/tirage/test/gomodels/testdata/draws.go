// Package draws uses the draws that take a vector or fill one, a count, and those by rejection and from a table.
package draws

import (
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Weights []float64 `default:"[1, 0, 3]"`
	normal  distapi.MultivariateNormal
	motions [3]draw.Brownian
	choice  distapi.Discrete
	table   distapi.Tabulated
}
type Streams struct{ A *rngapi.Stream }
type Outputs struct {
	Int, Wide, Choice, Empirical, Prepared, Normal, Steps, Bridge, Pca, Count float64
	Rejected, Noncentral, Tabulated                                           float64
}

func Prepare(p *Params, _ *rngapi.Stream) (err error) {
	p.normal, err = distapi.NewMultivariateNormal([]float64{0, 0}, [][]float64{{1, 2}, {2, 4}})
	for i, c := range []string{draw.Steps, draw.Bridge, draw.PCA} {
		p.motions[i], _ = draw.NewBrownian([]float64{0.25, 0.5, 1}, c)
	}
	p.choice, _ = distapi.NewChoice(p.Weights)
	p.table, _ = distapi.NewTabulated(distapi.MustTriangular(0, 0.3, 1.2)) // whose corner has its cell halved
	return err
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	out.Int = float64(draw.Int(s.A, 0, 1717986834) % 2)
	out.Wide = float64(draw.Int(s.A, -6e18, 6e18) >> 60)
	out.Choice = float64(draw.Choice(s.A, p.Weights))
	out.Empirical = draw.Empirical(s.A, p.Weights)
	out.Prepared = p.choice.Sample(s.A)
	out.Count = float64(draw.Binomial(s.A, 10+int(out.Choice), 0.5))
	var x [4]float64
	draw.MultivariateNormal(s.A, p.normal, x[:])
	out.Normal = x[0] * x[1]
	draw.Path(s.A, p.motions[0], x[:])
	out.Steps = x[1] * x[2]
	draw.Path(s.A, p.motions[1], x[:])
	out.Bridge = x[1] * x[2]
	draw.Path(s.A, p.motions[2], x[:])
	out.Pca = x[1] * x[2]
	out.Rejected = draw.GammaByRejection(s.A, 0.001+out.Choice, 2)
	out.Noncentral = draw.NoncentralChiSquared(s.A, 0.5, out.Choice)
	out.Tabulated = p.table.Sample(s.A)
}
