package tally

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func notFinite(x float64) bool { return x-x != 0 }

var errOverflow = errors.New("the outputs are so large that their variance overflows; scale them down")

// NotFinite is the error of a run that Sifts. It explains the first of some configurations with such outputs.
type NotFinite struct {
	error
	Configs []int
}

// A block with no value past mostSifted has no moment past mostSiftedMoment, and sums of such moments are finite.
const mostSifted, mostSiftedMoment = 1e135, 1e280

func (d *Design) badMoment(x float64) bool {
	return notFinite(x) || d.Sifts && math.Abs(x) > mostSiftedMoment
}

// sift finds the configurations of a batch that are at fault. A replication that fails is an error of the model, and no value.
func (d *Design) sift(ctx context.Context, back backend.Backend, b backend.Batch, raw summary.Values) error {
	var bad NotFinite
	placed, known := back.(interface{ OnDevice() bool })
	hidesFailures := !known || placed.OnDevice()
	for slot, config := range b.Configs {
		for i := range raw.Count * b.Shape.Outputs {
			replication, output := i/b.Shape.Outputs, i%b.Shape.Outputs
			x := raw.At(replication, slot*b.Shape.Outputs+output)
			if math.Abs(x) <= mostSifted {
				continue
			}
			if math.IsNaN(x) && hidesFailures {
				if err := d.failureInGo(ctx, b.Alone(slot), b.First+uint64(replication)); err != nil {
					return fmt.Errorf("%w%s", err, d.Sweep.Label(config))
				}
			}
			if bad.error == nil {
				bad.error = fmt.Errorf("output %s is %v%s", d.Model.Outputs[output], x, d.Sweep.Label(config))
			}
			bad.Configs = append(bad.Configs, config)
			break
		}
	}
	if bad.Configs == nil {
		return errOverflow
	}
	return bad
}

// explainNotFinite runs a batch again to name the first replication at fault.
func (d *Design) explainNotFinite(ctx context.Context, back backend.Backend, b backend.Batch) error {
	b.RawColumns = b.Shape.Columns()
	out, err := back.Run(ctx, b)
	if err != nil {
		return err
	}
	if d.Sifts {
		return d.sift(ctx, back, b, out.Raw)
	}
	for i := range out.Raw.Count {
		for column := range b.RawColumns {
			if x := out.Raw.At(i, column); notFinite(x) {
				alone := b.Alone(column / b.Shape.Outputs)
				return d.explainValue(ctx, alone, b.First+uint64(i), d.Model.Outputs[column%b.Shape.Outputs], x)
			}
		}
	}
	return errOverflow
}

// explainValue says why an output is not finite, in a batch of one configuration.
func (d *Design) explainValue(ctx context.Context, b backend.Batch, replication uint64, output string, x float64) error {
	config := b.Configs[0]
	if math.IsNaN(x) {
		// A kernel can only give NaN where Go says what went wrong, and on which line.
		if err := d.failureInGo(ctx, b, replication); err != nil {
			return fmt.Errorf("%w%s", err, d.Sweep.Label(config))
		}
	}
	return fault.Replication{Config: config, Index: replication,
		Err: fmt.Errorf("output %s is %v in replication %d%s; %s", output, x, replication, d.Sweep.Label(config), d.causes(x))}
}

// failureInGo is the error, if any, with which the model's Go version ends a replication of the batch.
func (d *Design) failureInGo(ctx context.Context, b backend.Batch, replication uint64) error {
	prepared, err := d.Prepare(ctx, b.Configs[0], 1)
	if err != nil || !prepared.Plans[0].RunsOnHost || d.Sampling.CheckPlugin(d.Model.Declaration) != nil {
		return nil
	}
	if !d.Layout.Sequential() { // there only the replications before it lead to its start
		b.First = replication
	}
	b.Count = replication - b.First + 1
	_, err = backend.Host{Work: d.Work, Threads: 1}.Run(ctx, b)
	return err
}

// failedMark is the NaN that stream.cl calls TIRAGE_FAILED.
const failedMark = 0x7ff81f4220000000

func (d *Design) causes(x float64) string {
	const invalidLaw = "a distribution got an invalid parameter or table"
	marked, failsItself := math.Float64bits(x) == failedMark, d.Model.Kernel.Calls("fail_if") && !d.Model.Kernel.Translated()
	switch {
	case !math.IsNaN(x):
		return "look for an overflow or a division by zero"
	case d.Model.Kernel.MayOutgrow():
		return "look for 0/0 or an earlier overflow; in single precision, also for a slice that outgrows its room, which --precision double mends"
	case marked && failsItself:
		return "the kernel's fail_if failed it, or " + invalidLaw
	case marked:
		return invalidLaw
	case failsItself: // not every device keeps the mark
		return "look for an invalid parameter or table of a distribution, an output left unset, 0/0, an earlier overflow, or a fail_if"
	}
	return "look for an invalid parameter or table of a distribution, an output left unset, 0/0, or an earlier overflow"
}

// Replay returns the outputs of one replication of one configuration. The trace file may be empty.
func (d *Design) Replay(ctx context.Context, back backend.Backend, config int, replication uint64, traceFile string) ([]float64, error) {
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
	b.First, b.Count, b.RawColumns, b.TraceFile = replication, 1, d.alone.Columns(), traceFile
	out, err := back.Run(ctx, b)
	if err != nil {
		return nil, err
	}
	outputs := make([]float64, len(d.Model.OwnOutputs()))
	for k := range outputs {
		outputs[k] = out.Raw.At(0, k)
	}
	return outputs, nil
}
