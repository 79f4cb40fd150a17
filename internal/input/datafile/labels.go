package datafile

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// Numbers may label rows and columns. What is surely a label is left out. What may
// be one stays data, with a notice, since a guess would change a file that was read rightly.

var (
	dateName  = lazy.Regexp(`^(.*date|datum|fecha|day|month|yearmonth|period|time|yyyymm(dd)?|ym)$`)
	indexName = lazy.Regexp(`^(|year|yr|quarter|week|hour|age|id|no\.?|n|nr|obs|row|index|unnamed:0)$`)
	dateCode  = lazy.Regexp(`^(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])?$`)
	year      = lazy.Regexp(`^(1[6-9]|2[01])\d\d$`)
)

func (s *selection) cellsOf(column int) (cells []string) {
	for _, r := range s.rows {
		cells = append(cells, r.cell(column))
	}
	return cells
}

func all(cells []string, is func(string) bool) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool { return !is(cell) })
}

func isWhole(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

// inOrder reports whether the cells are numbers that only rise, or only fall.
func inOrder(cells []string) bool {
	rising, falling, before := true, true, 0.0
	for i, cell := range cells {
		n, ok := scan(cell)
		x, _ := n.value(n.mark)
		rising, falling, before = rising && (i == 0 || x > before), falling && (i == 0 || x < before), x
		if !ok || !rising && !falling {
			return false
		}
	}
	return len(cells) > 0
}

func countsFrom(start int, cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(start+i) {
			return false
		}
	}
	return len(cells) > 0
}

// isCrossHeader reports whether the first row of numbers heads a table of two
// ways, such as age by duration: its corner is empty or a word, unlike the cells below.
func (s *selection) isCrossHeader(rows []row) bool {
	top := rows[0]
	if len(rows) < 2 || top.width() < 2 {
		return false
	}
	corner, names, side := top.cell(0), top.cells[1:top.width()], (&selection{rows: rows[1:]}).cellsOf(0)
	if corner == "" && countsFrom(0, names) { // as pandas writes
		return !slices.Contains(side, "")
	}
	return len(names) > 1 && inOrder(names) && (corner == "" || s.isWord(corner)) && (inOrder(side) ||
		all(side, date().MatchString) && (corner == "" || dateName().MatchString(plainName(corner))) || corner == "" && all(side, s.isWord))
}

// doubtFirstRow points to a first row of data that may be a header made of numbers.
func (s *selection) doubtFirstRow() {
	if s.headerLine != 0 || s.last > 0 || len(s.rows) < 2 || len(s.header.names()) >= min(len(s.columns), 2) {
		return
	}
	var top, second []string
	for _, column := range s.columns {
		top, second = append(top, s.rows[0].cell(column)), append(second, s.rows[1].cell(column))
	}
	numbered := countsFrom(0, top) && (len(top) > 1 || second[0] != "0" && second[0] != "1")
	years := all(top, year().MatchString) && inOrder(top) && !slices.ContainsFunc(second, year().MatchString) && (len(top) > 1 || !isWhole(second[0]))
	if numbered || years || len(top) > 1 && all(top, isWhole) && inOrder(top) && !slices.ContainsFunc(second, isWhole) {
		line := s.rows[0].line
		s.notice("line %d, %.50q, is taken as data; add #header=%d if it is a header, or #header=none if not", line, strings.Join(top, " "), line)
	}
}

// dropLabels leaves out the columns on the left that name the rows.
func (s *selection) dropLabels() error {
	if s.labels != nil && *s.labels >= len(s.columns) {
		return errors.New("#labels leaves no column of data")
	} else if s.labels != nil {
		s.columns = s.columns[*s.labels:]
		return nil
	}
	first := s.columns[0]
	cells, name := s.cellsOf(first), s.header.cell(first)
	headed := s.header.width() == s.columns[len(s.columns)-1]+1
	switch {
	case all(cells, func(cell string) bool { return cell != "" && !s.isValue(cell) }):
		if len(cells) == 1 && spoiltNumber().MatchString(cells[0]) && !date().MatchString(cells[0]) {
			return nil
		}
	case headed && name == "" && (len(s.header.names()) > 1 || countsFrom(0, cells)):
	case headed && !isNumber(name) && len(s.columns) > 2 && all(s.header.cells[first+1:s.header.width()], isNumber):
		s.notice("line %d and column %d are taken for labels; add #labels=0 if the column is data", s.header.line, first+1)
	case dateName().MatchString(plainName(name)) && (all(cells, dateCode().MatchString) || plainName(name) == "date" && all(cells, year().MatchString)):
		s.notice("column %d, %.50q, is left out, since it holds dates; add #labels=0 if it is data", first+1, name)
	default:
		return nil
	}
	s.columns = s.columns[1:]
	return nil
}

// doubtFirstColumn points to a first column of data that may be dates or an index.
func (s *selection) doubtFirstColumn(dropped int) {
	if s.labels != nil || len(s.columns) < 2 || len(s.rows) < 2 {
		return
	}
	cells, name := s.cellsOf(s.columns[0]), plainName(s.header.cell(s.columns[0]))
	named := name != "" && (indexName().MatchString(name) || dateName().MatchString(name))
	counts := (countsFrom(0, cells) || countsFrom(1, cells)) && len(cells) > 2 && (name != "" || !all(s.cellsOf(s.columns[1]), isWhole))
	if named && all(cells, isWhole) || counts || inOrder(cells) && (all(cells, dateCode().MatchString) || all(cells, year().MatchString)) {
		s.notice("column %d is taken as data; add #labels=%d if it only labels the rows, or #labels=%d if not", s.columns[0]+1, dropped+1, dropped)
	}
}

// dropRemarks leaves out the columns that hold dates, or words and nothing like a number.
func (s *selection) dropRemarks() {
	kept := slices.DeleteFunc(slices.Clone(s.columns), func(column int) bool {
		words := false
		for _, r := range s.rows {
			if cell := r.cell(column); isNumber(cell) || !date().MatchString(cell) && (strings.ContainsAny(cell, "0123456789") || spoiltNumber().MatchString(cell)) {
				return false
			} else if cell != "" {
				words = true
			}
		}
		if words {
			s.notice("column %d is left out, since it holds only text", column+1)
		}
		return words
	})
	if len(kept) > 0 {
		s.columns = kept
	}
}
