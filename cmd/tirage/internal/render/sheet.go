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

// Estimates has some estimates of a result's only configuration.
func Estimates(r *framework.Result, quantities []framework.Quantity) Sheet {
	s, c := Sheet{Header: []string{"estimate", "mean", "std error", Percent(r.Confidence) + " interval", "variance"}}, r.Configs[0]
	for _, q := range quantities {
		row := Row{Cells: []string{q.Name}}
		if e, defined := c.Estimates[q.Name]; defined {
			row.Cells = append(row.Cells, Figure(e.Mean), Rough(e.StdError), s.mark(interval(e), c.Doubtful[q.Name]), Rough(e.Variance))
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
	s := Sheet{Title: q.Name, Doc: q.Doc, Header: header(r, "mean", within, "variance", "difference", within, "variance")}
	if !r.IRN {
		s.Header = append(s.Header, "CRN factor")
	}
	cells := func(e framework.Estimate, doubt string) []string {
		return []string{Figure(e.Mean), s.mark(Rough(HalfWidth(e)), doubt), Rough(e.Variance)}
	}
	for _, config := range configs {
		c, row := r.Configs[config], newRow(r, config)
		own, defined := c.Estimates[q.Name]
		d, differs := c.Differences[q.Name]
		switch {
		case !defined:
			row.Remark = undefined(c, q.Name)
		case !differs:
			if row.Cells = append(row.Cells, cells(own, c.Doubtful[q.Name])...); config == r.BaselineIndex {
				row.Remark = "baseline"
			}
		default:
			row.Cells = slices.Concat(row.Cells, cells(own, c.Doubtful[q.Name]), cells(d.Estimate, d.Doubtful))
			if d.CRNFactor > 0 && !r.IRN {
				row.Cells = append(row.Cells, Rough(d.CRNFactor))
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
		own := c.Estimates[r.Estimate]
		row.Cells = append(row.Cells, Figure(own.Mean), s.mark(Rough(HalfWidth(own)), c.Doubtful[r.Estimate]))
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

func (s Sheet) write(w io.Writer) {
	fmt.Fprintln(w)
	if s.Title != "" {
		fmt.Fprintln(w, strings.TrimSuffix(s.Title+": "+s.Doc, ": "))
	}
	rows := [][]string{s.Header}
	for _, row := range s.Rows {
		cells := make([]string, max(len(s.Header), len(row.Cells)+2))
		rest := cells[copy(cells, row.Cells):]
		// A reason goes last, where it widens no column.
		word, reason, _ := strings.Cut(row.Remark, ": ")
		rest[0], rest[len(rest)-1] = word, reason
		rows = append(rows, cells)
	}
	Table(w, rows)
	if s.Doubted {
		fmt.Fprintln(w, DoubtKey)
	}
}
