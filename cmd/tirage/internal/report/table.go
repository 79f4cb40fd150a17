package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
)

const (
	mostRows    = 200 // of a table
	mostOpen    = 24  // rows of a table that is shown without a click
	mostLeaders = 10
)

type table struct {
	render.Sheet
	Note      string
	Open      bool
	standings []standing // by configuration; nil if the table is not about the selection
}

// Standing is how a row's configuration came out of the selection.
func (t table) Standing(r render.Row) standing {
	if t.standings == nil {
		return unmarked
	}
	return t.standings[r.Config]
}

// Key explains the marks in the table, if it has any.
func (t table) Key() string {
	if t.Doubted {
		return render.DoubtKey
	}
	return ""
}

// Named reports whether the rows start with names, and not with the numbers of configurations.
func (t table) Named() bool { return len(t.Header) > 0 && t.Header[0] != "#" }

// Rest is the number of columns that a row leaves to its remark.
func (t table) Rest(r render.Row) int { return len(t.Header) - len(r.Cells) }

// Padding is the room, in digits, that puts each cell's decimal point in line with those of its column.
func (t table) Padding() [][]int {
	padding, most := make([][]int, len(t.Rows)), make([]int, len(t.Header))
	for _, r := range t.Rows {
		for column, cell := range r.Cells {
			most[column] = max(most[column], decimals(cell))
		}
	}
	for i, r := range t.Rows {
		padding[i] = make([]int, len(r.Cells))
		for column, cell := range r.Cells {
			if own := decimals(cell); own > 0 {
				padding[i][column] = most[column] - own
			} else if most[column] > 0 && strings.Trim(cell, "-0123456789") == "" {
				padding[i][column] = most[column] // a whole number
			}
		}
	}
	return padding
}

// decimals counts the digits after the point of a number without an exponent.
func decimals(cell string) int {
	if _, digits, _ := strings.Cut(cell, "."); strings.Trim(digits, "0123456789"+render.DoubtMark) == "" {
		return len(digits)
	}
	return 0
}

func (e *experiment) tables() (tables []table) {
	if len(e.Configs) == 1 {
		return e.ownTables()
	}
	configs, note := e.listed()
	for _, q := range e.plainEstimates {
		t := table{Sheet: render.Comparison(e.Result, q, configs), Note: note, Open: len(configs) <= mostOpen}
		if q.Name == e.Estimate {
			t.standings = e.standings
		}
		tables = append(tables, t)
	}
	for _, p := range e.arrayEstimates {
		tables = append(tables, table{Sheet: p.Comparison(e.Result, configs, false), Note: note, Open: len(configs) <= mostOpen})
	}
	return tables
}

// ownTables are those of a single configuration.
func (e *experiment) ownTables() (tables []table) {
	if e.plainEstimates != nil {
		tables = []table{{Sheet: render.Estimates(e.Result, e.plainEstimates), Open: true}}
		tables[0].Title = "Estimates"
	}
	for _, p := range e.arrayEstimates {
		t := table{Sheet: p.Sheet(e.Result, mostRows), Open: len(p.Elements) <= mostOpen}
		if len(p.Elements) > mostRows {
			t.Note = fmt.Sprintf("%d of %s elements; --csv and --json have them all.", mostRows, render.Count(len(p.Elements)))
		}
		tables = append(tables, t)
	}
	return tables
}

// listed picks the configurations for the tables, and says so if that is not all.
func (e *experiment) listed() (configs []int, note string) {
	configs = render.FirstConfigs(e.Result, mostRows)
	if len(e.Configs) <= mostRows {
		return configs, ""
	}
	which := "first"
	if leaders := e.eligible(mostRows); e.Selection != nil && len(leaders) > 0 {
		configs, which = leaders, "best"
	}
	note = fmt.Sprintf("The %s %d of %s configurations", which, len(configs), render.Count(len(e.Configs)))
	if !slices.Contains(configs, e.BaselineIndex) {
		configs, note = append(configs, e.BaselineIndex), note+", and the baseline"
	}
	return configs, note + "; --csv and --json have them all."
}

// leaders lists the best few.
func (e *experiment) leaders() []panel {
	configs := e.eligible(mostLeaders)
	if e.Selection == nil || len(configs) < 2 {
		return nil
	}
	t := &table{Sheet: render.Leaders(e.Result, configs), standings: e.standings}
	p := panel{Title: fmt.Sprint("The best ", len(t.Rows)), Table: t}
	if slices.Contains(e.standings, infeasible) {
		p.Title += ", apart from the infeasible"
	}
	if !e.IRN {
		p.Caption = "The selection rests on differences, which common numbers can make much sharper than these intervals."
	}
	return []panel{p}
}
