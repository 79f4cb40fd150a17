package report

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

func means(half float64, xs ...float64) func(int) framework.Estimate {
	return func(config int) framework.Estimate { return estimate(xs[config%len(xs)], half) }
}

// awkward has results that are hard to draw, with the number of figures each must get.
func awkward() (results []framework.Result, figures []int) {
	add := func(name string, want int, r framework.Result) {
		r.Name = name
		results, figures = append(results, r), append(figures, want)
	}
	nan := math.NaN()
	add("zero variance", 0, sweep(means(0, 3)))
	add("flat grid", 3, sweep(means(0, 0), upTo(2), upTo(3)))
	add("huge", 4, sweep(means(1e299, 1e300, -3e300, 2e300), numbers(1e300, 2e300, 3e300)))
	add("widest", 3, sweep(means(0, math.MaxFloat64, -math.MaxFloat64), numbers(-1e308, 1e308), upTo(2)))
	add("tiny", 4, sweep(means(1e-301, 1e-300, 3e-300, 2e-300), numbers(1e-300, 1e-200, 1)))
	add("subnormal", 2, sweep(means(0, 5e-324, 0), numbers(0, 5e-324)))
	add("narrow", 4, sweep(means(1e-9, 1e6, 1e6+3e-9), numbers(1, math.Nextafter(1, 2))))
	add("repeated", 4, sweep(means(0.1, 1, 2, 3), numbers(5, 5, 4)))
	add("all the same value", 4, sweep(means(0.1, 1, 2), numbers(5, 5)))
	add("repeated in a grid", 4, sweep(means(0.1, 1, 2, 3), numbers(5, 5), upTo(2)))
	add("gaps", 4, sweep(means(0.1, 1, nan, 2, 3, nan), upTo(5)))
	add("holes", 5, sweep(means(0.1, 1, nan, 2, 3, nan), upTo(3), []framework.Value{{Choice: "on"}, {Choice: "off"}}))
	add("nothing defined", 0, sweep(means(0, nan), upTo(2), upTo(2)))
	add("undefined alone", 0, sweep(means(0, nan)))
	add("three", 5, sweep(means(0.1, 1, 2, 3), upTo(2), upTo(2), upTo(2)))
	short := sweep(means(12, 1))
	short.N, short.Convergence, short.Histogram.Counts = 2, []framework.Point{{N: 2, Estimate: estimate(1, 12)}}, []int{2}
	add("two replications in one bin", 1, short)
	add("no configurations", 0, framework.Result{})
	add("failed", 0, framework.Result{Error: "it broke"})
	return results, figures
}

func TestAwkwardResults(t *testing.T) {
	results, figures := awkward()
	for i, r := range results {
		t.Run(r.Name, func(t *testing.T) {
			page := written(t, study(r))
			if got := strings.Count(page, "<svg"); got != figures[i] {
				t.Errorf("%d figures, want %d", got, figures[i])
			}
			if bad := matches(`(NaN|Inf|%!)`, page); bad != nil {
				t.Errorf("the page has %q", bad)
			}
		})
	}
}

func TestBestIsMarkedAtItsValues(t *testing.T) {
	// The values are out of order, and the best is a=30, b=7.
	r := sweep(means(0.1, 0.1, 0.2, 0.9, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8), numbers(30, 20, 10), numbers(9, 5, 7))
	panels := newExperiment(&r).panels()
	heat, profile := readDrawing(t, panels[0]), readDrawing(t, panels[2])
	if len(heat.discs) != 1 || len(profile.discs) != 1 {
		t.Fatalf("marks of the best: %v and %v", heat.discs, profile.discs)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < float64(fontSize) }
	if at := heat.discs[0]; !near(at.x, heat.labels["7"].x) || !near(at.y, heat.labels["30"].y) {
		t.Errorf("the heat map's mark is at %v, among %v", at, heat.labels)
	}
	if l := heat.labels; !(l["5"].x < l["7"].x && l["7"].x < l["9"].x && l["10"].y < l["30"].y) {
		t.Errorf("the heat map's values are out of order: %v", l)
	}
	if at := profile.discs[0]; !near(at.x, profile.labels["30"].x) || !near(at.y, profile.labels["1.0"].y-0.5*(profile.labels["1.0"].y-profile.labels["0.8"].y)) {
		t.Errorf("the curve's mark is at %v, among %v", at, profile.labels)
	}
}

func TestTheInfeasibleAreMarkedAndDoNotLead(t *testing.T) {
	r := sweep(means(0.1, 4, 3, 2, 1), upTo(2), upTo(2))
	r.Configs[0].Feasibility, r.Selection = framework.Infeasible, &framework.Selection{Best: 1, Set: []int{1}}
	e := newExperiment(&r)
	heat := e.heatMap()[0]
	if strokes := strings.Count(string(heat.SVG), "stroke:#B3261E"); strokes != 2 || !slices.Equal(heat.Key, []standing{best, infeasible}) {
		t.Errorf("%d strokes of crosses, and the key %v", strokes, heat.Key)
	}
	if rows := e.leaders()[0].Table.Rows; len(rows) != 3 || rows[0].Config != 1 {
		t.Errorf("the leaders are %v", rows)
	}
}

func TestFiguresSayWhoseTheyAre(t *testing.T) {
	for want, c := range map[string]struct {
		best   int
		search *framework.Search
	}{
		"in the best":                   {0, nil},
		"in the baseline, not the best": {1, nil},
		"in finalist #0, not the best":  {1, &framework.Search{}},
	} {
		r := sweep(means(0.1, 1, 2), upTo(2))
		r.Selection.Best, r.Search = c.best, c.search
		p := newExperiment(&r).histogram()[0]
		if p.Title != "Histogram of gain "+want || c.search != nil && strings.Contains(p.Caption, "--baseline") {
			t.Errorf("%s: %s", p.Title, p.Caption)
		}
	}
}

func TestAQuantileIsMarkedOnItsHistogram(t *testing.T) {
	r := sweep(means(1, 2))
	for _, name := range []string{"gain_q0.9", "other_q0.9"} {
		r.Quantities, r.Configs[0].Estimates[name] = append(r.Quantities, framework.Quantity{Name: name}), estimate(2.5, 0.1)
	}
	p := newExperiment(&r).histogram()[0]
	lines := matches(`d="M([\d.]+),[^"]*" style="[^"]*stroke:#E07B12`, string(p.SVG))
	if len(lines) != 1 || len(p.Legend) != 1 || p.Legend[0].Label != "gain_q0.9" {
		t.Fatalf("lines at %v, for %v", lines, p.Legend)
	}
	labels := readDrawing(t, p).labels
	if x, _ := strconv.ParseFloat(lines[0], 64); math.Abs(x-(labels["2"].x+labels["3"].x)/2) > float64(fontSize) {
		t.Errorf("the line is at %v, among %v", x, labels)
	}
}

func TestLabelledElementsAreDrawnByName(t *testing.T) {
	r := sweep(func(int) framework.Estimate { return estimate(1, 0.1) })
	for i := range 30 {
		name := fmt.Sprintf("loss[%d]", i)
		r.Quantities = append(r.Quantities, framework.Quantity{Name: name, Label: fmt.Sprint("firm ", i)})
		r.Configs[0].Estimates[name] = estimate(float64(i*7%30), 0.5)
	}
	labels := readDrawing(t, newExperiment(&r).arrays()[0]).labels
	if _, small := labels["firm 1"]; small || !(labels["firm 17"].y > labels["firm 4"].y && labels["firm 4"].y > labels["firm 24"].y && labels["firm 24"].y > 0) {
		t.Errorf("the losses of 29, 28 and 18 are not from the top down, or one of 7 is drawn: %v", labels)
	}
	if text := prose(written(t, study(r))); !strings.Contains(text, "loss[firm 17]") || !strings.Contains(text, "the largest of 30") {
		t.Errorf("no answer names the largest:\n%s", text)
	}
}

func TestHeatMapIsDarkestAtTheBetterEnd(t *testing.T) {
	r := sweep(means(0.1, 4, 2, 3, 1), upTo(2), upTo(2))
	// Cells come first among the closed paths, from the lower left, and the scale's top last.
	fills := func() (first, top string) {
		all := matches(`<path d="[^"A]*" style="fill:(#\w+)`, string(newExperiment(&r).heatMap()[0].SVG))
		return all[0], all[len(all)-1]
	}
	dark, top := fills()
	r.Maximize, r.Minimize = "", "gain"
	light, otherTop := fills()
	if dark != top || light != otherTop || dark > "#2" || light < "#F" {
		t.Errorf("the highest cell is %s and %s, and the top of the scale %s and %s", dark, light, top, otherTop)
	}
}

func TestAnswers(t *testing.T) {
	chosen := sweep(means(0.25, 1, 3, 2), upTo(3))
	chosen.Selection.Set = []int{1, 2}
	unselected, pair := chosen, sweep(means(0.25, 3, 1), upTo(2))
	unselected.Selection, pair.Selection = nil, nil
	for want, r := range map[string]framework.Result{
		"Best gain3.00 ± 0.25a=1\nDifference from the baseline+2.00 ± 0.12against a=0\nCRN factor12.5×": chosen,
		"one of 2 contenders": chosen,
		"Highest gain3.00 ± 0.25a=1\nLowest gain1.00 ± 0.25a=0": unselected,
		"Difference from the baseline-2.00 ± 0.12against a=0":   pair,
		"gainundefined it divides by 0":                         sweep(means(0, math.NaN())),
	} {
		if !strings.Contains(prose(written(t, study(r))), want) {
			t.Errorf("no %q on the page", want)
		}
	}
}

func TestRounded(t *testing.T) {
	for _, c := range []struct {
		mean, half float64
		want       string
	}{
		{37.989395, 0.021576, "37.989 0.022"}, {3, 0, "3 0"}, {1234.4, 56, "1234 56"},
		{123456, 789, "123460 790"}, {-16315, 61880, "-16000 62000"}, {-40, 9960, "0 10000"}, {1.23456e20, 7.89e17, "1.2346e+20 7.9e+17"}, {1.23456e-300, 2e-303, "1.2346e-300 2e-303"}, {0, 0.5, "0.00 0.50"},
	} {
		if mean, half := render.Rounded(estimate(c.mean, c.half)); mean+" "+half != c.want {
			t.Errorf("%v ± %v is written %s ± %s, want %s", c.mean, c.half, mean, half, c.want)
		}
	}
}

func TestUsersTextStaysText(t *testing.T) {
	const text = `</svg><img src=x>"&`
	r := sweep(means(0.1, 1, 2, math.NaN()), []framework.Value{{Choice: "CHOICE"}, {Choice: "other"}}, upTo(3))
	r.Name, r.Device, r.Params = "NAME", "NAME", []framework.Param{{Name: "NAME", Values: "NAME"}}
	data, err := json.Marshal(study(r, framework.Result{Error: "NAME"}))
	if err != nil {
		t.Fatal(err)
	}
	quoted, _ := json.Marshal(text)
	edited := string(data)
	for _, old := range []string{"NAME", "CHOICE", "toy", "gain", "b", "what is gained", "it divides by 0"} {
		edited = strings.ReplaceAll(edited, `"`+old+`"`, string(quoted))
	}
	results := new(framework.Results)
	if err := json.Unmarshal([]byte(edited), results); err != nil {
		t.Fatal(err)
	}
	if page := written(t, results); !strings.Contains(prose(page), "Best "+text) {
		t.Error("the text is not on the page")
	}
	for _, p := range newExperiment(&results.Experiments[0]).panels() {
		if _, found := readDrawing(t, p).labels[text]; !found && p.Table == nil {
			t.Errorf("the text is not in the figure %q", p.Title)
		}
	}
}

func TestLargestSweepsMakeSmallPages(t *testing.T) {
	const peak = 123_457
	noise := func(config int) framework.Estimate {
		if config == peak {
			return estimate(2, 0.1)
		}
		return estimate(math.Sin(float64(config)), 0.1)
	}
	for _, axes := range [][][]framework.Value{{upTo(250_000)}, {upTo(500), upTo(500)}} {
		r := sweep(noise, axes...)
		for config := range r.Configs {
			r.Selection.Set = append(r.Selection.Set, config)
		}
		page := written(t, study(r))
		if len(page) > 2<<20 {
			t.Errorf("%d parameters: %d bytes", len(axes), len(page))
		}
		if got, want := strings.Count(page, "A5.5,"), 2*(len(axes)+1); got != want { // a disc is two arcs
			t.Errorf("%d parameters: %d arcs mark the best, want %d", len(axes), got, want)
		}
		if !strings.Contains(page, "The best 200 of 250,000 configurations, and the baseline") {
			t.Errorf("%d parameters: the table does not say what it leaves out", len(axes))
		}
	}
}

func TestLongStudyKeepsEveryAnswer(t *testing.T) {
	page := written(t, study(slices.Repeat([]framework.Result{sweep(means(0.1, 1))}, mostDetailed+3)...))
	if figures, commands := strings.Count(page, "<svg"), strings.Count(prose(page), "tirage run toy"); figures != 2*mostDetailed || commands != mostDetailed+3 {
		t.Errorf("%d figures and %d commands", figures, commands)
	}
}

// FuzzReport makes a page of whatever passes for a result file.
func FuzzReport(f *testing.F) {
	results, _ := awkward()
	for _, r := range results {
		data, err := json.Marshal(study(r))
		if err != nil {
			f.Fatal(r.Name, err)
		}
		f.Add(data)
	}
	for _, experiment := range []string{
		`{"configs":[{},{}],"swept":["a","a"],"selection":{"best":1},"convergence":[{"n":0},{"n":18446744073709551615,"ci":[1e308,-1e308]}]}`,
		`{"configs":[{"estimates":{"":{"mean":9,"ci":[2,1]}}},{"params":{"a":"\u0000\ud83c\udfb2"}}],"swept":["a"],"quantities":[{}],"irn":true}`,
		`{"configs":[null],"histogram":{"min":-1e308,"max":1e308,"counts":[9223372036854775807,9223372036854775807,0]}}`,
		`{"configs":[{}],"histogram":{"counts":[0]}}`,
	} {
		f.Add([]byte(`{"format":1,"shard":{},"experiments":[` + experiment + `]}`))
	}
	path := filepath.Join(f.TempDir(), "result.json")
	f.Fuzz(func(t *testing.T, data []byte) {
		if err := os.WriteFile(path, data, 0o600); err != nil {
			t.Fatal(err)
		}
		results, err := framework.ReadResults(path)
		if err != nil {
			t.Skip(err)
		}
		written(t, results)
	})
}
