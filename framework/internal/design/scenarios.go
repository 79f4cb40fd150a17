package design

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/datafile"
)

// withScenarios runs each configuration at each row, and makes the experiment identify the file by its content.
// The stored rows of an earlier run, if any, stand in for a file that has changed or moved.
func withScenarios(e *api.Experiment, configs sweep.Sweep, model *plugin.Session, stored *sweep.Scenarios) (sweep.Sweep, error) {
	if e.Vary != nil {
		return configs, errors.New("a search has one set of fixed parameters; drop scenarios, and search once for each")
	} else if stored != nil {
		return configs.WithScenarios(*stored)
	}
	t, err := datafile.Open(e.Scenarios, append(model.Parameters.Names(), "name")...)
	if err != nil {
		return configs, fmt.Errorf("scenarios: %w", err)
	}
	rows, err := configs.ReadScenarios(t)
	if err != nil {
		return configs, fmt.Errorf("scenarios: %w", err)
	}
	e.Scenarios, configs.Notices = t.Pinned, slices.Concat(configs.Notices, t.Notices)
	for _, p := range e.Params {
		if slices.Contains(rows.Columns, p.Name) {
			configs.Notices = append(configs.Notices, fmt.Sprintf("The scenarios set %s, so %[1]s=%s holds only where its cell is empty", p.Name, p.Values))
		}
	}
	return configs.WithScenarios(rows)
}
