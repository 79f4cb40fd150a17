package cli

import (
	"bufio"
	"context"
	"errors"
	"io"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

// startSamples sets options.Samples if samples are wanted. Their file is replaced only if finish is told to keep it.
func (s *simulator) startSamples(ctx context.Context, host *framework.Host, stdout io.Writer, study *settings.Study,
	options *framework.RunOptions,
) (finish func(keep bool) error, err error) {
	if s.samples == "" {
		return func(bool) error { return nil }, nil
	}
	outputs := make([][]string, len(study.Experiments))
	for i, e := range study.Experiments {
		if d, err := host.DescribeRun(ctx, &framework.Result{Experiment: e}); err == nil { // otherwise the run reports it
			outputs[i] = d.Outputs
		}
	}
	if s.samples == "-" {
		samples := render.NewSamples(stdout, study.Experiments, outputs)
		options.Samples, api.ExtrasOf(options).Named = samples.Write, samples.Name
		return func(bool) error { return samples.Flush() }, nil
	}
	file, err := textfile.Create(s.samples)
	if err != nil {
		return nil, err
	}
	buffered := bufio.NewWriterSize(&interruptible{ctx: ctx, to: file}, 1<<16) // it may be a pipe
	samples := render.NewSamples(buffered, study.Experiments, outputs)
	options.Samples, api.ExtrasOf(options).Named = samples.Write, samples.Name
	return func(keep bool) error {
		if !keep {
			file.Discard()
			return nil
		}
		if err := errors.Join(samples.Flush(), buffered.Flush()); errors.As(err, new(interrupted)) {
			file.Discard()
			return context.Cause(ctx)
		} // Commit reports any other failure, with the file's name
		return file.Commit()
	}, nil
}
