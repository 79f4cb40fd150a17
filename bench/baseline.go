package main

import (
	_ "embed"
	"fmt"
	"log"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed baseline.cl
var baselineSource string

// plain is a workload of the scalar baseline. Its mean is that of the same run in the layout blocked:4096.
type plain struct {
	n        int
	switches []string
	mean     float64
}

var (
	plainUniform = plain{1 << 19, nil, 36.585629446}
	plainPoisson = plain{1 << 18, []string{"MRG32", "POISSON"}, 37.208111416}
	plainNormal  = plain{1 << 18, []string{"MRG32", "NORMAL"}, 37.092856827}
	plainAsian   = plain{1 << 21, []string{"MRG32", "ASIAN"}, 13.101355213}
)

// rate is the baseline's replications per second, counting only its kernel.
func (b *bench) rate(d *device.Device, p plain) float64 {
	const items = 4096
	g, options := rngapi.MRG31k3p, ""
	for _, name := range []string{"MRG32", "POISSON", "NORMAL", "ASIAN"} {
		options += fmt.Sprintf(" -D%s=%d", name, min(slices.Index(p.switches, name)+1, 1))
	}
	if slices.Contains(p.switches, "MRG32") {
		g = rngapi.MRG32k3a
	}
	// The baseline keeps each triple newest first.
	newestFirst := func(words []uint32) []uint32 {
		if g == rngapi.MRG32k3a {
			slices.Reverse(words[:len(words)/2])
			slices.Reverse(words[len(words)/2:])
		}
		return words
	}
	var starts, jump device.Words
	for state, next := g.DefaultState(), g.Jump(1, 0); len(starts) < 2*items*6; state = next.Apply(state) {
		starts = append(starts, newestFirst(state.Words())...)
	}
	for _, word := range newestFirst(g.Jump(0, 1).Words()) {
		jump = append(jump, word, 0)
	}
	table := quantilePolynomials()
	if slices.Contains(p.switches, "POISSON") {
		table = nil
		for k := range 128 {
			table = append(table, must(distapi.NewPoisson(50)).CDF(float64(k)))
		}
	}
	job := device.Job{
		Scratch: []int{8 * p.n},
		Launches: []device.Launch{{
			Program: clsource.Program{Source: baselineSource, Options: options}, Kernel: "run", Items: items,
			Args: []device.Arg{starts, jump, device.NewData(table), device.Ulong(p.n / items), device.Scratch(0)},
		}},
		Reads: []device.Read{{Size: 8 * p.n}},
	}
	return float64(p.n) / fastest(func() time.Duration {
		out := must(d.Run(b.ctx, job))
		if mean := stat.Mean(device.Values[float64](out.Reads[0]), nil); math.Abs(mean-p.mean) > 1e-6 {
			log.Fatalf("the baseline gives %v, not %v", mean, p.mean)
		}
		return out.Elapsed
	})
}

// quantilePolynomials interpolates z / (2u - 1) for the normal quantile z at
// Chebyshev's points, in w = -log(4u(1-u)) for the centre and in its root for the tails.
func quantilePolynomials() []float64 {
	const terms = 23
	ratio := func(w float64) float64 {
		x := math.Sqrt(-math.Expm1(-w))
		return -distapi.StandardNormalQuantile(math.Exp(-w)/(2+2*x)) / x
	}
	fit := func(radius float64, f func(float64) float64) []float64 {
		powers, values := mat.NewDense(terms, terms, nil), mat.NewVecDense(terms, nil)
		for i := range terms {
			t := math.Cos(math.Pi * (float64(i) + 0.5) / terms)
			values.SetVec(i, f(radius*t))
			for j := range terms {
				powers.Set(i, j, math.Pow(t, float64(terms-1-j)))
			}
		}
		var solution mat.VecDense
		must(0, solution.SolveVec(powers, values))
		coefficients := make([]float64, terms)
		for j := range coefficients {
			coefficients[j] = solution.AtVec(j) / math.Pow(radius, float64(terms-1-j))
		}
		return coefficients
	}
	return append(
		fit(3.125, func(t float64) float64 { return ratio(t + 3.125) }),
		fit(1.25, func(t float64) float64 { return ratio((t + 3.75) * (t + 3.75)) })...)
}
