package backend

import (
	"context"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Host is the Go back end: the plugin runs the replications itself.
type Host struct {
	Work
	Threads int
}

// Appetite has a batch for each core, and one more in transit.
func (h Host) Appetite() (batches, values int) { return h.Threads + 1, 1 << 16 }

// KeepsValues implements [Backend].
func (Host) KeepsValues(Batch) bool { return true }

// Close has nothing to free.
func (Host) Close() {}

// Run hands the streams of a batch to the plugin.
func (h Host) Run(ctx context.Context, b Batch) (Output, error) {
	start := time.Now()
	request := &wire.ReplicateRequest{
		Setup: wire.NewState(h.Layout.Setup()), First: b.First, Count: b.Count, Width: h.Layout.Width, Antithetic: h.Antithetic,
		Arrays: h.Arrays(), TraceFile: b.TraceFile,
	}
	for slot, config := range b.Configs {
		task := &wire.ReplicateRequest_Task{Config: wire.NewWholeConfig(h.Sweep.Config(config))}
		switch {
		case h.Layout.Sequential():
			task.Starts = []*wire.State{wire.NewState(b.Carry[slot])}
		case slot > 0 && h.Layout.Common():
			task.Starts = request.Tasks[0].Starts
		default:
			for role := range h.Model.Streams {
				task.Starts = append(task.Starts, wire.NewState(h.Layout.Start(config, role)))
			}
		}
		request.Tasks = append(request.Tasks, task)
	}
	h.Sampling.Request(request, func(slot int) uint64 { return h.Layout.Stream(b.Configs[slot]) })
	data, ends, err := h.Model.Replicate(ctx, request)
	if err != nil {
		return Output{}, err
	}
	values := summary.Values{Data: data, Count: int(b.Count), BlockStride: summary.Block, ColumnStride: int(b.Count)}
	return Output{Moments: b.Shape.Summarise(values), Raw: values, Carry: ends, Elapsed: time.Since(start)}, nil
}
