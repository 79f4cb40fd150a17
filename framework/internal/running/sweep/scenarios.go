package sweep

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Scenarios are points with names, from the rows of a file.
type Scenarios struct {
	Columns []string    `json:"columns"` // the parameters and elements that they set
	Values  [][]float64 `json:"values"`  // by row, then by column
	Names   []string    `json:"names"`   // by row; empty if the file gives none
}

// nameColumn labels the rows.
const nameColumn = "name"

// ReadScenarios checks a table against the model. An empty cell keeps the value that the sweep has.
func (s Sweep) ReadScenarios(t *datafile.Table) (rows Scenarios, err error) {
	if t.Len() > MaxConfigs {
		return rows, t.Errorf(MaxConfigs, 0, "there are over %d rows; split the file", MaxConfigs)
	}
	rows.Values, rows.Names = make([][]float64, t.Len()), make([]string, t.Len())
	for column, header := range t.Names {
		name := s.spelled(header)
		if datafile.SameName(header, nameColumn) && !slices.Contains(s.declared.Names(), name) {
			err = rows.readNames(t, column)
		} else {
			err = s.readColumn(t, column, name, &rows)
		}
		if err != nil {
			return rows, err
		}
	}
	if rows.Columns == nil {
		return rows, t.Errorf(datafile.Header, 0, "no column names a parameter; the model has %s", strings.Join(s.declared.Names(), ", "))
	}
	return rows, nil
}

// spelled is a column's name as the model writes it.
func (s Sweep) spelled(header string) string {
	for _, name := range s.declared.Names() {
		if datafile.SameName(parameterOf(header), name) {
			_, index, indexed := strings.Cut(header, "[")
			if indexed {
				return name + "[" + index
			}
			return name
		}
	}
	return header
}

func (rows *Scenarios) readNames(t *datafile.Table, column int) error {
	seen := map[string]bool{}
	for row := range rows.Names {
		name := t.Text(row, column)
		if seen[name] && name != "" {
			return t.Errorf(row, column, "an earlier row is named %.50q too; rename one", name)
		}
		rows.Names[row], seen[name] = name, true
	}
	return nil
}

// readColumn takes a number or a choice from each cell, or for a whole vector or matrix a list.
func (s Sweep) readColumn(t *datafile.Table, column int, name string, rows *Scenarios) error {
	numbers, err := s.Numbers(name)
	if err != nil {
		return t.Errorf(datafile.Header, column, "%w", err)
	}
	if len(numbers) > 1 && !numbers[0].IsArray() {
		return t.Errorf(datafile.Header, column, "%s stands for many cells of a table; name one, as in %s", name, numbers[0].Name)
	}
	for _, n := range numbers {
		if slices.Contains(rows.Columns, n.Name) {
			return t.Errorf(datafile.Header, column, "an earlier column sets %s too; keep one", n.Name)
		} else if slices.Contains(s.Swept(), n.Name) {
			return t.Errorf(datafile.Header, column, "%s is swept as well; vary it in one way", n.Name)
		}
		rows.Columns = append(rows.Columns, n.Name)
	}
	if len(rows.Columns)*t.Len() > maxNumbers {
		return t.Errorf(datafile.Header, column, "the rows set over %d numbers; split the file", maxNumbers)
	}
	for row := range t.Len() {
		values, err := readCell(t, row, column, numbers, numbers[0].Of == name && numbers[0].IsArray())
		if err != nil {
			return err
		}
		rows.Values[row] = append(rows.Values[row], values...)
	}
	return nil
}

func readCell(t *datafile.Table, row, column int, numbers []Number, whole bool) (values []float64, err error) {
	p, text := *numbers[0].Parameter, t.Text(row, column)
	switch {
	case text == "":
		for _, n := range numbers {
			values = append(values, n.Value(0))
		}
	case whole:
		p.Name = numbers[0].Of
		var a param.Array
		if a, err = p.ParseArray(text); err == nil && len(a.Numbers) != len(numbers) {
			err = fmt.Errorf("%s has %d numbers here, and %d otherwise; give it the same length with -p", p.Name, len(a.Numbers), len(numbers))
		}
		values = a.Numbers
	case p.Type == param.Bool && (text == "0" || text == "1"):
		values = []float64{float64(text[0] - '0')}
	case len(p.Names()) > 0:
		if values, err = p.Parse(text, 1); len(values) > 1 {
			err = fmt.Errorf("%s takes one value in a row", p.Name)
		}
	default:
		x, err := t.Number(row, column)
		if err != nil {
			return nil, err
		}
		values = []float64{x}
	}
	if err == nil {
		err = p.Check(values...)
	}
	if err != nil {
		return nil, t.Errorf(row, column, "%w", err)
	}
	return values, nil
}

// WithScenarios is At for points that have names.
func (s Sweep) WithScenarios(rows Scenarios) (Sweep, error) {
	s, err := s.At(rows.Columns, rows.Values)
	if err != nil {
		return s, err
	}
	indexes := make([]float64, len(rows.Names))
	for i := range indexes {
		indexes[i] = float64(i)
	}
	s.Scenarios, s.row = &rows, axis{values: indexes, stride: 1}
	return s, nil
}

// Name is that of a configuration's scenario, if it has one.
func (s Sweep) Name(config int) string {
	if s.Scenarios == nil {
		return ""
	}
	return s.Scenarios.Names[int(s.row.value(config))]
}
