package tally

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
)

func notFinite(x float64) bool { return x-x != 0 }

var errOverflow = errors.New("the outputs are so large that their variance overflows; scale them down")

// explainNotFinite runs a batch again to name the first replication at fault.
func (d *Design) explainNotFinite(ctx context.Context, back backend.Backend, b backend.Batch) error {
	b.RawColumns = b.Shape.Columns()
	out, err := back.Run(ctx, b)
	if err != nil {
		return err
	}
	for i := range out.Raw.Count {
		for column := range b.RawColumns {
			if x := out.Raw.At(i, column); notFinite(x) {
				causes := "an overflow or a division by zero"
				if math.IsNaN(x) {
					causes = "an output left unset, an invalid parameter or table of a distribution, 0/0, or an earlier overflow"
				}
				return fmt.Errorf("output %s is %v in replication %d%s; look for %s", d.Model.Outputs[column%b.Shape.Outputs], x,
					b.First+uint64(i), d.Sweep.Label(b.Configs[column/b.Shape.Outputs]), causes)
			}
		}
	}
	return errOverflow
}

// Replay returns the outputs of one replication of one configuration.
func (d *Design) Replay(ctx context.Context, back backend.Backend, config int, replication uint64) ([]float64, error) {
	b := backend.Batch{Configs: []int{config}, Shape: d.alone}
	if d.Layout.Sequential() { // only the replications before it lead to its start
		for b.Carry = d.starts(b.Configs); b.First < replication; b.First += b.Count {
			b.Count = min(replication-b.First, 16*summary.Block)
			out, err := back.Run(ctx, b)
			if err != nil {
				return nil, err
			}
			b.Carry = out.Carry
		}
	}
	b.First, b.Count, b.RawColumns = replication, 1, d.alone.Columns()
	out, err := back.Run(ctx, b)
	if err != nil {
		return nil, err
	}
	outputs := make([]float64, b.RawColumns)
	for k := range outputs {
		outputs[k] = out.Raw.At(0, k)
	}
	return outputs, nil
}
