package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// maxNumbers limits the vectors and matrices of one experiment together, so that one message holds them.
const maxNumbers = 16 * param.MaxNumbers

// array is a vector or a matrix as all configurations share it.
type array struct {
	param.Array
	digest string
	set    bool // it is not the default
}

// Array is a parameter's vector or matrix, before any configuration sets elements of it.
func (s Sweep) Array(parameter int) param.Array { return s.arrays[parameter].Array }

// ArrayDigest is the digest of Array.
func (s Sweep) ArrayDigest(parameter int) string { return s.arrays[parameter].digest }

// SetsArray reports whether Array comes from a setting, and not from the model.
func (s Sweep) SetsArray(parameter int) bool { return s.arrays[parameter].set }

// setArray reads a list or a file, and makes the setting identify a file's data by content.
func (s *Sweep) setArray(parameter int, setting *Setting) (err error) {
	p := s.declared[parameter]
	if s.SetsArray(parameter) {
		return fmt.Errorf("%s is set twice; to compare values, sweep an element, as in %[1]s[0]=1,2", p.Name)
	}
	var a param.Array
	if !datafile.IsReference(setting.Values) {
		if a, err = p.ParseArray(setting.Values); err != nil {
			return err
		}
	} else if p.Type == param.Text {
		return fmt.Errorf("%s is a text, which is not read from a file, so it cannot start with @", p.Name)
	} else if data, err := datafile.Load(setting.Values, p); err == nil {
		a, setting.Values, s.Notices = data.Array, data.Pinned, append(s.Notices, data.Notices...)
	} else if stored, fits := setting.stored(p); fits {
		a = stored
		s.Notices = append(s.Notices, fmt.Sprintf("The data of %s (%s) has changed or moved since the run, so the numbers stored with the run are used", p.Name, setting.Values))
	} else {
		return err
	}
	s.arrays[parameter] = array{a, a.Digest(), true}
	total := 0
	for _, given := range s.arrays {
		if given.set {
			total += len(given.Numbers)
		}
	}
	if total > maxNumbers {
		return fmt.Errorf("with %s the vectors and matrices have %d numbers, over the limit of %d together", p.Name, total, maxNumbers)
	}
	return nil
}

// stored is the data of an earlier run, if there are any and the parameter still takes them.
func (s Setting) stored(p *param.Parameter) (a param.Array, fits bool) {
	if s.Stored == nil {
		return a, false
	}
	a, err := p.ParseArray(s.Stored.Text())
	return a, err == nil
}

// parameterOf is the name before any index or column.
func parameterOf(name string) string {
	base, _, _ := strings.Cut(name, "[")
	base, _, _ = strings.Cut(base, ".")
	return strings.TrimSpace(base)
}

// target is one number of a configuration.
type target struct {
	name               string // with its index, in one spelling
	parameter, element int    // element is -1 unless the parameter is a vector or a matrix
}

var indexForm = lazy.Regexp(`^[^\[]*\[\s*(\d{1,9})\s*\](?:\s*\[\s*(\d{1,9})\s*\])?$`)

// target finds what a name such as "days", "means[2]", "costs[1][0]" or "book[2].rate" stands for.
func (s Sweep) target(name string) (target, error) {
	i := slices.Index(s.declared.Names(), parameterOf(name))
	if i < 0 {
		return target{}, suggest.Unknown("parameter", parameterOf(name), s.declared.Names())
	}
	p, a, m := s.declared[i], s.Array(i), indexForm().FindStringSubmatch(name)
	switch {
	case !p.IsArray() && name == p.Name:
		return target{name, i, -1}, nil
	case p.Type == param.Text:
		return target{}, fmt.Errorf("%s is a text, which has one value in a run; to compare several, give it choices", p.Name)
	case !p.IsArray():
		return target{}, fmt.Errorf("%s has no elements, since it is neither a vector nor a matrix; set it as %[1]s=VALUE", p.Name)
	case len(a.Numbers) == 0:
		return target{}, fmt.Errorf("%s is empty, so it has no elements; give it a list or a file first", p.Name)
	case p.Type == param.Table:
		return s.cell(i, name)
	case m != nil && (m[2] != "") == (p.Type == param.Matrix):
		row, _ := strconv.Atoi(m[1])
		column, _ := strconv.Atoi(m[2])
		if width := max(a.Columns, 1); row < a.Rows() && column < width {
			return target{p.Name + a.Index(row*width+column), i, row*width + column}, nil
		}
	}
	return target{}, fmt.Errorf("%.100s is no element of %s; they count from %[2]s%s to %[2]s%[4]s", name, p.Name, a.Index(0), a.Index(len(a.Numbers)-1))
}

var cellForm = lazy.Regexp(`^[^\[]*\[(.+)\]\s*\.\s*([\w -]+)$`)

// cell finds one of a table, by the index or the label of its row.
func (s Sweep) cell(parameter int, name string) (target, error) {
	p, a, m := s.declared[parameter], s.Array(parameter), cellForm().FindStringSubmatch(name)
	if m == nil {
		return target{}, fmt.Errorf("%.100s is no cell of the table %s; name one by its row and its column, as in %[2]s%s", name, p.Name, a.Index(a.Columns-1))
	}
	column := slices.IndexFunc(p.Columns, func(c *param.Parameter) bool { return datafile.SameName(c.Name, m[2]) })
	row, err := strconv.Atoi(strings.TrimSpace(m[1]))
	if err != nil {
		labels := a.Labels()
		if row = slices.Index(labels, strings.TrimSpace(m[1])); row >= 0 && slices.Contains(labels[row+1:], labels[row]) {
			return target{}, fmt.Errorf("several rows of %s have the label %.50q; give the index of one, such as %d", p.Name, labels[row], row)
		}
	}
	switch {
	case column < 0:
		return target{}, fmt.Errorf("%s: %w", p.Name, suggest.Unknown("column", m[2], p.Columns.Names()))
	case row < 0 || row >= a.Rows():
		return target{}, fmt.Errorf("%s has no row %.50q; give a row's label, or an index from 0 to %d", p.Name, m[1], a.Rows()-1)
	case p.Columns[column].Type == param.Text:
		return target{}, fmt.Errorf("the column %s of %s is free text, which only the whole table sets; to vary it, give it choices", p.Columns[column].Name, p.Name)
	}
	return target{p.Name + a.Index(row*a.Columns+column), parameter, row*a.Columns + column}, nil
}

// Elements names each number of a vector or a matrix, each real of a table, or each cell of a column
// such as "book.rate". Any other name stands for itself.
func (s Sweep) Elements(name string) (names []string) {
	whole, column, ofColumn := strings.Cut(name, ".")
	i := slices.Index(s.declared.Names(), whole)
	if i < 0 || !s.declared[i].IsArray() || ofColumn && s.declared[i].Type != param.Table {
		return []string{name}
	}
	p, a := s.declared[i], s.Array(i)
	for k := range a.Numbers {
		if p.Type != param.Table || !ofColumn && p.At(k).Type == param.Real || ofColumn && datafile.SameName(p.At(k).Name, column) {
			names = append(names, whole+a.Index(k))
		}
	}
	return names
}
