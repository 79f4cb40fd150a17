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
	"github.com/tirage-sim/tirage/internal/api"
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
func Effects(r *framework.Result, config int, estimate string) []Effect {
	var effects []Effect
	numberOf := numbers(r, config)
	for name, s := range r.Configs[config].Sensitivities[estimate] {
		effects = append(effects, newEffect(name, s.First.Estimate, cmp.Or(math.Abs(numberOf(name))/100, s.Step)))
	}
	return ranked(effects)
}

func newEffect(name string, d framework.Estimate, by float64) Effect {
	return Effect{name, framework.Estimate{Mean: by * d.Mean, StdError: by * d.StdError, CI: [2]float64{by * d.CI[0], by * d.CI[1]}}}
}

func ranked(effects []Effect) []Effect {
	slices.SortFunc(effects, func(a, b Effect) int {
		return cmp.Or(cmp.Compare(math.Abs(b.Mean), math.Abs(a.Mean)), cmp.Compare(a.Name, b.Name))
	})
	return effects
}

// numbers looks up the values of a configuration's parameters and elements. Only the first configuration lists a long array.
func numbers(r *framework.Result, config int) func(name string) float64 {
	values := map[string]float64{}
	for name, value := range r.Config(0).Params {
		a, _ := api.ArrayOf(value)
		for i, x := range a.Numbers {
			values[name+a.Index(i)] = x
		}
	}
	for name, value := range r.Config(config).Params {
		values[name] = value.Number
	}
	return func(name string) float64 { return values[name] }
}

// differentiated lists the configurations whose derivatives are shown. Of a search or a long sweep that is only the answer.
func differentiated(r *framework.Result) []int {
	if r.Search == nil && len(r.Configs) <= mostDifferentiated {
		return FirstConfigs(r, mostDifferentiated)
	}
	return []int{Answer(r)}
}

// Sensitivities has a sheet for each of the first estimates of the first configurations, and says if that is not all.
func Sensitivities(r *framework.Result) (sheets []Sheet, note string) {
	if r.Sensitivity == nil || len(r.Configs) == 0 {
		return nil, ""
	}
	configs := differentiated(r)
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
	numberOf := numbers(r, config)
	for _, effect := range Effects(r, config, estimate) {
		found := c.Sensitivities[estimate][effect.Name]
		size := ownDigits(effect.Estimate)
		if numberOf(effect.Name) == 0 {
			size += " (of a step)"
		}
		s.Rows = append(s.Rows, Row{Config: config, Cells: slices.Concat(
			[]string{effect.Name, strings.TrimSpace(Figure(found.Step) + " " + found.OneSided)},
			s.figure(found.First.Estimate, found.First.Doubtful, true), s.figure(found.Second.Estimate, found.Second.Doubtful, true), []string{size})})
	}
	return s
}

// derivativesText writes the gradient and the sensitivities.
func derivativesText(w io.Writer, r *framework.Result) {
	gradientText(w, r)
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

// aimColumns are the last columns of a CSV file, which only conditions and derivatives add.
type aimColumns struct {
	feasibility, gradient bool
	moved                 []string
}

func newAimColumns(results *framework.Results) (a aimColumns) {
	moved := map[string]bool{}
	for _, r := range results.Experiments {
		a.gradient = a.gradient || r.Gradient != nil || r.Explored != nil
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
	if a.gradient {
		headers = append(headers, "by", "method")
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

func (a aimColumns) cells(c framework.Config, f figureRow) (cells []string) {
	if a.feasibility {
		cells = append(cells, cell(string(c.Feasibility)))
	}
	if a.gradient {
		cells = append(cells, cell(f.by), cell(f.method))
	}
	for _, name := range a.moved {
		s, present := c.Sensitivities[f.name][name]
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
