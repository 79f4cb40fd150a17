package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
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
			fmt.Fprint(w, "\n", strings.Repeat("-", min(72, Width())), "\n\n")
		}
		var text strings.Builder
		r := ByScenario(&results.Experiments[i])
		experiment(&text, results, r)
		Paragraphs(w, text.String())
		if r.Error == "" {
			provenance(w, results, r)
		}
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
		fmt.Fprintf(w, "%s: failed\n%s\n", Line(title), r.Error)
		return
	}
	fmt.Fprintf(w, "%s: %s\n", Line(title), Extent(r))
	if r.Search != nil {
		searchText(w, r)
		return
	}
	grid := NewGrid(r)
	showGrid := grid != nil && grid.write(w, r)
	switch {
	case r.Explored != nil:
		for _, s := range Explorations(r) {
			s.write(w)
		}
	case len(r.Configs) == 1:
		estimates(w, r)
	case len(r.Configs) > 1 && (!showGrid || len(r.Configs) <= rowsByGrid):
		comparisons(w, r)
	case showGrid:
		fmt.Fprintln(w, "--csv and --json have the other estimates and the differences.")
	}
	derivativesText(w, r)
	conditionsText(w, r)
	switch {
	case Second(r) != "":
		frontText(w, r)
	case r.Calibration != nil:
		matchText(w, r)
	default:
		selection(w, r)
	}
}

func provenance(w io.Writer, results *framework.Results, r *framework.Result) {
	fmt.Fprintln(w)
	t := newTable(Provenance(results, r))
	for _, row := range t.rows {
		if row[0] == "repeat" {
			writeRow(w, row, t.widths, wrapCommand)
		} else {
			writeRow(w, row, t.widths, wrap)
		}
	}
}

// Extent says how much was simulated.
func Extent(r *framework.Result) string {
	if r.Search != nil {
		return searchExtent(r)
	} else if r.Explored != nil {
		return explorationExtent(r)
	}
	text := Count(r.N) + " replications"
	if r.Antithetic {
		text = Count(r.N) + " antithetic pairs"
	}
	if r.Points != "" {
		text = sobolExtent(r)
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
	doubt := ""
	for config := range r.Configs {
		c := r.Config(config)
		if c.Undefined[r.Estimate] != "" {
			return "as " + r.Estimate + " is undefined"
		}
		if _, relative, _ := parse.Share(r.Tolerance); relative && c.Estimates[r.Estimate].Mean == 0 {
			return fmt.Sprintf("within %d replications, as the mean of %s is 0, and so is any share of it; give the tolerance as a plain number", r.N, r.Estimate)
		}
		doubt = cmp.Or(doubt, c.Doubtful[r.Estimate])
	}
	if doubt != "" {
		return fmt.Sprintf("within %d replications, as %s is still in doubt: %s", r.N, r.Estimate, doubt)
	}
	if r.N < r.PlannedN {
		return "as it is finer than the sketch of " + r.Estimate + " resolves; widen it"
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
	return append(append(rows, pointRows(r)...),
		[]string{"streams", fmt.Sprintf("%v, %s, layout %s", r.Generator, seed, r.Layout)},
		[]string{"device", fmt.Sprintf("%s, %s precision, %.2f s", device, r.Precision, r.Seconds)},
		[]string{"versions", fmt.Sprintf("tirage %s, model %s", results.Version, r.ModelVersion)},
		[]string{"repeat", settings.Command(r)},
	)
}

// estimates writes those of a result's only configuration.
func estimates(w io.Writer, r *framework.Result) {
	plain, profiles := Split(r)
	if plain != nil {
		Estimates(r, plain).write(w)
	}
	for _, p := range profiles {
		p.Sheet(r, mostElements).write(w)
		if low, high := p.limits(r, []int{0}); low <= high && !p.Labelled() {
			fmt.Fprintf(w, "%s  from %s to %s\n", p.sparkline(r.Configs[0], low, high, min(longestSparkline, Width()*5/8)), rough(low), rough(high))
		}
	}
	if slices.ContainsFunc(profiles, func(p Profile) bool { return len(p.Elements) > mostElements }) {
		fmt.Fprintln(w, "\n--csv and --json have every element.")
	}
}

func comparisons(w io.Writer, r *framework.Result) {
	configs := FirstConfigs(r, mostRows)
	var sheets []Sheet
	plain, profiles := Split(r)
	for _, q := range plain {
		sheets = append(sheets, Comparison(r, q, configs))
	}
	variances := !slices.ContainsFunc(sheets, Sheet.tooWide) // so that all have the same columns
	for _, p := range profiles {
		sheets = append(sheets, p.Comparison(r, configs, true))
	}
	for _, s := range sheets {
		s.writeWith(w, variances)
		if len(r.Configs) > mostRows {
			fmt.Fprintf(w, "... and %s more; --csv and --json have them all.\n", Count(len(r.Configs)-mostRows))
		}
	}
	if profiles != nil {
		fmt.Fprintln(w, "\n--csv and --json have every element, with its differences.")
	}
}

// chosenCell is a configuration's chosen estimate without its interval.
func chosenCell(r *framework.Result, config int, format func(framework.Estimate) string) string {
	e, defined := r.Configs[config].Estimates[r.Estimate]
	switch {
	case !defined:
		return "undefined"
	case r.Configs[config].Doubtful[r.Estimate] != "":
		return format(e) + DoubtMark
	}
	return format(e)
}

func selection(w io.Writer, r *framework.Result) {
	s := r.Selection
	if s == nil || len(r.Configs) == 1 {
		return
	}
	describe := func(config int) []string {
		return []string{fmt.Sprint("#", config), Label(r, config), chosenCell(r, config, ownDigits)}
	}
	fmt.Fprintf(w, "\nBest %s: %s\n", r.Estimate, strings.Join(describe(s.Best), "  "))
	if edge := Edge(r); edge != "" {
		defer fmt.Fprintln(w, edge)
	}
	unjudged := Unjudged(r)
	if len(s.Set) <= 1 {
		fmt.Fprintln(w, cmp.Or(unjudged, "It beats all others with "+Percent(r.Confidence)+" confidence."))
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
	if unjudged != "" {
		fmt.Fprintln(w, unjudged)
	}
	if s.Conservative && s.Best != r.BaselineIndex {
		fmt.Fprintf(w, "The set may be larger than it need be; --baseline %d can narrow it.\n", s.Best)
	}
}
