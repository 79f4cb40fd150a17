package render

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
)

const (
	mostRows   = 200 // of a list; --csv has them all
	rowsByGrid = 24  // a grid of up to so many configurations is followed by their list
	mostInSet  = 20
)

// Text writes results for people.
func Text(w io.Writer, results *framework.Results) {
	for i := range results.Experiments {
		if i > 0 {
			fmt.Fprint(w, "\n", strings.Repeat("-", 72), "\n\n")
		}
		var text strings.Builder
		experiment(&text, results, &results.Experiments[i])
		fmt.Fprint(w, Plain(text.String()))
	}
}

func experiment(w io.Writer, results *framework.Results, r *framework.Result) {
	title := r.Model
	if r.Name != "" {
		title = r.Name + " (" + r.Model + ")"
	}
	if s := results.Shard; s != nil {
		title += fmt.Sprintf(", shard %d/%d", s.Index, s.Count)
	}
	if r.Error != "" {
		fmt.Fprintf(w, "%s: failed\n%s\n", title, r.Error)
		return
	}
	fmt.Fprintf(w, "%s: %s\n", title, Extent(r))
	grid := NewGrid(r)
	showGrid := grid != nil && grid.bands()*len(grid.Rows) <= mostRows
	if showGrid {
		grid.write(w, r)
	}
	switch {
	case len(r.Configs) == 1:
		estimates(w, r)
	case len(r.Configs) > 1 && (!showGrid || len(r.Configs) <= rowsByGrid):
		for _, q := range r.Quantities {
			comparison(w, r, q)
		}
	case showGrid:
		fmt.Fprintln(w, "--csv and --json have the other estimates and the differences.")
	}
	selection(w, r)
	fmt.Fprintln(w)
	Table(w, Provenance(results, r))
}

// Extent says how much was simulated.
func Extent(r *framework.Result) string {
	text := Count(r.N) + " replications"
	if r.Antithetic {
		text = Count(r.N) + " antithetic pairs"
	}
	if r.N == 1 {
		text = strings.TrimSuffix(text, "s")
	}
	if numbers := "common"; len(r.Configs) > 1 {
		if r.IRN {
			numbers = "independent"
		}
		text += fmt.Sprintf(" of each of %s configurations, with %s random numbers", Count(len(r.Configs)), numbers)
	}
	return text
}

// Shortfall says why a tolerance was not met.
func Shortfall(r *framework.Result) string {
	if slices.ContainsFunc(r.Configs, func(c framework.Config) bool { return c.Undefined[r.Estimate] != "" }) {
		return "as " + r.Estimate + " is undefined"
	}
	return fmt.Sprintf("within %d replications; raise -n", r.N)
}

// Provenance lists, as pairs, what it takes to repeat a result.
func Provenance(results *framework.Results, r *framework.Result) [][]string {
	seed := "default seed"
	if r.Seed != nil {
		seed = fmt.Sprint("seed ", *r.Seed)
	} else if !slices.Equal(r.State, r.Generator.DefaultState().Words()) {
		seed = "seed given as state"
	}
	device := r.Device
	if r.Lanes > 1 {
		device += fmt.Sprintf(", %d lanes", r.Lanes)
	}
	var rows [][]string
	if r.ToleranceMet != nil {
		verdict := "met"
		if !*r.ToleranceMet {
			verdict = "not met " + Shortfall(r)
		}
		rows = append(rows, []string{"tolerance", fmt.Sprintf("±%s on %s: %s", r.Tolerance, r.Estimate, verdict)})
	}
	return append(rows,
		[]string{"streams", fmt.Sprintf("%v, %s, layout %s", r.Generator, seed, r.Layout)},
		[]string{"device", fmt.Sprintf("%s, %s precision, %.2f s", device, r.Precision, r.Seconds)},
		[]string{"versions", fmt.Sprintf("tirage %s, model %s", results.Version, r.ModelVersion)},
		[]string{"repeat", settings.Command(r)},
	)
}

func estimates(w io.Writer, r *framework.Result) {
	rows := [][]string{{"estimate", "mean", "std error", Percent(r.Confidence) + " interval", "variance"}}
	for _, q := range r.Quantities {
		if e, ok := r.Configs[0].Estimates[q.Name]; ok {
			rows = append(rows, []string{q.Name, Figure(e.Mean), Rough(e.StdError), interval(e), Rough(e.Variance)})
		} else {
			rows = append(rows, []string{q.Name, "undefined", "", "", r.Configs[0].Undefined[q.Name]})
		}
	}
	fmt.Fprintln(w)
	Table(w, rows)
}

func comparison(w io.Writer, r *framework.Result, q framework.Quantity) {
	fmt.Fprintf(w, "\n%s\n", strings.TrimSuffix(q.Name+": "+q.Doc, ": "))
	within := "± " + Percent(r.Confidence)
	header := slices.Concat([]string{"#"}, r.Swept, []string{"mean", within, "variance", "difference", within, "variance"})
	if !r.IRN {
		header = append(header, "CRN factor")
	}
	rows := [][]string{header}
	for i, c := range r.Configs[:min(len(r.Configs), mostRows)] {
		row := []string{fmt.Sprint(i)}
		for _, name := range r.Swept {
			row = append(row, c.Params[name].String())
		}
		if e, ok := c.Estimates[q.Name]; ok {
			row = append(row, Figure(e.Mean), Rough(HalfWidth(e)), Rough(e.Variance))
		} else {
			row = append(row, "undefined", "", "")
		}
		if d, ok := c.Differences[q.Name]; ok {
			row = append(row, Figure(d.Mean), Rough(HalfWidth(d.Estimate)), Rough(d.Variance))
			if d.CRNFactor > 0 {
				row = append(row, Rough(d.CRNFactor))
			} else if d.Unpaired {
				row = append(row, "unpaired")
			}
		} else if i == r.BaselineIndex {
			row = append(row, "baseline")
		}
		rows = append(rows, append(row, make([]string, max(len(header)-len(row), 0))...))
	}
	Table(w, rows)
	if more := len(r.Configs) - mostRows; more > 0 {
		fmt.Fprintf(w, "... and %s more; --csv and --json have them all.\n", Count(more))
	}
}

func selection(w io.Writer, r *framework.Result) {
	s := r.Selection
	if s == nil || len(r.Configs) == 1 {
		return
	}
	describe := func(config int) []string {
		return []string{fmt.Sprint("#", config), Label(r, config), Figure(r.Configs[config].Estimates[r.Estimate].Mean)}
	}
	fmt.Fprintf(w, "\nBest %s: %s\n", r.Estimate, strings.Join(describe(s.Best), "  "))
	if len(s.Set) <= 1 {
		fmt.Fprintf(w, "It beats all others with %s confidence.\n", Percent(r.Confidence))
		return
	}
	fmt.Fprintf(w, "With %s confidence the true best is among these %s:\n", Percent(r.Confidence), Count(len(s.Set)))
	var rows [][]string
	for _, config := range s.Set[:min(len(s.Set), mostInSet)] {
		rows = append(rows, append([]string{""}, describe(config)...))
	}
	Table(w, rows)
	if more := len(s.Set) - mostInSet; more > 0 {
		fmt.Fprintf(w, "  ... and %s more; --csv and --json have them all.\n", Count(more))
	}
	if s.Conservative && s.Best != r.BaselineIndex {
		fmt.Fprintf(w, "The set may be larger than it need be; --baseline %d can narrow it.\n", s.Best)
	}
}
