package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

const (
	maxExperiments = 1024
	maxShards      = 1 << 20
)

// Study is experiments that run side by side on the host's device.
type Study struct {
	Experiments []Experiment

	// Independent gives each experiment its own range of streams. Otherwise each
	// gets the numbers that it would get alone.
	Independent bool
}

// Shard is one of Count parts of a study, counted from 0. The zero Shard is the whole.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// RunOptions add to a run without changing its results. The functions are called one at a time.
type RunOptions struct {
	// Shard runs one part. Store it with [Results.WriteFile] for [Host.Merge].
	Shard Shard

	// Checkpoint is a file in which progress is saved: at the start, every few
	// seconds, and when the run ends for any reason. If it exists, the run goes on from it.
	Checkpoint string

	// Progress is told the replications done and in all, several times a second.
	Progress func(done, total float64)

	// Samples gets every replication's outputs, in the model's order, and must not
	// keep the slice. An error fails that experiment.
	Samples func(experiment, config int, replication uint64, outputs []float64) error

	// Failed is told of a failure at once, while the other experiments go on.
	Failed func(experiment int, err error)
}

// Run runs one experiment.
func (h *Host) Run(ctx context.Context, e Experiment) (*Result, error) {
	results, err := h.RunStudy(ctx, Study{Experiments: []Experiment{e}}, RunOptions{})
	if err != nil {
		return nil, err
	}
	return &results.Experiments[0], nil
}

// RunStudy runs a study's experiments. If some fail, or ctx ends, it returns the
// results of the others along with the error; each failed one has its Error set.
func (h *Host) RunStudy(ctx context.Context, s Study, options RunOptions) (*Results, error) {
	if options.Samples != nil && options.Checkpoint != "" {
		return nil, fault.Inputf("samples cannot go with a checkpoint, since a resumed run would lack the earlier ones; drop one of the two")
	}
	run, err := newStudyRun(s, options)
	if err != nil {
		return nil, err
	}
	h.device.start() // beside the plugins
	defer run.close()
	defer h.keepShowing(ctx, run.jobs)()
	prepare := func(ctx context.Context, i int, j *job) error {
		return j.prepare(ctx, h, run.designOptions[i], options.Shard)
	}
	var saver *checkpoint
	if options.Checkpoint != "" {
		if saver, err = openCheckpoint(ctx, h, run, prepare); err != nil {
			return nil, err
		}
		prepare = func(_ context.Context, i int, _ *job) error { return saver.await(i) }
	}
	stopSaving := saver.keepSaving()
	stopReporting := run.keepReporting()
	run.each(ctx, func(i int, j *job) error {
		if err := prepare(ctx, i, j); err != nil {
			return err
		}
		return j.run(ctx, run.samples(i))
	})
	stopReporting()
	saveErr := stopSaving()
	results, err := run.results(ctx)
	return results, errors.Join(err, saveErr)
}

// studyRun is the jobs of one call of RunStudy.
type studyRun struct {
	options       RunOptions
	jobs          []*job
	designOptions []designOptions
	callbacks     sync.Mutex
	stopStarting  func() // ends the preparing of jobs for a checkpoint, if any
}

func newStudyRun(s Study, options RunOptions) (*studyRun, error) {
	count, shard := len(s.Experiments), options.Shard
	if count == 0 || count > maxExperiments {
		return nil, fault.Inputf("the study has %d experiments; give it 1 to %d", count, maxExperiments)
	}
	if err := shard.check(); err != nil && shard != (Shard{}) {
		return nil, err
	}
	run := &studyRun{options: options}
	for i, e := range s.Experiments {
		place := designOptions{sharded: shard.Count > 0, kept: shard.Count > 0 || options.Checkpoint != ""}
		if _, err := e.origin(); err == nil && s.Independent {
			if e.FirstStream != 0 {
				return nil, fault.Inputf("%sindependent streams choose the first stream; leave it out", e.label(i, count))
			}
			e.FirstStream, place.endStream = layout.Share(e.Generator, i, count)
		}
		run.jobs, run.designOptions = append(run.jobs, &job{given: e, label: e.label(i, count)}), append(run.designOptions, place)
	}
	return run, nil
}

func (s Shard) check() error {
	if s.Index < 0 || s.Index >= s.Count || s.Count > maxShards {
		return fault.Inputf("there is no shard %d/%d: I/N counts I from 0 to N-1, and N is at most %d", s.Index, s.Count, maxShards)
	}
	return nil
}

func (r *studyRun) close() {
	if r.stopStarting != nil {
		r.stopStarting()
	}
	for _, j := range r.jobs {
		j.close()
	}
}

// each does the jobs side by side.
func (r *studyRun) each(ctx context.Context, step func(i int, j *job) error) {
	var steps sync.WaitGroup
	for i, j := range r.jobs {
		steps.Go(func() {
			if err := step(i, j); err != nil {
				r.fail(ctx, i, err)
			}
			j.over.Store(true)
		})
	}
	steps.Wait()
}

func (r *studyRun) fail(ctx context.Context, i int, err error) {
	j := r.jobs[i]
	j.err = fmt.Errorf("%s%w", j.label, err)
	if r.options.Failed != nil && ctx.Err() == nil {
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		r.options.Failed(i, j.err)
	}
}

func (r *studyRun) samples(experiment int) func(int, uint64, []float64) error {
	if r.options.Samples == nil {
		return nil
	}
	return func(config int, replication uint64, outputs []float64) error {
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		return r.options.Samples(experiment, config, replication, outputs)
	}
}

func (r *studyRun) keepReporting() (stop func()) {
	if r.options.Progress == nil {
		return func() {}
	}
	return repeat(100*time.Millisecond, func() {
		var done, total float64
		for _, j := range r.jobs {
			if j.ready.Load() {
				its, all := j.progress()
				if j.over.Load() {
					all = its
				}
				done, total = done+its, total+all
			}
		}
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		r.options.Progress(done, total)
	})
}

// repeat calls f after every pause until stop is called. A slow f lengthens the
// pauses, so that it takes at most a tenth of the time.
func repeat(pause time.Duration, f func()) (stop func()) {
	stopped := make(chan struct{})
	var running sync.WaitGroup
	running.Go(func() {
		for wait := pause; ; {
			select {
			case <-stopped:
				return
			case <-time.After(wait):
			}
			start := time.Now()
			f()
			wait = max(pause, 9*time.Since(start))
		}
	})
	return func() {
		close(stopped)
		running.Wait()
	}
}

func (r *studyRun) results(ctx context.Context) (*Results, error) {
	results := newResults()
	var failures []error
	for _, j := range r.jobs {
		if j.err != nil {
			j.result = failedResult(j.definition(), j.err)
			j.result.Sensitivity = slices.DeleteFunc(slices.Clone(j.result.Sensitivity), Step.invalid) // JSON has no NaN
			failures = append(failures, j.err)
		}
		results.Experiments = append(results.Experiments, j.result)
	}
	if shard := r.options.Shard; shard.Count > 0 {
		results.Shard, results.part = &shard, r.snapshot()
	}
	if len(failures) > 0 && ctx.Err() != nil {
		return results, context.Cause(ctx)
	}
	return results, errors.Join(failures...)
}

func (j *job) definition() Experiment {
	if j.design != nil {
		return j.design.definition
	}
	return j.given
}
