package tally

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// Probe is what a model computes in the first block of a few configurations, by
// their indexes: the mean, then the standard deviation, of each of a few sums of
// outputs. They are numbers and no digest, since devices may differ in the last digits.
type Probe map[int]summary.Doubles

const mostProbed, mostProbeSums = 16, 8

// Probed lists the configurations of a whole probe, which are evenly spread.
func (d *Design) Probed() []int {
	configs := make([]int, min(d.Sweep.Len, mostProbed))
	for i := 1; i < len(configs); i++ {
		configs[i] = i * (d.Sweep.Len - 1) / (len(configs) - 1)
	}
	return configs
}

// probeOf leaves out the outputs that no estimate uses.
func (d *Design) probeOf(shape *summary.Shape, block summary.Node, slot int) summary.Doubles {
	sums := d.noProbeSums()
	for output := range d.alone.Spreads() {
		column := slot*shape.Outputs + output
		addToProbe(sums, output, block.Moments[column], math.Sqrt(shape.Covariance(block, column, column)))
	}
	return sums
}

func (d *Design) noProbeSums() summary.Doubles {
	return make(summary.Doubles, 2*min(d.alone.Outputs, mostProbeSums))
}

func addToProbe(sums summary.Doubles, output int, mean, deviation float64) {
	// Unequal weights show outputs that have changed places.
	i, weight := 2*(output%mostProbeSums), float64(1+output/mostProbeSums)
	sums[i] += float64(weight * mean)
	sums[i+1] += float64(weight * deviation)
}

// noteProbe takes the probe from the run's own first block, at no cost.
func (t *Tally) noteProbe(group int, block summary.Node) {
	probe, probed, g := Probe{}, t.Probed(), t.groups[group]
	for slot, config := range g.configs {
		if slices.Contains(probed, config) {
			probe[config] = t.probeOf(g.shape, block, slot)
		}
	}
	t.AddProbe(probe)
}

// AddProbe records what has been probed.
func (t *Tally) AddProbe(probe Probe) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.state.Probe == nil {
		t.state.Probe = Probe{}
	}
	maps.Copy(t.state.Probe, probe)
}

// Probe is as much as is known so far.
func (t *Tally) Probe() Probe { return t.state.Probe }

// RunProbe computes the first block of some configurations, for a run that will not.
func (d *Design) RunProbe(ctx context.Context, back backend.Backend, configs []int) (Probe, error) {
	probe := Probe{}
	for _, config := range configs {
		b := backend.Batch{Configs: []int{config}, Shape: d.alone, Count: d.replications(0, 1)}
		if d.Layout.Sequential() {
			b.Carry = d.starts(b.Configs)
		}
		out, err := back.Run(ctx, b)
		if err != nil {
			return nil, err
		}
		probe[config] = d.probeOf(d.alone, summary.Node{N: b.Count, Moments: out.Moments}, 0)
	}
	return probe, nil
}

// Differs returns a configuration that both probes have, and in which they are further apart than rounding explains.
// With rough, they come from two devices in single precision, where a few replications may take other branches.
func (p Probe) Differs(other Probe, rough bool) (config int, differs bool) {
	for _, config := range slices.Sorted(maps.Keys(p)) {
		if apart(p[config], other[config], rough) {
			return config, true
		}
	}
	return 0, false
}

func apart(ours, theirs summary.Doubles, rough bool) bool {
	ofMean, ofDeviation := 1e-10, 1e-10
	if rough {
		ofMean, ofDeviation = 1e-4, 0.05
	}
	for i := range min(len(ours), len(theirs)) &^ 1 {
		allowed := ofMean*math.Abs(ours[i&^1]) + ofDeviation*ours[i|1]
		if math.Abs(ours[i]-theirs[i]) > allowed || notFinite(ours[i]) != notFinite(theirs[i]) {
			return true
		}
	}
	return false
}
