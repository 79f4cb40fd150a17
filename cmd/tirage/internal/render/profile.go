package render

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

const (
	mostElements      = 13 // of a profile, as rows of the terminal
	mostElementsWide  = 6  // as columns
	longestSparkline  = 50
	sparklineInColumn = 16
)

// Profile is the estimates of an array, such as stock[0] to stock[49], or stock[0]_q0.9 to stock[49]_q0.9.
type Profile struct {
	Name, Doc string // the name is without the index
	Title     string // as stock[0..49]
	Elements  []framework.Quantity
}

// groups has each plain estimate as a profile of one element.
func groups(r *framework.Result) (all []Profile) {
	for _, q := range r.Quantities {
		before, rest, _ := strings.Cut(q.Name, "[")
		index, after, indexed := strings.Cut(rest, "]")
		if last := len(all) - 1; indexed && last >= 0 && all[last].Name == before+after && index == fmt.Sprint(len(all[last].Elements)) {
			all[last].Title, all[last].Elements = before+"[0.."+index+"]"+after, append(all[last].Elements, q)
		} else if index == "0" {
			all = append(all, Profile{before + after, strings.ReplaceAll(q.Doc, "[0]", ""), q.Name, []framework.Quantity{q}})
		} else {
			all = append(all, Profile{q.Name, q.Doc, q.Name, []framework.Quantity{q}})
		}
	}
	return all
}

// Split tells the profiles from the other estimates. An element that was singled out as the chosen estimate is among both.
func Split(r *framework.Result) (plain []framework.Quantity, profiles []Profile) {
	for i, g := range groups(r) {
		if len(g.Elements) == 1 {
			plain = append(plain, g.Elements[0])
			continue
		}
		profiles = append(profiles, g)
		chosen := slices.IndexFunc(g.Elements, func(q framework.Quantity) bool { return q.Name == r.Estimate })
		if byDefault := i == 0 && chosen == 0 && r.Maximize+r.Minimize+r.Tolerance == ""; chosen >= 0 && !byDefault && r.Match == nil {
			plain = append(plain, g.Elements[chosen])
		}
	}
	return plain, profiles
}

// Spread picks at most so many items, evenly from the first to the last.
func Spread[T any](all []T, most int) []T {
	if len(all) <= most {
		return all
	}
	some := make([]T, most)
	for i := range some {
		some[i] = all[i*(len(all)-1)/max(most-1, 1)]
	}
	return some
}

// Labelled reports whether the elements are things with names, whose order means little.
func (p Profile) Labelled() bool {
	return slices.ContainsFunc(p.Elements, func(q framework.Quantity) bool { return q.Label != "" })
}

// Some picks at most so many elements: those of a labelled profile that are largest in the baseline, and else evenly. It says how.
func (p Profile) Some(r *framework.Result, most int) (some []framework.Quantity, doc string) {
	if len(p.Elements) <= most || !p.Labelled() {
		return Spread(p.Elements, most), p.Doc
	}
	return p.Ranked(r)[:most], strings.TrimPrefix(fmt.Sprintf("%s; the %d largest of %s", p.Doc, most, Count(len(p.Elements))), "; ")
}

// Ranked has the elements by their sizes in the baseline, the largest first.
func (p Profile) Ranked(r *framework.Result) []framework.Quantity {
	estimates := r.Config(r.BaselineIndex).Estimates
	return slices.SortedStableFunc(slices.Values(p.Elements), func(a, b framework.Quantity) int {
		return cmp.Compare(math.Abs(estimates[b.Name].Mean), math.Abs(estimates[a.Name].Mean))
	})
}

// withLabel is an estimate's name, with any label.
func withLabel(q framework.Quantity) string {
	return strings.TrimSpace(fmt.Sprintf("%s %.40s", q.Name, Line(q.Label)))
}

// Sheet has at most so many elements of a result's only configuration.
func (p Profile) Sheet(r *framework.Result, most int) Sheet {
	shown, doc := p.Some(r, most)
	s := Estimates(r, shown)
	s.Title, s.Doc = p.Title, doc
	return s
}

// Comparison has a few elements of some configurations, each with its widest interval. With shapes it also sketches all elements.
func (p Profile) Comparison(r *framework.Result, configs []int, shapes bool) Sheet {
	shown, doc := p.Some(r, mostElementsWide)
	shapes = shapes && !p.Labelled()
	s := Sheet{Title: p.Title, Doc: doc, swept: len(r.Swept), Header: header(r)}
	for _, q := range shown {
		s.Header = append(s.Header, cmp.Or(fmt.Sprintf("%.20s", q.Label), q.Name[strings.Index(q.Name, "["):strings.Index(q.Name, "]")+1]))
	}
	s.Header = append(s.Header, "widest ± "+Percent(r.Confidence))
	counted := hasValues(r, p.Elements...)
	s.Header = withValuesHeader(counted, s.Header)
	if shapes {
		s.Header = append(s.Header, "shape")
	}
	low, high := p.limits(r, configs)
	for _, config := range configs {
		c, row := r.Configs[config], newRow(r, config)
		for _, q := range shown {
			if e, defined := c.Estimates[q.Name]; defined {
				row.Cells = append(row.Cells, ownDigits(e))
			} else {
				row.Cells = append(row.Cells, "undefined")
			}
		}
		widest, doubt, values := 0.0, "", uint64(0)
		for _, q := range p.Elements {
			widest, doubt = max(widest, HalfWidth(c.Estimates[q.Name])), cmp.Or(doubt, c.Doubtful[q.Name])
			values += c.Estimates[q.Name].Values
		}
		row.Cells = withValues(counted, append(row.Cells, s.mark(Margin(widest), doubt)), values, Count)
		if shapes {
			row.Cells = append(row.Cells, p.sparkline(c, low, high, sparklineInColumn))
		}
		s.Rows = append(s.Rows, row)
	}
	return s
}

// limits are the least and the greatest mean.
func (p Profile) limits(r *framework.Result, configs []int) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, config := range configs {
		for _, q := range p.Elements {
			if e, defined := r.Configs[config].Estimates[q.Name]; defined {
				low, high = min(low, e.Mean), max(high, e.Mean)
			}
		}
	}
	return low, high
}

// sparkline has a bar for each element, or for the average of neighbours, and a space where none is defined.
func (p Profile) sparkline(c framework.Config, low, high float64, longest int) string {
	bars, line := []rune("▁▂▃▄▅▆▇█"), []rune(strings.Repeat(" ", min(len(p.Elements), longest)))
	for i := range line {
		var sum, count float64
		for _, q := range p.Elements[i*len(p.Elements)/len(line) : (i+1)*len(p.Elements)/len(line)] {
			if e, defined := c.Estimates[q.Name]; defined {
				sum, count = sum+(e.Mean/2-low/2)/cmp.Or(high/2-low/2, 1), count+1
			}
		}
		if count > 0 {
			line[i] = bars[min(int(sum/count*float64(len(bars))), len(bars)-1)]
		}
	}
	return string(line)
}
