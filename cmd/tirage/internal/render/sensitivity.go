package render

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// mostDifferentiated is the most estimates, and the most configurations, whose sensitivities are tabulated.
const mostDifferentiated = 8

// Effect is how far an estimate moves, to first order, when a parameter rises by 1% of its size, or from 0 by its step.
type Effect struct {
	Name string
	framework.Estimate
}

// Effects ranks the parameters by their effect on an estimate, the largest first.
func Effects(c framework.Config, estimate string) (effects []Effect) {
	for name, s := range c.Sensitivities[estimate] {
		by, d := cmp.Or(math.Abs(numberOf(c, name))/100, s.Step), s.First
		effects = append(effects, Effect{name, framework.Estimate{Mean: by * d.Mean, StdError: by * d.StdError, CI: [2]float64{by * d.CI[0], by * d.CI[1]}}})
	}
	slices.SortFunc(effects, func(a, b Effect) int {
		return cmp.Or(cmp.Compare(math.Abs(b.Mean), math.Abs(a.Mean)), cmp.Compare(a.Name, b.Name))
	})
	return effects
}

// numberOf is the value of a parameter or an element, or 0 if the configuration does not list it.
func numberOf(c framework.Config, name string) float64 {
	base, index, indexed := strings.Cut(name, "[")
	if value, listed := c.Params[name]; listed || !indexed {
		return value.Number
	}
	var row, column int
	_, _ = fmt.Sscanf(index, "%d][%d]", &row, &column) // a vector has no column
	numbers, columns := c.Params[base].List()
	if i := row*max(columns, 1) + column; i >= 0 && i < len(numbers) {
		return numbers[i]
	}
	return 0
}

// Sensitivities has a sheet for each of the first estimates of the first configurations, and says if that is not all.
// Of a search or a long sweep it has only the answer.
func Sensitivities(r *framework.Result) (sheets []Sheet, note string) {
	if r.Sensitivity == nil || len(r.Configs) == 0 {
		return nil, ""
	}
	configs := []int{Answer(r)}
	if r.Search == nil && len(r.Configs) <= mostDifferentiated {
		configs = FirstConfigs(r, mostDifferentiated)
	}
	plain, _ := Split(r)
	names := []string{r.Estimate}
	for _, q := range plain {
		if q.Name != r.Estimate && len(names) < mostDifferentiated {
			names = append(names, q.Name)
		}
	}
	for _, config := range configs {
		for _, name := range names {
			if s := sensitivitySheet(r, config, name); s.Rows != nil {
				sheets = append(sheets, s)
			}
		}
	}
	if len(configs) < len(r.Configs) || len(names) < len(r.Quantities) {
		note = "--csv and --json have the sensitivities of every estimate and configuration."
	}
	return sheets, note
}

func sensitivitySheet(r *framework.Result, config int, estimate string) Sheet {
	within, c := "± "+Percent(r.Confidence), r.Configs[config]
	s := Sheet{Title: "Derivatives of " + estimate, Header: []string{"by", "step", "first", within, "second", within, "effect of +1%"}}
	if len(r.Configs) > 1 {
		s.Title += " at " + Label(r, config)
	}
	for _, effect := range Effects(c, estimate) {
		found := c.Sensitivities[estimate][effect.Name]
		size := ownDigits(effect.Estimate)
		if numberOf(c, effect.Name) == 0 {
			size += " (of a step)"
		}
		s.Rows = append(s.Rows, Row{Config: config, Cells: slices.Concat(
			[]string{effect.Name, strings.TrimSpace(Figure(found.Step) + " " + found.OneSided)},
			s.figure(found.First.Estimate, found.First.Doubtful, true), s.figure(found.Second.Estimate, found.Second.Doubtful, true), []string{size})})
	}
	return s
}

func sensitivityText(w io.Writer, r *framework.Result) {
	sheets, note := Sensitivities(r)
	for _, s := range sheets {
		s.write(w)
	}
	if note != "" {
		fmt.Fprintf(w, "\n%s\n", note)
	}
}

// derivativeDoubts tells of the first derivative that is in doubt although its estimate is not, and counts the others.
func derivativeDoubts(r *framework.Result) []string {
	var steps, others doubts // those of a step name their mend, and must not hide behind the others
	for config, c := range r.Configs {
		for _, estimate := range slices.Sorted(maps.Keys(c.Sensitivities)) {
			for _, name := range slices.Sorted(maps.Keys(c.Sensitivities[estimate])) {
				s := c.Sensitivities[estimate][name]
				for order, doubt := range []string{s.First.Doubtful, s.Second.Doubtful} {
					subject := fmt.Sprintf("the %s derivative of %s by %s", []string{"first", "second"}[order], estimate, name)
					if namesMend(doubt) {
						steps.add(config, subject, doubt)
					} else if c.Doubtful[estimate] == "" {
						others.add(config, subject, doubt)
					}
				}
			}
		}
	}
	return append(steps.tell(r, ""), others.tell(r, "")...)
}

// aimColumns are the last columns of a CSV file, which only conditions and sensitivities add.
type aimColumns struct {
	feasibility bool
	moved       []string
}

func newAimColumns(results *framework.Results) (a aimColumns) {
	moved := map[string]bool{}
	for _, r := range results.Experiments {
		for _, c := range r.Configs {
			a.feasibility = a.feasibility || c.Feasibility != ""
			for _, byName := range c.Sensitivities {
				for name := range byName {
					moved[name] = true
				}
			}
		}
	}
	a.moved = slices.Sorted(maps.Keys(moved))
	return a
}

func (a aimColumns) headers() (headers []string) {
	if a.feasibility {
		headers = append(headers, "feasibility")
	}
	for _, name := range a.moved {
		headers = append(headers, cell("step:"+name))
		for _, order := range []string{"first", "second"} {
			for _, part := range []string{"", "_variance", "_std_error", "_ci_low", "_ci_high", "_doubt"} {
				headers = append(headers, cell(order+part+":"+name))
			}
		}
	}
	return headers
}

func (a aimColumns) cells(c framework.Config, estimate string) (cells []string) {
	if a.feasibility {
		cells = append(cells, cell(string(c.Feasibility)))
	}
	for _, name := range a.moved {
		s, present := c.Sensitivities[estimate][name]
		cells = append(cells, "")
		if present {
			cells[len(cells)-1] = parse.Format(s.Step)
		}
		for _, d := range []framework.Derivative{s.First, s.Second} {
			cells = append(append(cells, estimateCells(d.Estimate, present)...), cell(d.Doubtful))
		}
	}
	return cells
}
