package study

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/method"
	"github.com/tirage-sim/tirage/framework/internal/plugins"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// job is one experiment of a study, from its design to its result.
type job struct {
	given   api.Experiment
	options design.Options
	label   string

	design *design.Design
	driver atomic.Pointer[stage.Driver]
	ready  atomic.Bool // the driver has started, and has taken over any stored work
	over   atomic.Bool
	spent  time.Duration

	result api.Result
	err    error
}

// start makes the job ready to finish.
func (j *job) start(ctx context.Context, models plugins.Loader, setting stage.Setting) error {
	return j.timed(ctx, func(ctx context.Context) (err error) {
		if j.design, err = design.New(ctx, models, j.given, j.options); err != nil {
			return err
		}
		setting.Design, setting.Models = j.design, models
		j.driver.Store(stage.New(setting))
		err = j.driver.Load().Start(ctx, method.All)
		j.ready.Store(err == nil)
		return blame(j.given.Model, err)
	})
}

func (j *job) finish(ctx context.Context) error {
	err := j.timed(ctx, func(ctx context.Context) (err error) {
		j.result, err = j.driver.Load().Finish(ctx)
		return blame(j.given.Model, err)
	})
	j.result.Seconds = j.spent.Seconds()
	return err
}

// blame makes an error name its model, unless it is of a stored file.
func blame(model string, err error) error {
	if refusal, ok := errors.AsType[store.Refusal](err); ok {
		return refusal
	}
	return fault.OfModel(model, err)
}

func (j *job) close() {
	if driver := j.driver.Load(); driver != nil {
		driver.Close()
		j.design.Model.Close()
	}
}

func (j *job) waited() time.Duration {
	if driver := j.driver.Load(); driver != nil {
		return driver.Waited()
	}
	return 0
}

// timed does a step of the job within what is left of its timeout.
func (j *job) timed(ctx context.Context, step func(context.Context) error) error {
	start, before, spent := time.Now(), j.waited(), j.spent
	elapsed := func() time.Duration { return spent + time.Since(start) - (j.waited() - before) }
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	if limit := j.given.Tuning.Timeout; limit > 0 {
		go func() {
			for left := limit - spent; left > 0; left = limit - elapsed() {
				select {
				case <-time.After(max(left, 10*time.Millisecond)):
				case <-ctx.Done():
					return
				}
			}
			cancel(fault.OfModel(j.given.Model, fmt.Errorf("timed out after %v; raise --timeout, or look for a loop that never ends", limit)))
		}()
	}
	err := step(ctx)
	j.spent = elapsed()
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// save is safe while the job runs.
func (j *job) save() store.Experiment {
	e := store.Experiment{Definition: api.Experiment{Name: j.given.Name, Model: j.given.Model}}
	if j.ready.Load() {
		e = j.driver.Load().Save()
	}
	if j.over.Load() {
		e.Seconds = j.spent.Seconds()
		if j.err != nil {
			e.Error = j.err.Error()
		}
	}
	return e
}

func (j *job) definition() api.Experiment {
	if j.design != nil {
		return j.design.Definition
	}
	return j.given
}
