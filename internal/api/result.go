package api

import (
	"slices"

	"github.com/tirage-sim/tirage/rngapi"
)

// Results is what `--json` prints and a result file holds. docs/formats.md describes it.
type Results struct {
	Format      int      `json:"format"`
	Version     string   `json:"tirage_version"`
	Shard       *Shard   `json:"shard,omitempty"` // if set, the figures are those of this part alone
	Experiments []Result `json:"experiments"`

	writePart func(path string) error
}

// Result is the outcome of one experiment.
type Result struct {
	// Experiment has every default spelled out, except that its N is the number
	// of replications made. [Result.Definition] gives it back as it was asked for.
	Experiment
	PlannedN     uint64 `json:"planned_n"`
	RoundedFrom  uint64 `json:"rounded_from,omitempty"` // the n that was given, if Sobol' points needed more
	ToleranceMet *bool  `json:"tolerance_met,omitempty"`
	Error        string `json:"error,omitempty"` // why the experiment has no configurations

	ModelVersion string  `json:"model_version"`
	Registry     string  `json:"registry,omitempty"` // the file that lists the model, unless it is bundled
	Device       string  `json:"device"`
	Lanes        int     `json:"lanes,omitempty"`
	Seconds      float64 `json:"seconds"`

	Quantities    []Quantity         `json:"quantities"`             // the estimates, in the model's order
	Swept         []string           `json:"swept"`                  // the parameters that vary, slowest first
	Captions      map[string]Caption `json:"captions,omitempty"`     // of the parameters, outputs and estimates that the model gives one
	OfScenarios   []string           `json:"of_scenarios,omitempty"` // the parameters that those set
	BaselineIndex int                `json:"baseline_index"`
	Configs       []Config           `json:"configs"`

	Selection   *Selection             `json:"selection,omitempty"`
	Front       []int                  `json:"front,omitempty"` // with two objectives, the configurations that no other beats on both, the best in the first one first
	Calibration *Calibration           `json:"calibration,omitempty"`
	Search      *Search                `json:"search,omitempty"`
	Exploration map[string]Exploration `json:"exploration,omitempty"` // by estimate
	Explored    *Explored              `json:"explored,omitempty"`
	Skipped     *Skipped               `json:"skipped,omitempty"`
	Nearest     *int                   `json:"nearest,omitempty"` // the configuration nearest to SubjectTo's bounds, if none is feasible
	Histogram   *Histogram             `json:"histogram,omitempty"`
	Convergence []Point                `json:"convergence,omitempty"` // of the baseline's chosen estimate
	Settling    []Settling             `json:"settling,omitempty"`    // of the baseline, in a model of processes

	// SkewUnknown means that some of the work was stored by a release that kept no
	// third moments, so that a skewed sample is not doubted.
	SkewUnknown bool `json:"skew_unknown,omitempty"`

	Fingerprint *Fingerprint `json:"fingerprint,omitempty"` // older results have none

	makeConfig func(index int) Config // see Extras.Lean
}

// Definition returns the experiment that repeats this result.
func (r *Result) Definition() Experiment {
	e := r.Experiment
	e.N = r.PlannedN
	if e.Seed != nil || slices.Contains(rngapi.Generators(), e.Generator) && slices.Equal(e.State, e.Generator.DefaultState().Words()) {
		e.State = nil // so that the seed can be changed
	}
	return e
}

// Config returns the configuration with an index into Configs.
func (r *Result) Config(index int) Config {
	if r.makeConfig != nil {
		return r.makeConfig(index)
	}
	return r.Configs[index]
}

// MakeOnDemand gives a lean result blank configurations, and the way to make each.
func MakeOnDemand(r *Result, count int, config func(index int) Config) {
	r.Configs, r.makeConfig = make([]Config, count), config
}

// Quantity names and explains something that a model estimates.
type Quantity struct {
	Name  string `json:"name"`
	Doc   string `json:"doc"`
	Label string `json:"label,omitempty"` // of the row or the element that it is of
	Exact bool   `json:"exact,omitempty"` // the model says that it depends on no draw
}

// Caption is how to show a name to those who do not know the model.
type Caption struct {
	Label string `json:"label,omitempty"`
	Unit  string `json:"unit,omitempty"`
}

// Config is the outcome of one configuration.
type Config struct {
	Name      string              `json:"name,omitempty"` // of its scenario
	Params    map[string]Value    `json:"params"`
	Estimates map[string]Estimate `json:"estimates"`

	// Differences are this configuration's estimates less the baseline's, which has none.
	Differences map[string]Difference `json:"differences,omitempty"`

	// Undefined says why an estimate is missing, such as a ratio over a mean of 0.
	Undefined map[string]string `json:"undefined,omitempty"`

	// Doubtful says why an estimate's interval may be far too narrow: the sample
	// is too skewed for its size, or has seen few of some rare event, or perhaps none.
	Doubtful map[string]string `json:"doubtful,omitempty"`

	// Feasibility is set if SubjectTo has bounds on estimates.
	Feasibility Feasibility `json:"feasibility,omitempty"`

	// Sensitivities are by estimate, then by parameter or element. An estimate that is undefined at a step has none.
	Sensitivities map[string]map[string]Sensitivity `json:"sensitivities,omitempty"`

	// Gradient has the one estimate that it is of, and then each parameter or element.
	Gradient map[string]map[string]Slope `json:"gradient,omitempty"`
}

// Estimate is a figure with its error.
type Estimate struct {
	Mean     float64    `json:"mean"`
	Variance float64    `json:"variance"` // per replication
	StdError float64    `json:"std_error"`
	CI       [2]float64 `json:"ci"` // by Student's t; that of a quantile is by ranks, and may be lopsided

	// QMCFactor is the variance that random points would give, over this one. It is
	// 0 without Sobol' points, and if either variance is 0.
	QMCFactor float64 `json:"qmc_factor,omitempty"`

	// Values is how many a tally has, over all replications. It is set only in Config.Estimates.
	Values uint64 `json:"values,omitempty"`
}

// Difference is the difference of two configurations' estimates.
type Difference struct {
	Estimate

	// Unpaired marks an estimate that cannot be paired by replication, such as
	// that of a fold. Under common random numbers its variance is then an upper bound.
	Unpaired bool `json:"unpaired,omitempty"`

	// CRNFactor is the variance that independent numbers would give, over this
	// one. It is 0 with independent numbers, and if this variance is 0.
	CRNFactor float64 `json:"crn_factor,omitempty"`

	// Doubtful says why the interval may be far too narrow, if it may.
	Doubtful string `json:"doubtful,omitempty"`
}

// Selection answers Maximize, Minimize or Match, with indexes into Configs.
type Selection struct {
	Best int `json:"best"` // of the feasible ones in this sample, or the answer of a search

	// Set has those that cannot be told apart from Best, Best first and the worst
	// last. It holds the true best with at least the experiment's confidence.
	Set []int `json:"set"`

	// Unjudged has those that are in Set only because their comparison with Best
	// is in doubt, or their estimate is undefined.
	Unjudged []int `json:"unjudged,omitempty"`

	// Conservative means that some comparisons used an upper bound on their
	// variance, so that the set may be larger than it need be.
	Conservative bool `json:"conservative,omitempty"`
}

// Histogram counts the baseline's values of one output in equal bins from Min to
// Max: all of them if it has a quantile or a shortfall, and else the first 4096.
type Histogram struct {
	Output string  `json:"output"`
	Min    float64 `json:"min"`
	Max    float64 `json:"max"`
	Counts []int   `json:"counts"`

	// Part means that the chosen estimate combines this output with others, as a ratio does.
	Part bool `json:"part,omitempty"`
}

// Point is an estimate after the first N replications.
type Point struct {
	N uint64 `json:"n"`
	Estimate
}

// Settling is how a tally goes over simulated time.
type Settling struct {
	Tally   string   `json:"tally"`
	Warmup  float64  `json:"warmup"`
	Periods []Period `json:"periods"` // those in which it has values
}

// Period is the mean of a tally's values in a stretch of simulated time.
type Period struct {
	From float64 `json:"from"`
	To   float64 `json:"to"`
	Estimate
}

// Skipped counts the configurations that a search, or a run with SubjectTo, has left out.
type Skipped struct {
	Excluded int    `json:"excluded"`          // they miss a condition on parameters
	Refused  int    `json:"refused"`           // the model does not take them
	Refusal  string `json:"refusal,omitempty"` // its reason for the first

	NotFinite int    `json:"not_finite,omitempty"` // a search has met outputs of theirs that are not
	Failure   string `json:"failure,omitempty"`    // the first such output
}

// Feasibility says whether a configuration's estimates are within the bounds of SubjectTo.
// All the verdicts of an experiment are right together with at least its confidence.
type Feasibility string

// The verdicts.
const (
	Feasible   Feasibility = "feasible"
	Infeasible Feasibility = "infeasible"
	Undecided  Feasibility = "undecided" // too near to a bound for this sample, in doubt or undefined
)
