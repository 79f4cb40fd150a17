package backend

import (
	"context"
	"slices"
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
func (h Host) Appetite() Appetite {
	return Appetite{Batches: h.Threads + 1, Values: 1 << 16, Untried: 1}
}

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
	for _, p := range b.Pools {
		request.Tasks[p.Slot].Pools = append(request.Tasks[p.Slot].Pools, &wire.ReplicateRequest_Pool{Tally: uint32(p.Tally), Grain: uint32(p.Grain)})
	}
	h.Sampling.Request(request, func(slot int) uint64 { return h.Layout.Stream(b.Configs[slot]) })
	out, err := h.replicate(ctx, request)
	if err != nil {
		return Output{}, err
	}
	out.Raw.Count, out.Raw.BlockStride, out.Raw.ColumnStride = int(b.Count), summary.Block, int(b.Count)
	out.Moments = b.Shape.Summarise(out.Raw)
	out.Elapsed = time.Since(start)
	return out, nil
}

// mostPools keeps an answer well within the size of a message.
const mostPools = 64

// replicate sends the tasks in several requests if they have many pools.
func (h Host) replicate(ctx context.Context, request *wire.ReplicateRequest) (out Output, err error) {
	tasks := request.Tasks
	size := len(tasks)
	if each := len(tasks[size-1].Pools); each > 0 {
		size = max(mostPools/each, 1)
	}
	for request.Tasks = range slices.Chunk(tasks, size) {
		data, ends, pools, err := h.Model.Replicate(ctx, request)
		if err != nil {
			return out, err
		}
		if out.Raw.Data != nil {
			data = append(out.Raw.Data, data...)
		}
		out.Raw.Data, out.Carry, request.Arrays = data, append(out.Carry, ends...), h.Arrays()
		out.Pools = append(out.Pools, pools...)
	}
	return out, nil
}
