package framework

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/rngapi"
)

// Searches and sensitivities are stages above the host's runs: each stage is a
// plain design of explicit configurations, with the plugin of its experiment.

// aims are what a design has beyond its estimates.
type aims struct {
	bounds  []bound
	skipped Skipped
	space   *searchSpace // of a search, whose own sweep has only what stays fixed
	moved   []moved      // the numbers that have sensitivities

	// finalists means that the configurations are in a search's order of preference.
	finalists bool
}

// savedStages is what a checkpoint or a shard has beyond the run's own state.
type savedStages struct {
	Stencils []tally.State `json:"stencils,omitempty"`
	Search   *savedSearch  `json:"search,omitempty"`
}

// newAimedDesign is designOf with conditions, a space to search and sensitivities.
func newAimedDesign(ctx context.Context, e Experiment, origin rngapi.State, model *plugin.Session, defaults []sweep.Setting, options designOptions) (*design, error) {
	configs, err := newSweep(model, defaults, e.Params, options.first)
	if err == nil && e.finalists != nil {
		configs, err = e.finalists.on(configs)
	}
	if err != nil {
		return nil, err
	}
	conditions, err := e.conditions(model, configs)
	if err != nil {
		return nil, err
	}
	var a aims
	if e.Vary != nil {
		a.space, err = e.newSpace(configs, conditions, options)
	} else {
		configs, a.skipped.Excluded, err = meeting(configs, conditions)
	}
	if err != nil {
		return nil, err
	}
	e.finalists = nil
	d, err := e.designOf(configs, origin, model, options)
	if err == nil && e.SubjectTo != nil && e.Vary == nil {
		d, err = d.withoutRefused(ctx, &a.skipped, options)
	}
	if err != nil {
		return nil, err
	}
	if a.bounds, err = d.findBounds(conditions); err != nil {
		return nil, err
	}
	if a.moved, err = d.findMoved(); err != nil {
		return nil, err
	}
	d.aims = a
	return d, nil
}

// plain is the definition of a stage that only compares its configurations with the first.
func (d *design) plain() Experiment {
	e := d.definition
	e.Maximize, e.Minimize, e.Baseline, e.Tolerance, e.IRN = "", "", "", "", false
	return e
}

// progress counts the replications of all the job's stages, done and in all.
func (j *job) progress() (done, total float64) {
	if j.search != nil {
		return j.search.progress()
	}
	done, total = j.tally.Progress()
	for _, s := range j.stencils {
		its, all := s.tally.Progress()
		done, total = done+its, total+all
	}
	return done, total
}

func (j *job) saveStages(e *savedExperiment) {
	for _, s := range j.stencils {
		e.Stencils = append(e.Stencils, s.tally.Snapshot())
	}
	if j.search != nil {
		e.Search, e.Device = j.search.save()
	}
}

// restore goes on from a stored state, with its stages.
func (j *job) restore(e savedExperiment) error {
	if len(e.Stencils) != len(j.stencils) || (e.Search == nil) != (j.search == nil) {
		return errStages
	}
	for i, s := range j.stencils {
		if err := s.tally.Restore(e.Stencils[i]); err != nil {
			return err
		}
	}
	if j.search != nil {
		j.search.restore(*e.Search)
	}
	return j.tally.Restore(*e.State)
}

var errStages = errors.New("its stages do not fit the experiment")

// mergeStages adds the sensitivities that the shards hold to their merged result.
func (d *design) mergeStages(ctx context.Context, shards []shardFile, index int, r *Result) error {
	stencils, err := d.stencils(ctx, Shard{})
	if err != nil {
		return err
	}
	for _, f := range shards {
		states := f.Experiments[index].Stencils
		if len(states) != len(stencils) {
			return damaged(f.path, errStages)
		}
		for i, s := range stencils {
			part := s.New(f.Shard.Index, f.Shard.Count)
			if err := part.Restore(states[i]); err != nil || !part.Complete() {
				return damaged(f.path, errStages)
			}
			if err := s.tally.Append(ctx, part); err != nil {
				return err
			}
		}
	}
	return differentiate(ctx, stencils, r)
}

// storedPoints are the values of some numbers in a result's configurations.
type storedPoints struct {
	names   []string
	configs []Config
}

func (p storedPoints) on(fixed sweep.Sweep) (sweep.Sweep, error) {
	points := make([][]float64, len(p.configs))
	for _, name := range p.names {
		numbers, err := fixed.Numbers(name)
		if err != nil {
			return fixed, err
		}
		for i, c := range p.configs {
			value := c.Params[name]
			if value.Choice != "" {
				value.Number = float64(slices.Index(numbers[0].Names(), value.Choice))
			}
			points[i] = append(points[i], value.Number)
		}
	}
	return fixed.At(p.names, points)
}

// lastRun is the experiment that gave the result's estimates: for a search, the run of its finalists.
func (r *Result) lastRun() Experiment {
	e := r.Definition()
	if r.Search == nil {
		return e
	}
	e.N, e.Vary, e.Budget, e.finalists = r.Search.FinalN, nil, 0, &storedPoints{r.Swept, r.Configs}
	return e
}

// ofStage says where an error arose. It drops the number of any replication, which is not one of the result's.
func ofStage(stage string, err error) error {
	if _, named := errors.AsType[fault.Replication](err); named {
		return fmt.Errorf("in %s: %v", stage, err)
	}
	return err
}
