package datafile

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Header stands for the row of names in Table.Errorf.
const Header = -1

// Table is a data file as named columns of text. Rows and columns count from 0,
// and its errors are bad input that names the file and the place.
type Table struct {
	Names   []string // of the columns, as they are written. A column with no name is left out.
	Digest  string   // of the names and the cells, however the file was saved
	Pinned  string   // the reference with that digest, which Open refuses once the content has changed
	Notices []string

	path    string
	cells   *selection
	numbers []convention // of each column
}

// Open reads the table at a reference, with or without its @. The names that the
// caller expects only help to tell the header from a title; "means" also stands for "means[2]".
func Open(value string, expected ...string) (*Table, error) {
	r := parseReference(value)
	t, err := r.table(expected)
	if err == nil {
		t.Pinned, err = r.pinned(t.Digest)
	}
	if err != nil {
		return nil, fault.Input(err)
	}
	return t, nil
}

func (r reference) table(expected []string) (*Table, error) {
	text, err := r.readText()
	if err != nil {
		return nil, err
	} else if r.column != "" {
		return nil, fmt.Errorf("%s is read as a whole table; leave out :%s", r.path, r.column)
	}
	s, err := chooseTable(text, expected)
	if err != nil {
		return nil, inFile(r.path, err)
	}
	t := &Table{path: r.path, cells: s, Notices: s.noticesOf(r.path), numbers: s.conventions()}
	for _, column := range s.columns {
		t.Names = append(t.Names, s.header.cells[column])
	}
	t.Digest = t.digest()
	return t, nil
}

// Len is the number of rows, at least 1.
func (t *Table) Len() int { return len(t.cells.rows) }

// SameName reports whether two names differ only in letter case, spaces, dashes and underscores.
func SameName(a, b string) bool { return plainName(a) == plainName(b) }

// Column finds a column as SameName does. If there is none it gives -1 and an error with a suggestion.
func (t *Table) Column(name string) (int, error) {
	switch alike := (row{cells: t.Names}).named(name); len(alike) {
	case 0:
		return -1, fault.Inputf("%s, line %d: %w", t.path, t.cells.header.line, suggest.Unknown("column", name, t.cells.header.names()))
	case 1:
		return alike[0], nil
	default:
		return alike[1], t.Errorf(Header, alike[1], "%q also names column %d; rename one of them", t.Names[alike[1]], t.cells.columns[alike[0]]+1)
	}
}

// Text is a cell without the spaces around it. It may be empty.
func (t *Table) Text(row, column int) string { return t.cells.rows[row].cell(t.cells.columns[column]) }

// Number reads a cell in the file's convention. It refuses one that is empty, text or ambiguous.
func (t *Table) Number(row, column int) (float64, error) {
	x, err := t.cells.number(t.cells.rows[row], t.cells.columns[column], t.numbers[column])
	return x, fault.Input(inFile(t.path, err))
}

// Errorf makes an error that starts with the file, line and column of a cell. The row may be Header.
func (t *Table) Errorf(row, column int, format string, args ...any) error {
	r := t.cells.header
	if row != Header {
		r = t.cells.rows[row]
	}
	return fault.Input(inFile(t.path, at(r, t.cells.columns[column], format, args...)))
}

func (t *Table) digest() string {
	hash := sha256.New()
	for column, name := range t.Names {
		text := fmt.Appendf(nil, "%d %q", t.Len(), plainName(name))
		for row := range t.Len() {
			cell := t.Text(row, column)
			if isNumber(cell) {
				if x, err := t.Number(row, column); err == nil {
					cell = parse.Format(x)
				}
			}
			text = append(append(text, cell...), 0)
		}
		hash.Write(text)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

// chooseTable tries each separator, and keeps the one whose header has most of the expected names.
func chooseTable(text string, expected []string) (*selection, error) {
	wanted := map[string]bool{}
	for _, name := range expected {
		wanted[plainName(name)] = true
	}
	likely := likelySeparator(text)
	var best *selection
	var failure error
	most := -1
	for i, separator := range append([]rune{likely}, separators...) {
		if i > 0 && (separator == likely || !strings.ContainsRune(text, separator)) {
			continue
		}
		rows, err := split(text, separator)
		if err != nil || len(rows) == 0 {
			failure = cmp.Or(failure, err)
			continue
		}
		s := &selection{separator: separator, rows: rows}
		if known := s.findHeader(wanted); known > most || known == most && len(best.columns) == 1 && len(s.columns) > 1 && s.refuseWideRows() == nil {
			best, most = s, known
		}
	}
	if best == nil || most == 0 && failure != nil {
		return nil, cmp.Or(failure, errors.New("it is empty"))
	}
	if best.separator == ',' && best.refuseWideRows() != nil { // one column, with decimal commas
		if rows, err := split(text, noSeparator); err == nil {
			s := &selection{separator: noSeparator, rows: rows}
			if s.findHeader(wanted) == most && s.isOneColumn() {
				best = s
			}
		}
	}
	return best, best.checkTable(most > 0)
}

// findHeader takes the row with most of the wanted names, and of those the widest,
// before the numbers start. It returns how many wanted names that row has.
func (s *selection) findHeader(wanted map[string]bool) (known int) {
	header, widest := 0, 0
	for i, r := range s.rows[:min(len(s.rows), deepestHeader)] {
		names, words := 0, 0
		for _, cell := range r.cells {
			if whole, _, _ := strings.Cut(cell, "["); cell != "" && (wanted[plainName(cell)] || wanted[plainName(whole)]) {
				names++
			}
			if cell != "" && !isNumber(cell) {
				words++
			}
		}
		if names > known || names == known && words > widest {
			header, known, widest = i, names, words
		} else if widest > 1 && slices.ContainsFunc(r.cells, isNumber) && (known > 0 || len(wanted) == 0) {
			break
		}
	}
	s.header, s.rows = s.rows[header], s.rows[header+1:]
	for column, name := range s.header.cells {
		if name != "" {
			s.columns = append(s.columns, column)
		}
	}
	return known
}

func (s *selection) checkTable(recognised bool) error {
	if !recognised && !slices.ContainsFunc(s.header.cells, func(cell string) bool { return cell != "" && !isNumber(cell) }) {
		return errors.New("it has no header; add a first line that names the columns")
	} else if len(s.rows) == 0 {
		return at(s.header, 0, "there is no row under these names")
	} else if err := s.refuseWideRows(); err != nil {
		return err
	}
	return s.refuseTotal()
}
