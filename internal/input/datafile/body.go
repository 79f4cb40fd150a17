package datafile

import (
	"errors"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

var (
	date      = lazy.Regexp(`(?i)^(\d{4}[-/]\d\d?([-/]\d\d?)?|\d\d?[-/]\d\d?[-/]\d{2,4}|\d\d?\.\d\d?\.\d{2,4}|\d{4}\.\d\d\.\d\d|\d{4}[- ]?[qmw]\d\d?|q\d[- ]\d{4}|(\d\d?[- ])?` + month + `[- ](\d\d?, )?\d{2,4})([ t]\d\d?:\d\d.*)?$`)
	bracketed = lazy.Regexp(`^[(\[]\D+[)\]]$`)
)

const month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*`

// isDatum reports whether a cell is of a kind that titles and names are not.
func isDatum(cell string) bool {
	return isNumber(cell) || date().MatchString(cell) || strings.Contains(cell, ":") && isDuration(cell)
}

func (r row) hasData() bool { return slices.ContainsFunc(r.cells, isDatum) }

// isWord reports whether a cell is text that is neither a datum nor a try at one.
func (o options) isWord(cell string) bool {
	return !isDatum(cell) && !o.isGapMark(cell) && !spoiltNumber().MatchString(cell)
}

// takeBody keeps the rows of one table, from those after the header at an index, which is -1 if there is none.
func (s *selection) takeBody(header int) error {
	if header >= 0 {
		s.header = s.rows[header]
	}
	s.noteCodes(s.rows[:header+1])
	s.rows = s.rows[header+1:]
	if s.last > 0 {
		s.rows = slices.DeleteFunc(s.rows, func(r row) bool { return r.line < s.first || r.line > s.last })
		if len(s.rows) == 0 {
			return errors.New("the lines that #lines gives hold no data")
		}
	} else {
		s.dropSubheaders()
		s.dropWhatFollows()
	}
	return s.refuseRagged()
}

// namesColumnsOf reports whether a row has text above a number of another, beyond the first column.
func (s *selection) namesColumnsOf(r, data row) bool {
	for column, cell := range r.cells {
		if column > 0 && !isDatum(cell) && !s.isGapMark(cell) && isNumber(data.cell(column)) {
			return true
		}
	}
	return false
}

// dropSubheaders passes over further rows of a header, such as units or tickers. They must
// differ from the data in their first cell too, or they might be rows with a mistake.
func (s *selection) dropSubheaders() {
	first := slices.IndexFunc(s.rows, row.hasData)
	if first < 1 {
		return
	}
	above, data := s.rows[:first], s.rows[first]
	unlike := func(r row) bool {
		return isDatum(data.cell(0)) && (r.cell(0) == "" || s.isWord(r.cell(0))) || r.cell(0) == "" && data.cell(0) != ""
	}
	areUnits := first == 1 && slices.ContainsFunc(above[0].cells, bracketed().MatchString) &&
		all(above[0].cells, func(cell string) bool { return cell == "" || cell == "-" || bracketed().MatchString(cell) })
	if areUnits || s.namesColumnsOf(above[0], data) && !slices.ContainsFunc(above, func(r row) bool { return !unlike(r) }) {
		s.notice("the header is taken to go on to line %d", above[first-1].line)
		s.noteCodes(above)
		s.rows = s.rows[first:]
	}
}

// dropWhatFollows ends the table at an empty line, if a second table or only notes come after it.
func (s *selection) dropWhatFollows() {
	for i := 1; i < len(s.rows); i++ {
		r, before := s.rows[i], s.rows[i-1]
		if !r.apart || i > 1 && before.apart && s.rows[i-2].apart || r.hasData() || !before.hasData() { // some files space all lines
			continue
		}
		rest := s.rows[i:]
		next := slices.IndexFunc(rest, row.hasData)
		if next < 0 && s.isWord(r.cell(0)) && (isDatum(before.cell(0)) || len(r.cells) < len(before.cells) && strings.Contains(r.cell(0), " ")) {
			s.notice("the text from line %d on is left out", r.line)
		} else if next > 0 && s.headsATable(rest[:next], rest[next]) {
			s.notice("a second table starts on line %d, and is left out; add #header=%d to read that one", r.line, rest[next-1].line)
		} else {
			continue
		}
		s.noteCodes(slices.DeleteFunc(slices.Clone(rest), row.hasData))
		s.rows = s.rows[:i]
	}
}

func (s *selection) headsATable(above []row, data row) bool {
	names := above[len(above)-1]
	if s.header.width() > 0 && slices.Equal(names.names(), s.header.names()) {
		return true
	}
	// One row of words among rows that start with words may be a row with mistakes.
	return len(s.header.names()) > 1 && s.namesColumnsOf(names, data) && (len(above) > 1 || isDatum(data.cell(0)) || count(data.cells, isNumber) > 1)
}

// refuseTotal keeps a sheet's last line from passing for data.
func (s *selection) refuseTotal() error {
	last := s.rows[len(s.rows)-1]
	for column, cell := range last.cells {
		same := func(r row) bool { return r.cell(column) == cell }
		if slices.Contains([]string{"total", "totals", "grandtotal", "sum"}, plainName(strings.TrimSuffix(cell, ":"))) &&
			s.last == 0 && len(s.rows) > 1 && !slices.ContainsFunc(s.rows[:len(s.rows)-1], same) {
			return at(last, column, "%q seems to mark a sum of the rows above; add #lines=..%d to leave that row out, or #lines=..%d if it is data", cell, last.line-1, last.line)
		}
	}
	return nil
}
