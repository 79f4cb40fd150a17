// Package settings declares once how an experiment is written down: as flags
// of `tirage run`, and as keys of a study file.
package settings

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/rngapi"
)

// Draft is an experiment being read.
type Draft struct {
	framework.Experiment
	RandomSeed bool // the seed was picked, not given

	folder string // of its study
}

// Setting is one flag, and the study key of the same name.
type Setting struct {
	Name   string
	Usage  string // with the placeholder in back quotes
	Switch bool   // it takes no value on the command line
	Tuning bool   // it changes no result
	Set    func(*Draft, string) error
	Get    func(framework.Experiment) string // empty for the default
}

// All lists the settings in the order of --help.
func All() []Setting {
	type experiment = framework.Experiment
	return []Setting{
		scenarios(),
		uncertain(),
		count("n", "replications of each configuration: `N` as 1000000, 1e6 or 2^20 (default 1e5; with --tolerance the cap, 1e9)",
			func(e *experiment) *uint64 { return &e.N }, 1),
		{
			Name: "generator", Usage: "generator `G`: " + generatorNames() + " (default the first)",
			Set: func(d *Draft, text string) error { return d.Generator.UnmarshalText([]byte(text)) },
			Get: func(e experiment) string { return e.Generator.String() },
		},
		{Name: "seed", Usage: "any `INTEGER`, or random to pick one and print it", Set: setSeed, Get: getSeed},
		{Name: "state", Usage: "the generator's starting `WORDS`, as a,b,...", Set: setState, Get: getState},
		text("layout", "layout `L` of replications on streams: substreams (default), blocked:W, streams, inverted, single",
			func(e *experiment) *string { return &e.Layout }),
		count("first-stream", "shift the layout by `K` streams", func(e *experiment) *uint64 { return &e.FirstStream }, 0),
		toggle("irn", "independent random numbers for each configuration, instead of common ones", func(e *experiment) *bool { return &e.IRN }),
		toggle("antithetic", "pair each replication with its 1 - u twin", func(e *experiment) *bool { return &e.Antithetic }),
		text("points", "`KIND` of points: random (default), or sobol for randomised quasi-Monte Carlo", func(e *experiment) *string { return &e.Points }),
		count("randomizations", "with --points sobol, `R` independent scramblings (default 16)", func(e *experiment) *int { return &e.Randomizations }, 1),
		text("precision", "precision `P`: double or single (default double, if the device has it)", func(e *experiment) *string { return &e.Precision }),
		{Name: "confidence", Usage: "`LEVEL` of the intervals (default 0.95)", Set: setConfidence, Get: getConfidence},
		text("baseline", "the `CONFIG` that others are compared with: an index, or NAME=VALUE,... (default 0)",
			func(e *experiment) *string { return &e.Baseline }),
		objective("maximize", "select the configuration with the highest `ESTIMATE`", func(e *experiment) (_, _ *string) { return &e.Maximize, &e.AlsoMaximize }),
		objective("minimize", "select the configuration with the lowest `ESTIMATE`", func(e *experiment) (_, _ *string) { return &e.Minimize, &e.AlsoMinimize }),
		text("also-maximize", "give the front against a second `ESTIMATE`, as a second --maximize does", func(e *experiment) *string { return &e.AlsoMaximize }),
		text("also-minimize", "give the front against a second `ESTIMATE`, as a second --minimize does", func(e *experiment) *string { return &e.AlsoMinimize }),
		named("match", "seek the least squared differences of `ESTIMATE=VALUES`: a number, a list or @FILE.csv:COLUMN", "price=@quotes.csv:price",
			func(e *experiment) *[]framework.Param { return &e.Match }),
		named("vary", "search `NAME=LOW..HIGH`: the integers, the reals, or each element of a vector; or a list of values", "order_up_to=100..300",
			func(e *experiment) *[]framework.Param { return &e.Vary }),
		named("start", "begin a search at `NAME=VALUE`", "order_up_to=200", func(e *experiment) *[]framework.Param { return &e.Start }),
		count("budget", "at most `N` replications of all of a search's or an exploration's configurations together (default 1e7)", func(e *experiment) *uint64 { return &e.Budget }, 1),
		subjectTo(),
		sensitivity(),
		gradient(),
		text("tolerance", "stop once the interval is within ±`X`: absolute, or relative as 0.1%", func(e *experiment) *string { return &e.Tolerance }),
		text("estimate", "the `ESTIMATE` that --tolerance, --gradient, the grid and the report follow (default the model's first)",
			func(e *experiment) *string { return &e.Estimate }),
		levels("quantile", "add the quantiles of `OUTPUT=LEVEL,...`, as estimates named like loss_q0.99",
			func(e *experiment) *[]framework.Levels { return &e.Quantiles }),
		levels("shortfall", "add the means of `OUTPUT=LEVEL,...` above those quantiles, named like loss_es0.99",
			func(e *experiment) *[]framework.Levels { return &e.Shortfalls }),
		text("title", "the `TEXT` that heads the report", func(e *experiment) *string { return &e.Title }),
		text("note", "a `TEXT` for the report's readers, such as what was assumed", func(e *experiment) *string { return &e.Note }),
		tuning(count("lanes", "replications per work item at a time, `W`: 1, 2, 4, 8 or 16", func(e *experiment) *int { return &e.Tuning.Lanes }, 1)),
		tuning(count("work-items", "`N` work items per launch", func(e *experiment) *int { return &e.Tuning.WorkItems }, 1)),
		tuning(count("batch-size", "at most `N` replications per batch (at least 256)", func(e *experiment) *uint64 { return &e.Tuning.BatchSize }, 1)),
		tuning(Setting{Name: "timeout", Usage: "fail an experiment that runs longer than `TIME`, as 30s or 2h", Set: setTimeout, Get: getTimeout}),
	}
}

func generatorNames() string {
	var names []string
	for _, g := range rngapi.Generators() {
		names = append(names, g.String())
	}
	return strings.Join(names, ", ")
}

func tuning(s Setting) Setting {
	s.Tuning = true
	return s
}

func text(name, usage string, field func(*framework.Experiment) *string) Setting {
	return Setting{
		Name: name, Usage: usage,
		Set: func(d *Draft, text string) error {
			*field(&d.Experiment) = strings.TrimSpace(text)
			if *field(&d.Experiment) == "" {
				return errors.New("it is empty; give a value or leave it out")
			}
			return nil
		},
		Get: func(e framework.Experiment) string { return *field(&e) },
	}
}

func toggle(name, usage string, field func(*framework.Experiment) *bool) Setting {
	return Setting{
		Name: name, Usage: usage, Switch: true,
		Set: func(d *Draft, text string) (err error) {
			if *field(&d.Experiment), err = strconv.ParseBool(text); err != nil {
				return fmt.Errorf("%.50q is neither true nor false", text)
			}
			return nil
		},
		Get: func(e framework.Experiment) string { return unlessZero(*field(&e)) },
	}
}

func count[T int | uint64](name, usage string, field func(*framework.Experiment) *T, least uint64) Setting {
	return Setting{
		Name: name, Usage: usage,
		Set: func(d *Draft, text string) error {
			n, err := parse.Count(text)
			*field(&d.Experiment) = T(n)
			if err == nil && (n < least || T(n) < 0) {
				return fmt.Errorf("%.50q is out of range; give a count from %d up", text, least)
			}
			return err
		},
		Get: func(e framework.Experiment) string { return unlessZero(*field(&e)) },
	}
}

func unlessZero[T comparable](value T) string {
	if value == *new(T) {
		return ""
	}
	return fmt.Sprint(value)
}

func setSeed(d *Draft, text string) error {
	seed, picked, err := parse.Seed(text)
	d.Seed, d.RandomSeed = &seed, picked
	if err == nil && d.State != nil {
		return errSeedAndState
	}
	return err
}

var errSeedAndState = errors.New("give a seed or a state, not both")

func getSeed(e framework.Experiment) string {
	if e.Seed == nil {
		return ""
	}
	return fmt.Sprint(*e.Seed)
}

func setState(d *Draft, text string) error {
	if d.Seed != nil {
		return errSeedAndState
	}
	d.State = nil
	for item := range strings.SplitSeq(text, ",") {
		word, err := parse.Count(item)
		if err != nil || word > math.MaxUint32 {
			return fmt.Errorf("%.50q is no word of a state; give integers from 0 to 2^32 - 1, separated by commas", item)
		}
		d.State = append(d.State, uint32(word))
	}
	return nil
}

func getState(e framework.Experiment) string {
	state, err := e.Generator.NewState(e.State...)
	if err != nil || e.Seed != nil || state == e.Generator.DefaultState() {
		return ""
	}
	return state.String()
}

func setConfidence(d *Draft, text string) (err error) {
	d.Confidence, err = parse.Confidence(text)
	return err
}

func getConfidence(e framework.Experiment) string {
	if e.Confidence == 0.95 {
		return ""
	}
	return unlessZero(e.Confidence)
}

func setTimeout(d *Draft, text string) (err error) {
	if _, plain := parse.Number(text); plain == nil {
		text += "s"
	}
	if d.Tuning.Timeout, err = time.ParseDuration(text); err != nil || d.Tuning.Timeout <= 0 {
		return fmt.Errorf("%.50q is no time; write it like 30s, 10m or 2h", text)
	}
	return nil
}

func getTimeout(e framework.Experiment) string { return unlessZero(e.Tuning.Timeout) }
