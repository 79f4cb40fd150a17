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
	options      // with the separator in use
	header   row // the row that names the columns, if there is one
	rows     []row
	columns  []int
	inOneRow bool            // it is a vector that lies in a row
	stated   map[float64]int // the line on which the file says that a number marks a missing one
	notices  []string
}

func newSelection(text string, separator rune, o options) (*selection, error) {
	var rows []row
	var err error
	if separator == spaces {
		rows, err = splitAligned(text, o)
	} else {
		rows, err = split(text, separator)
	}
	o.separator = separator
	s := &selection{options: o, rows: rows, stated: map[float64]int{}}
	if err != nil || o.headerLine <= 0 {
		return s, err
	}
	header := slices.IndexFunc(rows, func(r row) bool { return r.line == o.headerLine })
	if header < 0 {
		return s, fmt.Errorf("line %d, which #header gives, is empty", o.headerLine)
	}
	s.noteCodes(rows[:header])
	s.rows = rows[header:]
	return s, nil
}

func (s *selection) notice(format string, args ...any) {
	s.notices = append(s.notices, fmt.Sprintf(format, args...))
}

// choose finds the named column, or else all that is under any title and header.
func choose(text, column string, matrix bool, o options) (s *selection, err error) {
	if column != "" && o.position > 0 {
		return nil, errors.New("give a column's name or its number, not both")
	}
	find := func(separator rune) (*selection, error) {
		s, err := newSelection(text, separator, o)
		if err != nil {
			return nil, err
		} else if column != "" {
			return s, s.findColumn(column)
		}
		return s, s.findAll()
	}
	likely := o.separator
	if likely == 0 {
		likely = likelySeparator(text)
	}
	if o.separator == 0 && likely == ',' && (!matrix || column != "") && o.position == 0 && strings.Contains(text, ",") {
		if s, err = find(noSeparator); err == nil && s.isOneColumn() {
			s.doubtFirstRow()
			return s, nil
		}
	}
	s, err = find(likely)
	for _, other := range append(separators, spaces) { // a column of text may be full of semicolons
		if o.separator == 0 && errors.As(err, new(noSuchColumn)) && other != likely && strings.ContainsRune(text, other) {
			if second, failure := find(other); !errors.As(failure, new(noSuchColumn)) && (other != spaces || second.isSurelyAligned()) {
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
		if !s.isValue(r.cells[0]) && (!s.skipGaps || !s.isGapMark(r.cells[0])) {
			return false
		} else if strings.Contains(r.cells[0], ",") {
			commas++
		}
	}
	if commas > 0 && commas == len(s.rows) && s.header.cells == nil && s.decimal != ',' || commas > 0 && strings.Contains(s.header.cell(0), ",") {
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
		if header >= 0 && s.isValue(r.cell(s.columns[0])) || s.headerLine > 0 && i > 0 || s.headerLine == noHeader {
			break
		}
		alike := r.named(name)
		// A number is a name only in the first row that has any, and one that could be a position only in a sure header.
		if position, err := strconv.Atoi(name); isNumber(name) && s.headerLine == 0 && len(alike) > 0 &&
			(i > s.firstNumbers() || err == nil && position <= len(r.cells) && !s.isCrossHeader(s.rows[i:])) {
			continue
		}
		if len(alike) > 1 {
			return at(r, alike[1], "%q also names column %d; in place of the name, add #column=%[2]d or #column=%d", r.cells[alike[1]], alike[0]+1, alike[1]+1)
		} else if len(alike) == 1 {
			header, s.columns = i, alike
		}
	}
	if header < 0 {
		return noSuchColumn{s.unknownColumn(name)}
	}
	if err := s.takeBody(header); err != nil {
		return err
	} else if err := s.refuseWideRows(); err != nil {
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
		if r.width() > len(s.header.cells) && s.separator != cellBreak {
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
	} else if first == 0 && s.headerLine <= 0 && !s.isCrossHeader(s.rows) || s.headerLine == noHeader {
		return fmt.Errorf("it has no header, so no column %.50q; in place of the name add #column=NUMBER, or add #header=%d if that line is one", name, s.rows[0].line)
	}
	for first > 1 && first < len(s.rows) && len(s.rows[first-2].names()) >= max(len(s.rows[first-1].names()), 2) && !s.rows[first-1].apart {
		first-- // to the top of a header of several rows
	}
	if first == len(s.rows) || first == 0 || s.headerLine > 0 {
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
		s.notice("the column %.50q ends on line %d, after %d numbers, though other columns go on", s.header.cell(s.columns[0]), s.rows[end-1].line, end)
	}
	s.rows = s.rows[:end]
	return nil
}

// firstNumbers is the index of the first row with a number, or else the number of rows.
func (s *selection) firstNumbers() int {
	if i := slices.IndexFunc(s.rows, func(r row) bool { return slices.ContainsFunc(r.cells, s.isValue) }); i >= 0 {
		return i
	}
	return len(s.rows)
}

// spoiltNumber matches what must not pass for a header: a mistyped number, or the mark of a missing one.
var spoiltNumber = lazy.Regexp(`(?i)^([-+.,$€£<>~]?\p{Nd}\PL*\pL{0,2}\PL*|\D*\s\d+[.,]\d+|-+|\?|n/?a|[-+]?(nan|inf|infinity)|null|none|#[a-z/0]+[!?]|#n/a|##+)$`)

// findHeaderAbove gives the index of the row above the first that has a number, or of a header made of numbers, or -1.
func (s *selection) findHeaderAbove() (int, error) {
	first := s.firstNumbers()
	switch {
	case s.headerLine > 0:
		return 0, nil
	case first == len(s.rows):
		for _, r := range s.rows {
			if column := slices.IndexFunc(r.cells, isDuration); column >= 0 || spoiltNumber().MatchString(r.cell(0)) {
				return 0, s.notANumber(r, max(column, 0))
			}
		}
		return 0, errors.New("it holds no numbers; put one on each line, or part columns by commas, semicolons, tabs or spaces")
	case s.headerLine == 0 && (first == 0 || len(s.rows[first-1].names()) < 2) && s.isCrossHeader(s.rows[first:]):
		return first, nil
	}
	// Rows of data may start with gaps.
	for first > 0 && s.startsWithGaps(s.rows[first-1], s.rows[first]) {
		first--
	}
	if first == 0 {
		return -1, nil
	}
	header := s.rows[first-1]
	if s.last == 0 && !slices.ContainsFunc(header.cells, func(cell string) bool { return cell != "" && !spoiltNumber().MatchString(cell) }) {
		return 0, s.notANumber(header, max(header.width()-1, 0))
	}
	if names := header.names(); first > 1 && len(names) == 1 && !header.ragged && slices.ContainsFunc(strings.Fields(names[0]), isNumber) {
		s.notice("line %d, %q, is taken for a header and not for a number", header.line, names[0])
	}
	return first - 1, nil
}

// startsWithGaps reports whether a row with no number is data like the one below: it has only gaps, after any label.
func (s *selection) startsWithGaps(r, below row) bool {
	if len(r.cells) == 1 {
		return len(below.cells) == 1 && s.isGapMark(r.cell(0))
	}
	marked := slices.ContainsFunc(r.cells[1:], func(cell string) bool { return cell != "" })
	dated := date().MatchString(r.cell(0)) && date().MatchString(below.cell(0))
	return all(r.cells[1:], s.isGapMark) && (marked || dated)
}

// findAll takes every column that has anything in it, or the one whose number is given.
func (s *selection) findAll() error {
	header, err := s.findHeaderAbove()
	if err == nil {
		err = s.takeBody(header)
	}
	if err != nil {
		return err
	} else if !slices.ContainsFunc(s.rows, func(r row) bool { return r.width() >= max(s.position, 1) }) {
		return fmt.Errorf("it has no data in column %d", max(s.position, 1))
	} else if s.position > 0 {
		s.columns = []int{s.position - 1}
		return s.dropEmptyEnd()
	}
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
// row, and labels may stand to the left of the numbers.
func (s *selection) fit(matrix bool) error {
	first, oneRow, found := s.rows[0], len(s.rows) == 1, slices.Clone(s.columns)
	maybeOne := s.separator == ',' && s.header.width() < 2 && s.decimal != '.' && s.position == 0 &&
		commasInOneNumber().MatchString(strings.Join(first.cells, ","))
	if len(found) > 1 && (matrix || !maybeOne && (oneRow || s.header.width() > 1 || s.labels != nil)) {
		if err := s.dropLabels(); err != nil {
			return err
		}
	}
	if !oneRow && len(found) > 1 && (matrix || s.header.width() > 1 && s.separator != spaces) {
		s.dropRemarks()
		s.doubtFirstColumn(slices.Index(found, s.columns[0]))
	}
	switch {
	case matrix || len(s.columns) == 1:
		s.doubtFirstRow()
		return nil
	case maybeOne:
		return at(first, 0, "%.50q is ambiguous: it may be one number or several columns; add #decimal=comma if it is one, "+
			"or #decimal=point if commas part columns", strings.Join(first.cells, ","))
	case oneRow:
		s.inOneRow = true
		return nil
	case s.header.width() > 1:
		return at(s.header, found[1], "there are several columns (%s); name one after the path, as in @FILE:COLUMN", strings.Join(s.header.names(), ", "))
	}
	wide := s.rows[slices.IndexFunc(s.rows, func(r row) bool { return r.cell(found[1]) != "" || r.line == s.rows[len(s.rows)-1].line })]
	return at(wide, found[1], "there are several columns; add a first line that names them, or choose one by its number, as in @FILE#column=%d", found[1]+1)
}
