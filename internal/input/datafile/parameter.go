package datafile

import (
	"fmt"

	"golang.org/x/text/unicode/norm"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// readTable gives a parameter that is a table the columns that it declares, and passes over the others.
func (r reference) readTable(p *param.Parameter) (Data, error) {
	t, err := r.table(p.Columns.Names())
	if err != nil {
		return Data{}, err
	} else if t.Len() > param.MaxRows {
		return Data{}, fmt.Errorf("%s has %d rows, over the limit of %d", r.path, t.Len(), param.MaxRows)
	}
	data, cells := Data{Notices: t.Notices}, param.NewCells(p.Columns)
	places, demands := make([]int, len(p.Columns)), make([]func(float64) string, len(p.Columns))
	for i, column := range p.Columns {
		if places[i], err = t.Column(column.Name); places[i] < 0 && column.Optional {
			data.Notices = append(data.Notices, fmt.Sprintf("%s has no column %s, so every row has its default, %q", r.path, column.Name, column.DefaultText()))
		} else if err != nil {
			return data, err
		}
		demands[i], _ = column.Demand() // the declaration is valid
	}
	for row := range t.Len() {
		for i, place := range places {
			if err := t.addCell(cells, row, place, demands[i]); err != nil {
				return data, err
			}
		}
	}
	data.Array = cells.Array
	return data, nil
}

// addCell takes the place -1 for a column that the file lacks.
func (t *Table) addCell(cells *param.Cells, row, place int, demand func(float64) string) error {
	if place < 0 {
		return cells.Add("")
	}
	column, text := cells.Next(), norm.NFC.String(t.Text(row, place)) // an accent may be saved apart from its letter
	if column.Type != param.Real && column.Type != param.Integer || text == "" && column.Optional {
		if err := cells.Add(text); err != nil {
			return t.Errorf(row, place, "%w", err)
		}
		return nil
	}
	x, err := t.Number(row, place)
	if err != nil {
		return err
	} else if mend := demand(x); mend != "" {
		return t.Errorf(row, place, "%s is %s, but must be %s", column.Name, parse.Format(x), mend)
	}
	cells.Numbers = append(cells.Numbers, x)
	return nil
}
