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

	path       string
	cells      *selection
	convention func(column int) convention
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
	} else if r.column != "" || r.position > 0 || r.labels != nil || r.headerLine == noHeader {
		return nil, fmt.Errorf("%s is read as a whole table under its header; leave out any :COLUMN, #column, #labels and #header=none", r.path)
	}
	s, err := chooseTable(text, expected, r.options)
	if err != nil {
		return nil, fmt.Errorf("%w%s", inFile(r.path, err), r.otherSheets)
	}
	t := &Table{path: r.path, cells: s, Notices: s.noticesOf(r.path), convention: s.conventionsOf(s.columns)}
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
	x, err := t.cells.number(t.cells.rows[row], t.cells.columns[column], t.convention(column))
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
			if t.cells.isValue(cell) {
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

// names are those that a caller expects, as plainName gives them.
type names map[string]bool

func (n names) has(cell string) bool {
	whole, _, _ := strings.Cut(cell, "[")
	return cell != "" && (n[plainName(cell)] || n[plainName(whole)])
}

// chooseTable tries each separator, and keeps the one whose header has most of the expected names.
func chooseTable(text string, expected []string, o options) (*selection, error) {
	wanted := names{}
	for _, name := range expected {
		wanted[plainName(name)] = true
	}
	candidates := []rune{o.separator}
	if o.separator == 0 {
		candidates = slices.Concat([]rune{likelySeparator(text)}, separators, []rune{spaces, noSeparator})
	}
	var best *selection
	var failure error
	most := -1
	for i, separator := range candidates {
		if i > 0 && (separator == candidates[0] || separator != noSeparator && !strings.ContainsRune(text, separator)) {
			continue
		} else if most > 1 && failure == nil {
			break
		}
		s, err := newSelection(text, separator, o)
		known := 0
		if err == nil && len(s.rows) == 0 {
			err = errors.New("it is empty")
		} else if err == nil {
			known, err = s.findTable(wanted)
		}
		better := known > most || known == most && err == nil && (failure != nil || len(best.columns) == 1) && len(s.columns) > 1
		switch {
		case i > 0 && separator == spaces:
			better = known > most && s.isSurelyAligned()
		case i > 0 && separator == noSeparator: // one column, with decimal commas
			better = failure != nil && err == nil && known == most && s.isOneColumn()
		}
		if better {
			best, most, failure = s, known, err
		}
	}
	if failure != nil {
		return nil, failure
	}
	// A gap counts only in a column that will be read.
	read := slices.DeleteFunc(slices.Clone(best.columns), func(column int) bool { return most > 0 && !wanted.has(best.header.cell(column)) })
	return best, best.dropGaps(read, best.conventionsOf(read))
}

// findTable takes for the header the row with most of the wanted names, and of those
// the widest, before the numbers start. It returns how many wanted names that row has.
func (s *selection) findTable(wanted names) (known int, err error) {
	header, widest := 0, 0
	for i, r := range s.rows[:min(len(s.rows), deepestHeader)] {
		names, words := count(r.cells, wanted.has), count(r.cells, func(cell string) bool { return cell != "" && !isNumber(cell) })
		if names > known || names == known && words > widest {
			header, known, widest = i, names, words
		} else if widest > 1 && slices.ContainsFunc(r.cells, isNumber) && (known > 0 || len(wanted) == 0) {
			break
		}
		if s.headerLine > 0 {
			break
		}
	}
	err = s.takeBody(header)
	for column, name := range s.header.cells {
		if name != "" {
			s.columns = append(s.columns, column)
		}
	}
	switch {
	case widest == 0 && s.headerLine == 0 || len(s.columns) == 0:
		return known, fmt.Errorf("it has no header; add a first line that names the columns, or #header=%d if that line is one", s.header.line)
	case err == nil && len(s.rows) == 0:
		return known, at(s.header, 0, "there is no row under these names")
	case err == nil:
		err = cmp.Or(s.refuseWideRows(), s.refuseTotal())
	}
	return known, err
}
