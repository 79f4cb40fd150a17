package render

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// cell keeps a spreadsheet from taking text for a formula.
func cell(text string) string {
	text = Verbatim(text)
	if trimmed := strings.TrimLeft(text, " \n"); trimmed != "" && strings.ContainsRune("=+-@\t\r", rune(trimmed[0])) {
		return "'" + text
	}
	return text
}

// columns are headers that stay distinct: a name that is taken gets underscores.
func columns(fixed, names []string) []string {
	var headers []string
	taken := map[string]bool{}
	for _, name := range names {
		for name = cell(name); slices.Contains(fixed, name) || taken[name]; {
			name += "_"
		}
		headers, taken[name] = append(headers, name), true
	}
	return headers
}

// CSV writes one row for each estimate of each configuration, and each derivative of a gradient, with every digit.
func CSV(w io.Writer, results *framework.Results) error {
	names := map[string]bool{}
	for _, r := range results.Experiments {
		for _, c := range r.Configs[:min(len(r.Configs), 1)] {
			for name := range c.Params {
				names[name] = true
			}
		}
	}
	params := slices.Sorted(maps.Keys(names))
	before := []string{"experiment", "model", "config"}
	named := slices.ContainsFunc(results.Experiments, func(r framework.Result) bool { return r.Scenarios != "" })
	if named {
		before = append(before, "name")
	}
	after := []string{
		"estimate", "n", "mean", "variance", "std_error", "ci_low", "ci_high",
		"difference", "difference_variance", "difference_std_error", "difference_ci_low", "difference_ci_high", "crn_factor", "selected",
		"doubt", "difference_doubt",
	}
	gains := gainColumns(results)
	goals, aims := newGoalColumns(results), newAimColumns(results)
	counted := slices.ContainsFunc(results.Experiments, func(r framework.Result) bool { return hasValues(&r, r.Quantities...) })
	after = withValuesHeader(counted, slices.Concat(after, gains, goals.headers(), aims.headers()))
	labelled := slices.ContainsFunc(results.Experiments, func(r framework.Result) bool { return Profile{Elements: r.Quantities}.Labelled() })
	if labelled {
		after = slices.Insert(after, 1, "label")
	}
	out := csv.NewWriter(w)
	_ = out.Write(slices.Concat(before, columns(slices.Concat(before, after), params), after)) // Error reports a failure
	for i := range results.Experiments {
		r := &results.Experiments[i]
		selected, goalCells := selectionCells(r), goals.cells(r)
		for config, c := range r.Configs {
			head := []string{experimentCell(r.Name, i), cell(r.Model), strconv.Itoa(config)}
			if named {
				head = append(head, cell(c.Name))
			}
			for _, name := range params {
				head = append(head, valueCell(c.Params, name))
			}
			write := func(f figureRow) {
				row := slices.Concat(head, []string{cell(f.name), fmt.Sprint(r.N)}, f.cells(), gainCells(gains, f.own, f.difference.Estimate), goalCells(config, f.name), aims.cells(c, f))
				if labelled {
					row = slices.Insert(row, len(head)+1, cell(f.label))
				}
				_ = out.Write(withValues(counted, row, f.own.Values, func(count uint64) string { return strconv.FormatUint(count, 10) }))
			}
			for _, q := range r.Quantities {
				f := figureRow{name: q.Name, label: q.Label, doubt: c.Doubtful[q.Name]}
				f.own, f.defined = c.Estimates[q.Name]
				f.difference, f.differs = c.Differences[q.Name]
				if q.Name == r.Estimate {
					f.selected = selected[config]
				}
				write(f)
			}
			slopes := c.Gradient[r.Estimate]
			for _, name := range inOrder(slopes) {
				write(slopeRow(r.Estimate, name, slopes[name]))
			}
			for _, f := range explorationRows(r) {
				write(f)
			}
		}
	}
	out.Flush()
	return out.Error()
}

// figureRow is an estimate or a derivative in a CSV file.
type figureRow struct {
	name, label      string
	own              framework.Estimate
	difference       framework.Difference
	defined, differs bool
	selected, doubt  string
	by, method       string // of a derivative; an index has only the first
	spread           bool   // only the ends of its interval mean anything
}

// slopeRow has a name of its own, so that a reader who picks rows by the estimate's does not get it.
func slopeRow(estimate, by string, s framework.Slope) figureRow {
	return figureRow{
		name: "d(" + estimate + ")/d(" + by + ")", own: s.Estimate, defined: true, doubt: s.Doubtful, by: by, method: s.Method,
		difference: *cmp.Or(s.Difference, new(framework.Difference)), differs: s.Difference != nil,
	}
}

func (f figureRow) cells() []string {
	factor := ""
	if f.difference.CRNFactor > 0 {
		factor = parse.Format(f.difference.CRNFactor)
	}
	own := estimateCells(f.own, f.defined)
	if f.spread {
		clear(own[:3])
	}
	return slices.Concat(own, estimateCells(f.difference.Estimate, f.differs), []string{factor, f.selected, cell(f.doubt), cell(f.difference.Doubtful)})
}

func experimentCell(name string, index int) string {
	if name == "" {
		return strconv.Itoa(index)
	}
	return cell(name)
}

func valueCell(params map[string]framework.Value, name string) string {
	switch v, ok := params[name]; {
	case !ok:
		return ""
	case v.Choice != "":
		return cell(v.Choice)
	default:
		return v.String()
	}
}

func estimateCells(e framework.Estimate, present bool) []string {
	cells := make([]string, 5)
	for i, x := range []float64{e.Mean, e.Variance, e.StdError, e.CI[0], e.CI[1]} {
		if present {
			cells[i] = parse.Format(x)
		}
	}
	return cells
}

func selectionCells(r *framework.Result) map[int]string {
	cells := map[int]string{}
	if s := r.Selection; s != nil {
		for _, config := range s.Set {
			cells[config] = "contender"
		}
		cells[s.Best] = "best"
	}
	return cells
}

// Samples writes replications as CSV, one to a row.
type Samples struct {
	out    *csv.Writer
	names  []string
	places [][]int // of each experiment's outputs in a row
	row    []string

	scenarios map[int]func(config int) string // by experiment, if any has them
}

// NewSamples writes the header, given the outputs of each experiment. Outputs of the same name share a column.
func NewSamples(w io.Writer, experiments []framework.Experiment, outputs [][]string) *Samples {
	s := &Samples{out: csv.NewWriter(w)}
	fixed := []string{"experiment", "config", "replication"}
	if slices.ContainsFunc(experiments, func(e framework.Experiment) bool { return e.Scenarios != "" }) {
		fixed, s.scenarios = append(fixed, "name"), map[int]func(int) string{}
	}
	var all []string
	place := map[string]int{}
	for i, own := range outputs {
		var places []int
		for _, name := range own {
			if place[name] == 0 {
				place[name], all = len(fixed)+len(all), append(all, name)
			}
			places = append(places, place[name])
		}
		s.names, s.places = append(s.names, experimentCell(experiments[i].Name, i)), append(s.places, places)
	}
	s.row = append(fixed, columns(fixed, all)...)
	_ = s.out.Write(s.row) // later writes report a failure
	return s
}

// Name has the form of api.Extras.Named.
func (s *Samples) Name(experiment int, name func(config int) string) {
	if s.scenarios != nil {
		s.scenarios[experiment] = name
	}
}

// Write has the form of framework.RunOptions.Samples.
func (s *Samples) Write(experiment, config int, replication uint64, outputs []float64) error {
	if len(outputs) != len(s.places[experiment]) {
		return fmt.Errorf("it gives %d outputs, but declared %d", len(outputs), len(s.places[experiment]))
	}
	clear(s.row)
	s.row[0], s.row[1], s.row[2] = s.names[experiment], strconv.Itoa(config), strconv.FormatUint(replication, 10)
	if name := s.scenarios[experiment]; name != nil {
		s.row[3] = cell(name(config))
	}
	for k, x := range outputs {
		s.row[s.places[experiment][k]] = parse.Format(x)
	}
	return s.out.Write(s.row)
}

// Flush writes what is buffered.
func (s *Samples) Flush() error {
	s.out.Flush()
	return s.out.Error()
}
