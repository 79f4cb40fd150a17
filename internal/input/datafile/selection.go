package datafile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// deepestHeader is how many rows are searched for the names of the columns.
const deepestHeader = 1000

// selection is the cells that hold the data.
type selection struct {
	separator rune
	header    row // the row above the data, if there is one
	rows      []row
	columns   []int
	notices   []string
}

// choose finds the named column, or else all that is under any title and header.
func choose(text, column string, matrix bool) (s *selection, err error) {
	find := func(separator rune) (*selection, error) {
		rows, err := split(text, separator)
		if err != nil {
			return nil, err
		}
		s := &selection{separator: separator, rows: rows}
		if column != "" {
			return s, s.findColumn(column)
		}
		return s, s.findAll()
	}
	likely := likelySeparator(text)
	if likely == ',' && (!matrix || column != "") && strings.Contains(text, ",") {
		if s, err = find(noSeparator); err == nil && s.isOneColumn() {
			return s, nil
		}
	}
	s, err = find(likely)
	for _, other := range separators { // a column of text may be full of semicolons
		if errors.As(err, new(noSuchColumn)) && other != likely && strings.ContainsRune(text, other) {
			if second, failure := find(other); !errors.As(failure, new(noSuchColumn)) {
				s, err = second, failure
			}
		}
	}
	if err == nil && column == "" {
		err = s.fit(matrix)
	}
	if err != nil {
		return nil, err
	}
	return s, s.refuseTotal()
}

// isOneColumn judges lines that were read whole. Each must be a number, and
// something must show that their commas part no columns: a header of one name, or
// a line without a comma.
func (s *selection) isOneColumn() bool {
	commas := 0
	for _, r := range s.rows {
		if !isNumber(r.cells[0]) {
			return false
		} else if strings.Contains(r.cells[0], ",") {
			commas++
		}
	}
	if commas > 0 && commas == len(s.rows) && s.header.cells == nil || commas > 0 && strings.Contains(s.header.cell(0), ",") {
		return false
	}
	return true
}

// plainName ignores letter case, the way accents are stored, and all spaces, dashes and underscores.
func plainName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || c == '_' || c == '-' {
			return -1
		}
		return unicode.ToLower(c)
	}, norm.NFKC.String(strings.TrimPrefix(name, "#")))
}

type noSuchColumn struct{ error }

func (e noSuchColumn) Unwrap() error { return e.error }

// findColumn takes the last row with the name before the numbers start, since a title may have it too.
func (s *selection) findColumn(name string) error {
	header := -1
	for i, r := range s.rows[:min(len(s.rows), deepestHeader)] {
		if header >= 0 && isNumber(r.cell(s.columns[0])) {
			break
		}
		alike := r.named(name)
		// A number is a name only in the first row that has any, and never one that could be a position.
		if position, err := strconv.Atoi(name); isNumber(name) && (i > s.firstNumbers() || err == nil && position <= len(r.cells)) {
			continue
		}
		if len(alike) > 1 {
			return at(r, alike[1], "%q also names column %d; rename one of them", r.cells[alike[1]], alike[0]+1)
		} else if len(alike) == 1 {
			header, s.columns = i, alike
		}
	}
	if header < 0 {
		return noSuchColumn{s.unknownColumn(name)}
	}
	s.header, s.rows = s.rows[header], s.rows[header+1:]
	if err := s.refuseWideRows(); err != nil {
		return err
	}
	return s.dropEmptyEnd()
}

// named lists the columns with a name, or the one that has it exactly.
func (r row) named(name string) []int {
	var alike, exact []int
	wanted := plainName(name)
	for column, cell := range r.cells {
		if cell == name {
			exact = append(exact, column)
		}
		if cell != "" && plainName(cell) == wanted {
			alike = append(alike, column)
		}
	}
	if len(exact) == 1 {
		return exact
	}
	return alike
}

func (s *selection) refuseWideRows() error {
	for _, r := range s.rows {
		if r.width() > len(s.header.cells) {
			return at(r, r.width()-1, "the row has more cells than the header's %d; if a number holds a comma, write it like 1500 or 1.5", len(s.header.cells))
		}
	}
	return nil
}

func (s *selection) noticesOf(path string) (notices []string) {
	for _, notice := range s.notices {
		notices = append(notices, path+": "+notice)
	}
	return notices
}

func (s *selection) unknownColumn(name string) error {
	first := s.firstNumbers()
	if len(s.rows) == 0 {
		return errors.New("it is empty")
	} else if first == 0 {
		return fmt.Errorf("it has no header, so no column %.50q; add a first line that names the columns", name)
	}
	if first == len(s.rows) {
		first = 1
	}
	return placed{fmt.Errorf("line %d: %w", s.rows[first-1].line, suggest.Unknown("column", name, s.rows[first-1].names()))}
}

// names lists a header's first cells, fit for a message.
func (r row) names() (names []string) {
	for _, cell := range r.cells {
		if quoted := fmt.Sprintf("%.50q", cell); cell != "" && len(names) < 50 {
			names = append(names, quoted[1:len(quoted)-1])
		}
	}
	return names
}

// dropEmptyEnd lets the columns of a sheet differ in length.
func (s *selection) dropEmptyEnd() error {
	end := len(s.rows)
	for end > 0 && s.rows[end-1].cell(s.columns[0]) == "" {
		end--
	}
	if end == 0 {
		return at(s.header, s.columns[0], "there is no number under this name")
	}
	if end < len(s.rows) {
		s.notices = append(s.notices, fmt.Sprintf("the column %.50q ends on line %d, after %d numbers, though other columns go on",
			s.header.cells[s.columns[0]], s.rows[end-1].line, end))
	}
	s.rows = s.rows[:end]
	return nil
}

// firstNumbers is the index of the first row with a number, or else the number of rows.
func (s *selection) firstNumbers() int {
	if i := slices.IndexFunc(s.rows, func(r row) bool { return slices.ContainsFunc(r.cells, isNumber) }); i >= 0 {
		return i
	}
	return len(s.rows)
}

// spoiltNumber matches what must not pass for a header: a mistyped number, or the mark of a missing one.
var spoiltNumber = lazy.Regexp(`(?i)^([-+.,$€£<>~]?\p{Nd}\PL*\pL{0,2}\PL*|\D*\s\d+[.,]\d+|-+|\?|n/?a|[-+]?(nan|inf|infinity)|null|none|#[a-z/0]+[!?]|#n/a|##+)$`)

// findAll takes every column that has anything in it, from the first row with a number on.
func (s *selection) findAll() error {
	first := s.firstNumbers()
	if first == len(s.rows) {
		if i := slices.IndexFunc(s.rows, func(r row) bool { return spoiltNumber().MatchString(r.cell(0)) }); i >= 0 {
			return notANumber(s.rows[i], 0)
		}
		return errors.New("it holds no numbers; put one on each line, or part columns by commas, semicolons or tabs")
	}
	if first > 0 {
		s.header = s.rows[first-1]
		if !slices.ContainsFunc(s.header.cells, func(cell string) bool { return cell != "" && !spoiltNumber().MatchString(cell) }) {
			return notANumber(s.header, max(s.header.width()-1, 0))
		}
		if names := s.header.names(); first > 1 && len(names) == 1 && slices.ContainsFunc(strings.Fields(names[0]), isNumber) {
			s.notices = append(s.notices, fmt.Sprintf("line %d, %q, is taken for a header and not for a number", s.header.line, names[0]))
		}
	}
	s.rows = s.rows[first:]
	var used []bool
	if len(s.header.names()) > 1 { // a named column is not passed over for being empty
		for _, cell := range s.header.cells {
			used = append(used, cell != "")
		}
	}
	for _, r := range s.rows {
		used = append(used, make([]bool, max(len(r.cells)-len(used), 0))...)
		for column, cell := range r.cells {
			used[column] = used[column] || cell != ""
		}
	}
	for column := range used {
		if used[column] {
			s.columns = append(s.columns, column)
		}
	}
	return nil
}

// commasInOneNumber matches a line such as 1,5 or 1,500,000.
var commasInOneNumber = lazy.Regexp(`^[-+]?(\d+,\d+|\d{1,3}(,\d{3})+(\.\d+)?)$`)

// fit checks that the unnamed columns suit the parameter. A vector may lie in one
// row, and a matrix may have the names of its rows in its first column.
func (s *selection) fit(matrix bool) error {
	if len(s.columns) == 1 {
		return nil
	}
	first, oneRow := s.rows[0], len(s.rows) == 1
	maybeOne := s.separator == ',' && s.header.width() < 2 && commasInOneNumber().MatchString(strings.Join(first.cells, ","))
	switch {
	case matrix || oneRow && !maybeOne:
		labels := !slices.ContainsFunc(s.rows, func(r row) bool {
			return r.cell(s.columns[0]) == "" || isNumber(r.cell(s.columns[0]))
		})
		unnamed := s.header.cell(s.columns[0]) == "" && s.header.width() == s.columns[len(s.columns)-1]+1 && len(s.header.names()) > 1
		if labels && !(oneRow && spoiltNumber().MatchString(first.cell(s.columns[0]))) || unnamed {
			s.columns = s.columns[1:]
		}
		if !oneRow {
			s.dropRemarks()
		}
		return nil
	case maybeOne:
		return at(first, 0, "%.50q is ambiguous: it may be one number or several columns; write one number on each line, like 1.5 or 1500, "+
			"or add a first line that names each column", strings.Join(first.cells, ","))
	case s.header.width() > 1:
		names := s.header.names()
		return at(s.header, s.columns[1], "there are several columns (%s); name one after the path, as in @FILE:COLUMN", strings.Join(names, ", "))
	}
	wide := s.rows[slices.IndexFunc(s.rows, func(r row) bool { return r.cell(s.columns[1]) != "" })]
	return at(wide, s.columns[1], "there are several columns; add a first line that names them, and name one after the path, as in @FILE:COLUMN")
}

// dropRemarks leaves out a matrix's columns that hold words, and nothing like a number.
func (s *selection) dropRemarks() {
	kept := slices.DeleteFunc(slices.Clone(s.columns), func(column int) bool {
		words := false
		for _, r := range s.rows {
			if cell := r.cell(column); strings.ContainsAny(cell, "0123456789") || spoiltNumber().MatchString(cell) {
				return false
			} else if cell != "" {
				words = true
			}
		}
		if words {
			s.notices = append(s.notices, fmt.Sprintf("column %d is left out, since it holds only text", column+1))
		}
		return words
	})
	if len(kept) > 0 {
		s.columns = kept
	}
}

// refuseTotal keeps a sheet's last line from passing for data.
func (s *selection) refuseTotal() error {
	last := s.rows[len(s.rows)-1]
	for column, cell := range last.cells {
		same := func(r row) bool { return r.cell(column) == cell }
		if slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, plainName(strings.TrimSuffix(cell, ":"))) &&
			len(s.rows) > 1 && !slices.ContainsFunc(s.rows[:len(s.rows)-1], same) {
			return at(last, column, "%q seems to mark a sum of the rows above; delete that row, or rename it if it is data", cell)
		}
	}
	return nil
}
