package tally

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/api"
)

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
	probe, probed, g := api.Probe{}, t.Probed(), t.groups[group]
	for slot, config := range g.configs {
		if slices.Contains(probed, config) {
			probe[config] = t.probeOf(g.shape, block, slot)
		}
	}
	t.AddProbe(probe)
}

// AddProbe records what has been probed.
func (t *Tally) AddProbe(probe api.Probe) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.state.Probe == nil {
		t.state.Probe = api.Probe{}
	}
	maps.Copy(t.state.Probe, probe)
}

// Probe is as much as is known so far.
func (t *Tally) Probe() api.Probe { return t.state.Probe }

// RunProbe computes the first block of some configurations, for a run that will not.
func (d *Design) RunProbe(ctx context.Context, back backend.Backend, configs []int) (api.Probe, error) {
	probe := api.Probe{}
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
