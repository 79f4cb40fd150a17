package backend

import (
	"context"
	"errors"
	"fmt"
	"sort"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

// Blaming is the Go back end, with errors that name the configuration at fault.
type Blaming struct{ Host }

// Run names what a device would: the first replication that fails, in the first configuration in which it does.
func (h Blaming) Run(ctx context.Context, b Batch) (Output, error) {
	out, err := h.Host.Run(ctx, b)
	if !errors.Is(err, plugin.ErrFailed) || h.Sweep.Len == 1 {
		return out, err
	}
	// The plugin tells of any one failure, so the batch is cut to end with the first.
	b.Count = 1 + uint64(sort.Search(int(b.Count)-1, func(last int) bool {
		start := b
		start.Count = uint64(last) + 1
		_, err := h.Host.Run(ctx, start)
		return err != nil
	}))
	for slot, config := range b.Configs {
		if _, own := h.Host.Run(ctx, b.Alone(slot)); errors.Is(own, plugin.ErrFailed) {
			return out, fmt.Errorf("%w%s", own, h.Sweep.Label(config))
		}
	}
	return out, err
}

// Alone is the part of a batch that belongs to one of its slots.
func (b Batch) Alone(slot int) Batch {
	b.Configs, b.Shape, b.RawColumns = b.Configs[slot:slot+1], summary.NewShape(1, b.Shape.Outputs, nil, nil), b.Shape.Outputs
	b.Pools = nil
	if b.Carry != nil {
		b.Carry = b.Carry[slot : slot+1]
	}
	return b
}
