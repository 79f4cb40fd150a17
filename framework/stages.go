package framework

import (
	"context"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/rngapi"
)

// aims are what a design has beyond its estimates.
type aims struct{}

// savedStages is what a checkpoint or a shard has beyond the run's own state.
type savedStages struct{}

func newAimedDesign(_ context.Context, e Experiment, origin rngapi.State, model *plugin.Session, defaults []sweep.Setting, options designOptions) (*design, error) {
	return newDesign(e, origin, model, defaults, options)
}

func (e Experiment) sweep(model *plugin.Session, defaults []sweep.Setting, stored map[string]Value) (sweep.Sweep, error) {
	return newSweep(model, defaults, e.Params, stored)
}

func (d *design) judge(*Result, *tally.Figures) {}

func (j *job) saveStages(*savedExperiment) {}

func (d *design) mergeStages(context.Context, []shardFile, int, *Result) error { return nil }

func (r *Result) lastRun() Experiment { return r.Definition() }
