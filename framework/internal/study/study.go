// Package study runs experiments side by side, with their checkpoint, and merges their shards.
package study

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/system/version"
)

// Host is what a call has to work with.
type Host struct {
	Models plugins.Loader
	Placer place.Placer
}

// Run implements framework.Host.RunStudy.
func (h Host) Run(ctx context.Context, s api.Study, options api.RunOptions) (*api.Results, error) {
	if options.Samples != nil && options.Checkpoint != "" {
		return nil, fault.Inputf("samples cannot go with a checkpoint, since a resumed run would lack the earlier ones; drop one of the two")
	}
	h.Placer.Trial = api.ExtrasOf(&options).Trial
	r, err := h.newRun(s, options)
	if err != nil {
		return nil, err
	}
	needsDoubles := slices.ContainsFunc(s.Experiments, func(e api.Experiment) bool { return !strings.EqualFold(e.Precision, "single") })
	h.Placer.Device.Start(!needsDoubles) // beside the plugins
	defer r.close()
	defer r.keepShowing(ctx)()
	start := func(i int) error { return r.start(ctx, i, nil) }
	var saver *checkpoint
	if options.Checkpoint != "" {
		if saver, err = openCheckpoint(ctx, r); err != nil {
			return nil, err
		}
		start = saver.await
	}
	stopSaving := saver.keepSaving()
	stopReporting := r.keepReporting()
	r.each(ctx, func(i int, j *job) error {
		if err := start(i); err != nil {
			return err
		}
		return j.finish(ctx)
	})
	stopReporting()
	saveErr := stopSaving()
	results, err := r.results(ctx)
	return results, errors.Join(err, saveErr)
}

// run is the jobs of one study.
type run struct {
	Host
	options      api.RunOptions
	jobs         []*job
	callbacks    sync.Mutex
	stopStarting func() // ends the starting of jobs for a checkpoint, if any
}

func (h Host) newRun(s api.Study, options api.RunOptions) (*run, error) {
	count, shard := len(s.Experiments), options.Shard
	if count == 0 || count > store.MaxExperiments {
		return nil, fault.Inputf("the study has %d experiments; give it 1 to %d", count, store.MaxExperiments)
	}
	if err := store.CheckShard(shard); err != nil && shard != (api.Shard{}) {
		return nil, err
	}
	r := &run{Host: h, options: options}
	for i, e := range s.Experiments {
		j := &job{given: e, label: design.Label(e, i, count), options: design.Options{Sharded: shard.Count > 0, Kept: shard.Count > 0 || options.Checkpoint != ""}}
		if _, err := design.Origin(e); err == nil && s.Independent {
			if e.FirstStream != 0 {
				return nil, fault.Inputf("%sindependent streams choose the first stream; leave it out", j.label)
			}
			j.given.FirstStream, j.options.EndStream = layout.Share(e.Generator, i, count)
		}
		r.jobs = append(r.jobs, j)
	}
	return r, nil
}

// start readies a job, to go on from any stored work.
func (r *run) start(ctx context.Context, i int, stored *store.Part) error {
	j, extras := r.jobs[i], api.ExtrasOf(&r.options)
	err := j.start(ctx, r.Models, stage.Setting{Placer: r.Placer, Shard: r.options.Shard, Lean: extras.Lean, Samples: r.samples(i), Checkpoint: stored})
	if err == nil && extras.Named != nil {
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		extras.Named(i, j.design.Sweep.Name)
	}
	return err
}

func (r *run) close() {
	if r.stopStarting != nil {
		r.stopStarting()
	}
	for _, j := range r.jobs {
		j.close()
	}
}

// each does the jobs side by side.
func (r *run) each(ctx context.Context, step func(i int, j *job) error) {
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

func (r *run) fail(ctx context.Context, i int, err error) {
	j := r.jobs[i]
	j.err = fmt.Errorf("%s%w", j.label, err)
	if r.options.Failed != nil && ctx.Err() == nil {
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		r.options.Failed(i, j.err)
	}
}

func (r *run) samples(experiment int) func(int, uint64, []float64) error {
	if r.options.Samples == nil {
		return nil
	}
	return func(config int, replication uint64, outputs []float64) error {
		r.callbacks.Lock()
		defer r.callbacks.Unlock()
		return r.options.Samples(experiment, config, replication, outputs)
	}
}

func (r *run) snapshot() *store.Study {
	s := &store.Study{Version: version.Tirage, Shard: r.options.Shard}
	for _, j := range r.jobs {
		s.Experiments = append(s.Experiments, j.save())
	}
	return s
}

func (r *run) results(ctx context.Context) (*api.Results, error) {
	results := api.NewResults()
	var failures []error
	for _, j := range r.jobs {
		if j.err != nil {
			j.result = infer.Failed(j.definition(), j.err)
			failures = append(failures, j.err)
		}
		results.Experiments = append(results.Experiments, j.result)
	}
	if shard := r.options.Shard; shard.Count > 0 {
		part := r.snapshot()
		api.MakePart(results, shard, func(path string) error { return part.Write(path, envelope.Shard) })
	}
	if len(failures) > 0 && ctx.Err() != nil {
		return results, context.Cause(ctx)
	}
	return results, errors.Join(failures...)
}
