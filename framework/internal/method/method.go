// Package method lists the ways in which an experiment can be more than one plain run. Each has a folder here.
package method

import (
	"github.com/tirage-sim/tirage/framework/internal/method/explore"
	"github.com/tirage-sim/tirage/framework/internal/method/gradient"
	"github.com/tirage-sim/tirage/framework/internal/method/optimize"
	"github.com/tirage-sim/tirage/framework/internal/method/sensitivity"
	"github.com/tirage-sim/tirage/framework/internal/method/tolerance"
	"github.com/tirage-sim/tirage/framework/internal/stage"
)

// All has the outermost first: a search hands its finalists to the others, and a tolerance ends the main run.
var All = []stage.Method{optimize.Fit, explore.Fit, sensitivity.Fit, gradient.Fit, tolerance.Fit}
