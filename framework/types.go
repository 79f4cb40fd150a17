package framework

import (
	"github.com/tirage-sim/tirage/internal/api"
)

// What to run. The fields are described where each alias leads, as in
// `go doc github.com/tirage-sim/tirage/internal/api.Experiment`.
type (
	// Experiment says what to simulate. Only Model is required. The fields mean what the flags of
	// `tirage run` with the same names do; docs/running.md has the details.
	Experiment = api.Experiment
	// Tuning says how to do the work, and changes no result.
	Tuning = api.Tuning
	// Param sets a parameter to a value, a list, a range or a data file, as -p does.
	Param = api.Param
	// Levels asks for quantiles or shortfalls of an output.
	Levels = api.Levels
	// Step asks for the sensitivities to a parameter.
	Step = api.Step
	// Study is experiments that run side by side on the host's device.
	Study = api.Study
	// Shard is one part of a study.
	Shard = api.Shard
	// RunOptions add to a run without changing its results.
	RunOptions = api.RunOptions
)

// What comes of it.
type (
	// Results is what `--json` prints and a result file holds. docs/formats.md describes it.
	Results = api.Results
	// Result is the outcome of one experiment.
	Result = api.Result
	// Config is the outcome of one configuration.
	Config = api.Config
	// Value is the value of a parameter.
	Value = api.Value
	// Quantity names and explains something that a model estimates.
	Quantity = api.Quantity
	// Caption is the label and the unit of a name.
	Caption = api.Caption
	// Estimate is a figure with its error.
	Estimate = api.Estimate
	// Difference is the difference of two configurations' estimates.
	Difference = api.Difference
	// Selection answers Maximize or Minimize.
	Selection = api.Selection
	// Feasibility says whether a configuration is within the bounds of SubjectTo.
	Feasibility = api.Feasibility
	// Skipped counts the configurations that were not simulated.
	Skipped = api.Skipped
	// Histogram counts the baseline's values of one output.
	Histogram = api.Histogram
	// Point is an estimate after the first N replications.
	Point = api.Point
	// Settling is how a tally goes over simulated time.
	Settling = api.Settling
	// Period is the mean of a tally's values in a stretch of simulated time.
	Period = api.Period
	// Search tells how a search went.
	Search = api.Search
	// Profile is the objective along one parameter through a search's answer.
	Profile = api.Profile
	// Bounded is an estimate that SubjectTo bounds, along a profile.
	Bounded = api.Bounded
	// Calibration answers Match.
	Calibration = api.Calibration
	// Residual is an estimate less its target.
	Residual = api.Residual
	// Determined says how well the targets of a match determine a number.
	Determined = api.Determined
	// Sensitivity is the derivatives of an estimate by one number.
	Sensitivity = api.Sensitivity
	// Derivative is an estimate of one.
	Derivative = api.Derivative
	// Slope is one derivative of a gradient.
	Slope = api.Slope
	// Explored tells how an exploration went.
	Explored = api.Explored
	// Exploration is how an estimate varies with uncertain inputs.
	Exploration = api.Exploration
	// Indices are the shares of that variance which one input causes.
	Indices = api.Indices
	// Trend is an estimate against one uncertain parameter.
	Trend = api.Trend
	// Fingerprint tells whether a model still is the one that made a result.
	Fingerprint = api.Fingerprint
)

// The verdicts.
const (
	Feasible   = api.Feasible
	Infeasible = api.Infeasible
	Undecided  = api.Undecided // too near to a bound for this sample, in doubt or undefined
)
