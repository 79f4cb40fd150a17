package datafile

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/tirage-sim/tirage/internal/protocol/param"
)

const (
	noSeparator = '\x1f' // makes each line one cell
	cellBreak   = '\x1e' // parts the cells of a workbook
	spaces      = ' '
)

const mostRows = param.MaxNumbers + deepestHeader

var separators = []rune{'\t', ';', '|', ','}

// row is a line that is not empty.
type row struct {
	line   int
	cells  []string
	apart  bool // an empty line comes before it
	ragged bool // spaces could not cut it into the columns
}

func (r row) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// width leaves out the empty cells with which spreadsheets pad a row.
func (r row) width() int {
	width := len(r.cells)
	for width > 0 && r.cells[width-1] == "" {
		width--
	}
	return width
}

var errTooLong = fmt.Errorf("it has more than %d numbers, which is the limit", param.MaxNumbers)

// likelySeparator is the one that Excel's first line "sep=;" names, or else the
// first that most lines with a digit have. The comma comes last, since it also stands in numbers.
func likelySeparator(text string) rune {
	counts, lines, digits := map[rune]int{}, 0, strings.ContainsAny(text, "0123456789")
	for line := range strings.Lines(text) {
		if hint, ok := strings.CutPrefix(strings.Trim(line, "\"\n"), "sep="); ok && lines == 0 && len(hint) == 1 && slices.Contains(separators, rune(hint[0])) {
			return rune(hint[0])
		}
		if digits && !strings.ContainsAny(line, "0123456789") {
			continue
		}
		var unquoted strings.Builder
		for i, part := range strings.Split(strings.TrimSpace(line), `"`) {
			if i%2 == 0 {
				unquoted.WriteString(part)
			}
		}
		for _, separator := range separators {
			if strings.ContainsRune(unquoted.String(), separator) {
				counts[separator]++
			}
		}
		if looksAligned(strings.TrimSpace(line)) {
			counts[spaces]++
		}
		lines++
		if lines == 1000 {
			break
		}
	}
	for _, separator := range []rune{'\t', ';', '|', spaces, ','} {
		if 2*counts[separator] > lines {
			return separator
		}
	}
	return ','
}

// split cuts text into rows of trimmed cells.
func split(text string, separator rune) (rows []row, err error) {
	end := 0 // the last line of the last row
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes, reader.TrimLeadingSpace = separator, -1, true, separator != '\t'
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		r := row{cells: cells}
		r.line, _ = reader.FieldPos(0)
		r.apart = r.line > end+1
		lastLine, _ := reader.FieldPos(len(cells) - 1)
		lastLine += strings.Count(cells[len(cells)-1], "\n")
		for i, cell := range cells {
			if strings.Contains(cell, "\n") && strings.Count(text, `"`)%2 == 1 {
				return nil, at(r, i, "a quote is never closed, so it would swallow the lines below; close or delete it")
			}
			cells[i] = strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || unicode.Is(unicode.Cf, c) })
		}
		// A lone "" is how a missing value is written in a file of one column.
		missing := len(cells) == 1 && strings.HasSuffix(strings.TrimSpace(text[:reader.InputOffset()]), `""`)
		if fence := len(cells) == 1 && strings.HasPrefix(cells[0], "```"); r.width() > 0 && !fence || missing {
			rows, end = append(rows, r), lastLine
			if len(rows) > mostRows {
				return nil, errTooLong
			}
		}
	}
}

// placed is an error at a cell.
type placed struct{ error }

func at(r row, column int, format string, args ...any) error {
	return placed{fmt.Errorf("line %d, column %d: %w", r.line, column+1, fmt.Errorf(format, args...))}
}
