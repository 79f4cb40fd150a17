package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const (
	mostRows    = 200 // of a table
	mostOpen    = 24  // rows of a table that is shown without a click
	mostLeaders = 10
)

type table struct {
	Title, Doc, Note string
	Open             bool
	Header           []string
	Rows             []row
}

type row struct {
	Standing standing
	Cells    []string
	Remark   string // in place of the remaining cells
}

// Rest is the number of columns that a row leaves to its remark.
func (t table) Rest(r row) int { return len(t.Header) - len(r.Cells) }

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
			}
		}
	}
	return padding
}

// decimals counts the digits after the point of a number without an exponent.
func decimals(cell string) int {
	if _, digits, _ := strings.Cut(cell, "."); strings.Trim(digits, "0123456789") == "" {
		return len(digits)
	}
	return 0
}

func (e *experiment) tables() (tables []table) {
	if len(e.Configs) == 1 {
		return []table{e.estimates()}
	}
	configs, note := e.listed()
	for _, q := range e.Quantities {
		t := e.comparison(q, configs)
		t.Open, t.Note = len(configs) <= mostOpen, note
		tables = append(tables, t)
	}
	return tables
}

func (e *experiment) estimates() table {
	t := table{Title: "Estimates", Open: true, Header: []string{"estimate", "mean", "std error", e.level() + " interval", "variance"}}
	for _, q := range e.Quantities {
		r := row{Cells: []string{q.Name}, Remark: undefined(e.Configs[0], q.Name)}
		if own, defined := e.Configs[0].Estimates[q.Name]; defined {
			interval := "[" + render.Figure(own.CI[0]) + ", " + render.Figure(own.CI[1]) + "]"
			r.Cells = append(r.Cells, render.Figure(own.Mean), render.Rough(own.StdError), interval, render.Rough(own.Variance))
		}
		t.Rows = append(t.Rows, r)
	}
	return t
}

func undefined(c framework.Config, name string) string {
	return "undefined: " + cmp.Or(c.Undefined[name], "no reason given")
}

// listed picks the configurations for the tables, and says so if that is not all.
func (e *experiment) listed() (configs []int, note string) {
	for config := range min(len(e.Configs), mostRows) {
		configs = append(configs, config)
	}
	if len(e.Configs) <= mostRows {
		return configs, ""
	}
	which := "first"
	if e.Selection != nil && len(e.ranking) > 0 {
		configs, which = slices.Clone(e.ranking[:min(len(e.ranking), mostRows)]), "best"
	}
	note = fmt.Sprintf("The %s %d of %s configurations", which, len(configs), render.Count(len(e.Configs)))
	if !slices.Contains(configs, e.BaselineIndex) {
		configs, note = append(configs, e.BaselineIndex), note+", and the baseline"
	}
	return configs, note + "; --csv and --json have them all."
}

func (e *experiment) comparison(q framework.Quantity, configs []int) table {
	within := "± " + e.level()
	t := table{Title: q.Name, Doc: q.Doc, Header: slices.Concat([]string{"#"}, e.Swept, []string{"mean", within, "variance", "difference", within, "variance"})}
	if !e.IRN {
		t.Header = append(t.Header, "CRN factor")
	}
	cells := func(x framework.Estimate) []string {
		return []string{render.Figure(x.Mean), render.Rough(halfWidth(x)), render.Rough(x.Variance)}
	}
	for _, config := range configs {
		c, r := e.Configs[config], e.newRow(config)
		own, defined := c.Estimates[q.Name]
		d, differs := c.Differences[q.Name]
		switch {
		case !defined:
			r.Remark = undefined(c, q.Name)
		case differs:
			r.Cells = slices.Concat(r.Cells, cells(own), cells(d.Estimate))
			if d.CRNFactor > 0 && !e.IRN {
				r.Cells = append(r.Cells, render.Rough(d.CRNFactor))
			} else if d.Unpaired {
				r.Remark = "unpaired"
			}
		default:
			if r.Cells = append(r.Cells, cells(own)...); config == e.BaselineIndex {
				r.Remark = "baseline"
			}
		}
		if q.Name != e.Estimate {
			r.Standing = unmarked
		}
		t.Rows = append(t.Rows, r)
	}
	return t
}

func (e *experiment) newRow(config int) row {
	r := row{Standing: e.standings[config], Cells: []string{fmt.Sprint(config)}}
	for _, name := range e.Swept {
		r.Cells = append(r.Cells, e.Configs[config].Params[name].String())
	}
	return r
}

// leaders lists the best few.
func (e *experiment) leaders() []panel {
	if e.Selection == nil || len(e.ranking) < 2 {
		return nil
	}
	t := &table{Header: slices.Concat([]string{"#"}, e.Swept, []string{e.Estimate, "± " + e.level()})}
	for _, config := range e.ranking[:min(len(e.ranking), mostLeaders)] {
		own, _ := e.chosen(config)
		r := e.newRow(config)
		r.Cells = append(r.Cells, render.Figure(own.Mean), render.Rough(halfWidth(own)))
		t.Rows = append(t.Rows, r)
	}
	p := panel{Title: fmt.Sprint("The best ", len(t.Rows)), Table: t}
	if !e.IRN {
		p.Caption = "The selection rests on differences, which common numbers can make much sharper than these intervals."
	}
	return []panel{p}
}
