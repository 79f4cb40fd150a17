package datafile

import (
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

var (
	quotedOrBare = lazy.Regexp(`"[^"]*"|\S+`)
	wideSpace    = lazy.Regexp(`\s\s+|\t`)
	thousand     = lazy.Regexp(`\d \d{3}\b`)
	ruler        = lazy.Regexp(`^[-=_+ ]*(---|===|___)[-=_+ ]*$`)
)

// looksAligned reports whether spaces alone part a line's columns. "Item 1,5" and "2,1 500"
// are CSV, and "1 500" may be one number.
func looksAligned(line string) bool {
	fields, wide := words(line), strings.Contains(line, "  ")
	numbers := count(fields, isNumber)
	if numbers == 0 || len(fields) < 2 || !wide && 2*numbers < len(fields) || strings.ContainsAny(line, "\t;|") || isNumber(line) || isDuration(line) {
		return false
	}
	stray := func(field string) bool {
		return strings.Contains(field, ",") && (!isNumber(field) || strings.Trim(field, ",") != field)
	}
	return !strings.Contains(line, ",") || !slices.ContainsFunc(fields, stray) && (wide || numbers == len(fields) && !all(strings.Split(line, ","), isNumber))
}

func words(line string) []string {
	if !strings.Contains(line, `"`) {
		return strings.FieldsFunc(line, func(c rune) bool { return c == ' ' || c == '\t' })
	}
	fields := quotedOrBare().FindAllString(line, -1)
	for i := range fields {
		fields[i] = strings.Trim(fields[i], `"`)
	}
	return fields
}

func count(cells []string, is func(string) bool) (n int) {
	for _, cell := range cells {
		if is(cell) {
			n++
		}
	}
	return n
}

// splitAligned cuts lines at spaces. A space cannot mark an empty cell, so a line with
// more or fewer cells than most is kept whole: it is a title, or else an error.
func splitAligned(text string, o options) (rows []row, err error) {
	lines := strings.Split(text, "\n")
	votes, usual := map[int]int{}, 0
	for i, line := range lines {
		line = strings.TrimSpace(line)
		if line == "" || strings.Contains("-=_+", line[:1]) && ruler().MatchString(line) {
			continue
		} else if len(rows) == mostRows {
			return nil, errTooLong
		}
		cells := words(strings.TrimPrefix(line, "# "))
		if o.separator != spaces && strings.Contains(line, "  ") && thousand().MatchString(line) {
			wide := wideSpace().Split(line, -1)
			if spaced := slices.IndexFunc(wide, func(cell string) bool { return isNumber(cell) && thousand().MatchString(cell) }); spaced >= 0 && o.decimal == 0 {
				return nil, at(row{line: i + 1}, spaced, "%s", spacedAdvice(wide[spaced]))
			} else if spaced >= 0 {
				cells = wide
			}
		}
		rows = append(rows, row{line: i + 1, cells: cells, apart: i > 0 && strings.TrimSpace(lines[i-1]) == ""})
		if numbers := count(cells, isNumber); numbers > 0 {
			if votes[len(cells)] += 1 + 4*numbers/len(cells); votes[len(cells)] >= votes[usual] { // a title with a year counts less
				usual = len(cells)
			}
		}
	}
	for i, r := range rows {
		if len(r.cells) == usual {
			continue
		}
		line := lines[r.line-1]
		// R and pandas write no name above the names of the rows.
		overLabels := i+1 < len(rows) && !slices.ContainsFunc(r.cells, isNumber) && len(r.cells) == usual-1 &&
			(line[0] == ' ' || line[0] == '"' || !isNumber(rows[i+1].cell(0)))
		if wide := wideSpace().Split(strings.TrimSpace(line), -1); len(wide) == usual {
			rows[i].cells = wide // its names hold spaces
		} else if overLabels {
			rows[i].cells = slices.Insert(r.cells, 0, "")
		} else {
			rows[i].cells, rows[i].ragged = []string{strings.TrimSpace(line)}, true
		}
	}
	return rows, nil
}

func (s *selection) refuseRagged() error {
	for _, r := range s.rows {
		if r.ragged {
			return at(r, 0, "spaces part the columns, and %.50q has more or fewer of them than other lines; put NA in an empty cell, or choose lines with #lines=FIRST..LAST", r.cell(0))
		}
	}
	return nil
}

// isSurelyAligned keeps a word of a title, or of the name above "1 500", from passing for a column.
func (s *selection) isSurelyAligned() bool {
	return s != nil && len(s.header.cells) > 1 && len(s.rows) > 0 &&
		!slices.ContainsFunc(s.rows, func(r row) bool { return r.ragged || isNumber(strings.Join(r.cells, " ")) })
}
