package framework

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/lean"
)

// mostKept is how many configurations a result keeps even if it may be lean.
const mostKept = 1024

// lean reports whether the result need not keep its configurations, and if so has the process save memory.
// A design with aims adds to its configurations, so it keeps them.
func (d *design) lean(ctx context.Context) bool {
	return d.Sweep.Len > mostKept && reflect.ValueOf(d.aims).IsZero() && lean.Begin(ctx)
}

// fillConfigs gives a result its configurations. A lean one gets blanks, and makes each when it is asked for.
func (d *design) fillConfigs(r *Result, figures *tally.Figures, intervals *intervals, isLean bool) {
	config := func(index int) Config { return d.config(figures, index, intervals) }
	if r.Configs = make([]Config, d.Sweep.Len); isLean {
		r.makeConfig = config
		return
	}
	for index := range r.Configs {
		r.Configs[index] = config(index)
	}
}

// Config returns the configuration with an index into Configs.
func (r *Result) Config(index int) Config {
	if r.makeConfig != nil {
		return r.makeConfig(index)
	}
	return r.Configs[index]
}

// WriteJSON writes what `--json` prints, one configuration at a time, so that the text is never all in memory.
func (r *Results) WriteJSON(w io.Writer) error {
	const (
		step   = "  "
		indent = step + step + step // of an experiment's keys
		list   = "\n" + indent + `"configs": [`
	)
	outline := *r
	outline.Experiments = slices.Clone(r.Experiments)
	for i := range outline.Experiments {
		outline.Experiments[i].Configs = []Config{}
	}
	rest, err := json.MarshalIndent(&outline, "", step)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w) // which keeps its first error
	for i := range r.Experiments {
		// JSON's strings hold no line breaks, so only the key itself can match.
		before, after, _ := bytes.Cut(rest, []byte(list))
		out.Write(before)
		out.WriteString(list)
		e := &r.Experiments[i]
		for index := range e.Configs {
			text, err := json.MarshalIndent(e.Config(index), indent+step, step)
			if err != nil {
				return err
			}
			out.WriteString("\n" + indent + step)
			if _, err := out.Write(text); err != nil {
				return err
			}
			if index < len(e.Configs)-1 {
				out.WriteString(",")
			} else {
				out.WriteString("\n" + indent)
			}
		}
		rest = after
	}
	out.Write(append(rest, '\n'))
	return out.Flush()
}
