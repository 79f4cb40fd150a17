package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

// DoubtMark follows an interval that is in doubt, and DoubtKey explains it.
const (
	DoubtMark = "?"
	DoubtKey  = DoubtMark + " marks an interval in doubt: it may be far too narrow."
)

// Sheet is a table of figures, for the terminal and the report alike.
type Sheet struct {
	Title, Doc string
	Header     []string
	Rows       []Row
	Doubted    bool // a cell has the DoubtMark

	swept int // columns of parameters, after the first
}

// Row is a line of a sheet.
type Row struct {
	Config int
	Cells  []string
	Remark string // in place of the remaining cells
}

func (s *Sheet) mark(cell, doubt string) string {
	if doubt == "" {
		return cell
	}
	s.Doubted = true
	return cell + DoubtMark
}

// figure is the cells of an estimate and its half-width.
func (s *Sheet) figure(e framework.Estimate, doubt string, present bool) []string {
	if !present {
		return []string{"", ""}
	}
	mean, half := Rounded(e)
	return []string{mean, s.mark(half, doubt)}
}

// Estimates has some estimates of a result's only configuration.
func Estimates(r *framework.Result, quantities []framework.Quantity) Sheet {
	s, c := Sheet{Header: []string{"estimate", "mean", "std error", Percent(r.Confidence) + " interval", "variance"}}, r.Configs[0]
	counted := hasValues(r, quantities...)
	s.Header = withValuesHeader(counted, withGain(r, s.Header, qmcHeader))
	for _, q := range quantities {
		row := Row{Cells: []string{withLabel(q)}}
		if e, defined := c.Estimates[q.Name]; defined {
			row.Cells = append(row.Cells, ownDigits(e), Margin(e.StdError), s.mark(interval(e), c.Doubtful[q.Name]), rough(e.Variance))
			row.Cells = withValues(counted, withGain(r, row.Cells, gain(e)), e.Values, Count)
		} else {
			row.Remark = undefined(c, q.Name)
		}
		s.Rows = append(s.Rows, row)
	}
	return s
}

func undefined(c framework.Config, name string) string {
	return "undefined: " + cmp.Or(c.Undefined[name], "no reason given")
}

// Comparison has one estimate of some configurations, with its differences from the baseline.
func Comparison(r *framework.Result, q framework.Quantity, configs []int) Sheet {
	within := "± " + Percent(r.Confidence)
	s := Sheet{Title: withLabel(q), Doc: q.Doc, swept: len(r.Swept), Header: header(r, "mean", within, "variance")}
	counted := hasValues(r, q)
	s.Header = append(withValuesHeader(counted, withGain(r, s.Header, qmcHeader)), "difference", within, "variance")
	if !r.IRN {
		s.Header = append(s.Header, "CRN factor")
	}
	cells := func(e framework.Estimate, doubt string) []string {
		return append(s.figure(e, doubt, true), rough(e.Variance))
	}
	ownCells := func(e framework.Estimate, doubt string) []string {
		return withValues(counted, withGain(r, cells(e, doubt), gain(e)), e.Values, Count)
	}
	for _, config := range configs {
		c, row := r.Configs[config], newRow(r, config)
		own, defined := c.Estimates[q.Name]
		d, differs := c.Differences[q.Name]
		switch {
		case !defined:
			row.Remark = undefined(c, q.Name)
		case !differs:
			row.Cells = append(row.Cells, ownCells(own, c.Doubtful[q.Name])...)
			if config == r.BaselineIndex {
				row.Remark = "baseline"
			}
		default:
			row.Cells = slices.Concat(row.Cells, ownCells(own, c.Doubtful[q.Name]), cells(d.Estimate, d.Doubtful))
			if d.CRNFactor > 0 && !r.IRN {
				row.Cells = append(row.Cells, rough(d.CRNFactor))
			} else if d.Unpaired && !r.IRN {
				row.Remark = "unpaired"
			}
		}
		s.Rows = append(s.Rows, row)
	}
	return s
}

// Leaders has only the chosen estimate of some configurations, in which it must be defined.
func Leaders(r *framework.Result, configs []int) Sheet {
	s := Sheet{Header: header(r, r.Estimate, "± "+Percent(r.Confidence))}
	for _, config := range configs {
		c, row := r.Configs[config], newRow(r, config)
		row.Cells = append(row.Cells, s.figure(c.Estimates[r.Estimate], c.Doubtful[r.Estimate], true)...)
		s.Rows = append(s.Rows, row)
	}
	return s
}

func header(r *framework.Result, columns ...string) []string {
	return slices.Concat([]string{"#"}, r.Swept, columns)
}

func newRow(r *framework.Result, config int) Row {
	row := Row{Config: config, Cells: []string{fmt.Sprint(config)}}
	for _, name := range r.Swept {
		row.Cells = append(row.Cells, r.Configs[config].Params[name].String())
	}
	return row
}

// table has the first word of each remark. The reasons that follow those are returned apart.
func (s Sheet) table() (_ table, reasons []string) {
	rows := [][]string{s.Header}
	for _, row := range s.Rows {
		word, reason, _ := strings.Cut(row.Remark, ": ")
		cells := slices.Clone(row.Cells)
		if word != "" {
			cells = append(cells, word)
		}
		if reason != "" && !slices.Contains(reasons, row.Remark) {
			reasons = append(reasons, row.Remark)
		}
		rows = append(rows, cells)
	}
	return newTable(rows), reasons
}

func (s Sheet) tooWide() bool {
	t, _ := s.table()
	return !t.fits()
}

// write leaves out the variances if they do not fit.
func (s Sheet) write(w io.Writer) { s.writeWith(w, !s.tooWide()) }

func (s Sheet) writeWith(w io.Writer, variances bool) {
	fmt.Fprintln(w)
	if s.Title != "" {
		Paragraphs(w, Line(strings.TrimSuffix(s.Title+": "+s.Doc, ": ")))
	}
	t, reasons := s.table()
	for column := len(s.Header) - 1; column > s.swept && !variances; column-- {
		for i := 0; s.Header[column] == "variance" && i < len(t.rows); i++ {
			t.rows[i] = slices.Delete(t.rows[i], column, column+1)
		}
	}
	t, keys := newTable(t.rows), 1+s.swept
	if span(t.widths[:keys]) > Width()/2 {
		keys = 1
	}
	t.write(w, keys, unlimited)
	Paragraphs(w, strings.Join(reasons, "\n"))
	if s.Doubted {
		Paragraphs(w, DoubtKey)
	}
}
