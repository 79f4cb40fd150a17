package main

import (
	_ "embed"
	"fmt"
	"log"
	"math"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/laws"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed draws.cl
var drawsSource string

// perSecond doubles a count of steps until they take a while, then times them.
func perSecond(steps func(count int) time.Duration) float64 {
	steps(1)
	count := 1
	for steps(count) < 50*time.Millisecond {
		count *= 2
	}
	return float64(count) / fastest(func() time.Duration { return steps(count) })
}

// onDevice is the draws per second on all units. Their mean must be near that of their law.
func (b *bench) onDevice(g rngapi.Generator, call laws.Call, law distapi.Distribution, defines ...string) string {
	lanes, items := b.device.Lanes(), 64*b.device.Units
	if !b.device.Vector() {
		items *= 32
	}
	var reals []float64
	var words []uint32
	if call.Table != nil {
		reals, words = call.Table.DeviceData()
	}
	program := clsource.Assemble(clsource.Target{Lanes: lanes, Generator: g, Defines: append(defines, "DRAW "+call.Expression)},
		clsource.Library(call.Include), clsource.File{Name: "draws.cl", Text: drawsSource})
	args := []device.Arg{
		device.NewData(call.Args), device.NewData(reals), device.NewData(words), device.NewData(clsource.State(g.DefaultState())),
		device.NewData(clsource.Jumps(g)), device.Scratch(0), device.Ulong(len(reals)), device.Ulong(len(words)),
	}
	return millions(float64(lanes*items) * perSecond(func(each int) time.Duration {
		out := must(b.device.Run(b.ctx, device.Job{
			Scratch:  []int{8 * lanes * items},
			Launches: []device.Launch{{Program: program, Kernel: "draws", Items: items, Args: append(args, device.Ulong(each))}},
			Reads:    []device.Read{{Size: 8 * lanes * items}},
		}))
		mean := stat.Mean(device.Values[float64](out.Reads[0]), nil) / float64(each)
		if !(math.Abs(mean-law.Mean()) < 6*law.StdDev()/math.Sqrt(float64(each*lanes*items))) {
			log.Fatalf("%s has the mean %v, not %v", call.Expression, mean, law.Mean())
		}
		return out.Elapsed
	}))
}

// inGo is the draws per second on one core. A nil law stands for plain uniforms.
func inGo(g rngapi.Generator, law distapi.Distribution) string {
	s := g.DefaultState().Stream()
	return millions(perSecond(func(count int) time.Duration {
		start := time.Now()
		for range count {
			if law == nil {
				s.Uniform()
			} else {
				law.Sample(&s)
			}
		}
		return time.Since(start)
	}))
}

func (b *bench) uniformsOnDevice(g rngapi.Generator) string {
	return b.onDevice(g, laws.Call{Include: "stream.cl", Expression: "uniform(s)"}, must(distapi.NewUniform(0, 1)))
}

func (b *bench) generators() {
	header("generator", "Go on one core, M/s", "device, M/s")
	for _, g := range rngapi.Generators() {
		row("`"+g.String()+"`", inGo(g, nil), b.uniformsOnDevice(g))
	}
}

// given are the parameters of the laws whose defaults are too easy, or have no variance.
var given = map[string]map[string][]float64{
	"gamma": {"shape": {9}}, "poisson": {"mean": {50}}, "truncated-normal": {"mu": {50}, "sigma": {10}, "lower": {0}},
	"weibull": {"shape": {2}}, "beta": {"alpha": {2}, "beta": {5}}, "student-t": {"df": {5}}, "pareto": {"shape": {5}},
	"binomial": {"trials": {100}}, "negative-binomial": {"successes": {10}},
	"empirical": {"values": {1, 2, 3, 4, 5}}, "discrete": {"values": {1, 2, 3, 4, 5}, "weights": {5, 4, 3, 2, 1}},
}

func (b *bench) distributions() {
	g := rngapi.MRG32k3a
	header("distribution", "Go on one core, M/s", "device from parameters, M/s", "device from a prepared object, M/s")
	for _, family := range laws.Families() {
		law := must(laws.New(family.Name, given[family.Name]))
		cells := []string{family.Name, inGo(g, law.Distribution), "-", "-"}
		for i, prepared := range []bool{false, true} {
			if call, err := law.Call(laws.Draw, prepared); err == nil {
				cells[2+i] = b.onDevice(g, call, law)
			}
		}
		row(cells...)
	}
	discrete, alias := must(distapi.NewDiscrete([]float64{0, 1, 2, 3, 4}, []float64{5, 4, 3, 2, 1})), must(distapi.NewAlias([]float64{5, 4, 3, 2, 1}))
	row("discrete, by alias", inGo(g, alias), "-", b.onDevice(g, laws.Call{Include: "alias.cl", Expression: "to_real(draw_alias(s, t))", Table: alias}, discrete))
	line := must(distapi.NewPiecewiseLinear([]float64{0, 1, 2, 3}, []float64{1, 3, 2, 0}))
	row("piecewise linear, by inversion", inGo(g, line), "-",
		b.onDevice(g, laws.Call{Include: "piecewise_linear.cl", Expression: "piecewise_linear_table_quantile(t, uniform(s))", Table: line}, line))
}

func (b *bench) poisson() {
	g := rngapi.MRG32k3a
	header("mean", "Go, no table", "Go, table", "device, no table", "table in global memory", "in constant memory", "in local memory")
	for _, mean := range []float64{2, 100, 500} {
		law := must(distapi.NewPoisson(mean))
		bare := laws.Call{Include: "poisson.cl", Expression: "to_real(draw_poisson(s, args[0]))", Args: []float64{mean}}
		table := laws.Call{Include: "poisson_table.cl", Expression: "to_real(draw_poisson_table(s, t))", Table: law.Table()}
		row(fmt.Sprint(mean), inGo(g, law), inGo(g, law.Table()), b.onDevice(g, bare, law), b.onDevice(g, table, law),
			b.onDevice(g, table, law, "TABLE_SPACE __constant"), b.onDevice(g, table, law, "TABLE_SPACE __local", "LOCAL_TABLE 1"))
	}
}
