package param

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// A table is a matrix whose columns are parameters. A cell has the value that such a
// parameter would have, and one of free text an index into the array's Texts.

// Limits on a table.
const (
	MaxRows    = 100_000
	MaxColumns = 64
	maxText    = 4 << 10 // bytes of one text
)

// At declares a number of the parameter's array: a table's column does, and otherwise the parameter itself.
func (p *Parameter) At(element int) *Parameter {
	if p.Type == Table {
		return p.Columns[element%len(p.Columns)]
	}
	return p
}

// SameName reports whether two names differ only in letter case, spaces, dashes and underscores.
func SameName(a, b string) bool {
	return strings.EqualFold(withoutMarks.Replace(a), withoutMarks.Replace(b))
}

var withoutMarks = strings.NewReplacer(" ", "", "-", "", "_", "")

// Labels are the cells of a table's first column of free text, or nil.
func (a Array) Labels() (labels []string) {
	column := slices.IndexFunc(a.Fields, func(c *Parameter) bool { return c.Type == Text })
	for i := column; column >= 0 && i < len(a.Numbers); i += a.Columns {
		labels = append(labels, a.Texts[int(a.Numbers[i])])
	}
	return labels
}

// Cells makes a table from its cells, row by row.
type Cells struct {
	Array
	places map[string]int // of the texts
}

// NewCells starts an empty table.
func NewCells(columns List) *Cells {
	return &Cells{Array{Columns: len(columns), Fields: columns}, map[string]int{}}
}

// Next declares the cell that is to be added.
func (c *Cells) Next() *Parameter { return c.Fields[len(c.Numbers)%c.Columns] }

// Add reads the next cell. An empty one takes its column's default, if that has one.
func (c *Cells) Add(text string) error {
	column := c.Next()
	if text == "" && column.Optional {
		text = column.DefaultText()
	}
	if column.Type == Text {
		if _, known := c.places[text]; !known {
			c.places[text], c.Texts = len(c.Texts), append(c.Texts, text)
		}
		c.Numbers = append(c.Numbers, float64(c.places[text]))
		return checkText(column.Name, text)
	}
	x, err := column.parseCell(text)
	c.Numbers = append(c.Numbers, x)
	return err
}

var truths = map[string]float64{"false": 0, "no": 0, "n": 0, "0": 0, "true": 1, "yes": 1, "y": 1, "1": 1}

func (p *Parameter) parseCell(text string) (float64, error) {
	if x, known := truths[strings.ToLower(text)]; known && p.Type == Bool {
		return x, nil
	} else if text == "" {
		return 0, fmt.Errorf("%s has no value; give it one, or give the column a default", p.Name)
	} else if len(p.Names()) > 0 {
		return p.choose(text)
	}
	x, err := parse.Number(text)
	if err != nil {
		err = fmt.Errorf("%s: %w", p.Name, err)
	}
	return x, err
}

func checkText(name, text string) error {
	if len(text) > maxText {
		return fmt.Errorf("%s has a text of %d bytes, over the limit of %d", name, len(text), maxText)
	}
	return nil
}

// DefaultText is the default of a parameter that has one value, as users write it.
func (p *Parameter) DefaultText() string {
	if p.Type == Text {
		return p.Array.Text()
	}
	return p.Format(p.Default)
}

// rowsJSON writes a table as a list of objects. Its digest is of this, so the form must not change.
func (a Array) rowsJSON() []byte {
	order := make([]int, a.Columns)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, k int) int { return strings.Compare(a.Fields[i].Name, a.Fields[k].Name) })
	var text []byte
	for row := range slices.Chunk(a.Numbers, a.Columns) {
		text = append(text, ",{"...)
		for _, i := range order {
			text = append(strconv.AppendQuote(text, a.Fields[i].Name), ':')
			switch column := a.Fields[i]; column.Type {
			case Text:
				text = appendString(text, a.Texts[int(row[i])])
			case Choice:
				text = appendString(text, column.Format(row[i]))
			default:
				text = append(text, column.Format(row[i])...)
			}
			text = append(text, ',')
		}
		text[len(text)-1] = '}'
	}
	text[0] = '['
	return append(text, ']')
}

func appendString(to []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // a string always can be
	return append(to, quoted...)
}

type jsonRows []map[string]json.RawMessage

// ReadRows undoes Array.Text for a table whose declaration is not at hand. Its choices become free text.
func ReadRows(text []byte) (Array, error) {
	var rows jsonRows
	if err := json.Unmarshal(text, &rows); err != nil || len(rows) == 0 || len(rows[0]) == 0 {
		return Array{}, fmt.Errorf("%.50q is no table", text)
	}
	p := &Parameter{Name: "table", Type: Table}
	for _, name := range slices.Sorted(maps.Keys(rows[0])) {
		column := &Parameter{Name: name}
		if cell := rows[0][name]; bytes.HasPrefix(cell, []byte(`"`)) {
			column.Type = Text
		} else if string(cell) == "true" || string(cell) == "false" {
			column.Type = Bool
		}
		p.Columns = append(p.Columns, column)
	}
	return p.tableOf(rows)
}

func (p *Parameter) parseTable(text string) (Array, error) {
	var rows jsonRows
	if err := json.Unmarshal([]byte(text), &rows); err != nil {
		return Array{}, fmt.Errorf(`%s is a table, so give a file, as in %[1]s=@FILE, or a list of rows in JSON, as in [{%q: ...}]; to compare values, sweep a cell, as in %[1]s[0].%[2]s=1,2`,
			p.Name, p.Columns[len(p.Columns)-1].Name)
	}
	return p.tableOf(rows)
}

func (p *Parameter) tableOf(rows jsonRows) (Array, error) {
	if len(rows) == 0 {
		return Array{}, nil
	}
	cells := NewCells(p.Columns)
	for i, row := range rows {
		for _, column := range p.Columns {
			text, err := cellOf(row, column)
			if err == nil {
				err = cells.Add(text)
			}
			if err != nil {
				return Array{}, fmt.Errorf("%s[%d]: %w", p.Name, i, err)
			}
		}
	}
	return cells.Array, p.CheckArray(cells.Array)
}

func cellOf(row map[string]json.RawMessage, column *Parameter) (text string, err error) {
	cell, found := row[column.Name]
	for name := range row {
		if !found && SameName(name, column.Name) {
			cell, found = row[name], true
		}
	}
	switch {
	case !found && !column.Optional:
		return "", suggest.Unknown("column", column.Name, slices.Sorted(maps.Keys(row)))
	case found && json.Unmarshal(cell, &text) != nil: // null leaves it empty
		return string(cell), nil
	}
	return text, nil
}

func (p *Parameter) checkTable(a Array) error {
	switch {
	case len(a.Numbers) == 0:
		return nil
	case a.Columns != len(p.Columns) || len(a.Numbers)%a.Columns != 0:
		return fmt.Errorf("%s has %d columns, and cannot have %d cells in %d", p.Name, len(p.Columns), len(a.Numbers), a.Columns)
	case a.Rows() > MaxRows:
		return fmt.Errorf("%s has %d rows, over the limit of %d", p.Name, a.Rows(), MaxRows)
	}
	for first, column := range p.Columns {
		if column.Type == Text {
			column = &Parameter{Type: Integer, Range: fmt.Sprintf("[0, %d)", len(a.Texts))}
		}
		if err := column.checkEach(p.Name, a, first, a.Columns); err != nil {
			return err
		}
	}
	return nil
}

func (p *Parameter) validateColumns() error {
	if (p.Type == Table) != (len(p.Columns) > 0) || len(p.Columns) > MaxColumns {
		return fmt.Errorf("parameter %s must have 1 to %d columns if, and only if, it is a table", p.Name, MaxColumns)
	}
	for i, column := range p.Columns {
		if slices.ContainsFunc(p.Columns[:i], func(other *Parameter) bool { return SameName(other.Name, column.Name) }) {
			return fmt.Errorf("%s has two columns named %.70s", p.Name, column.Name)
		} else if !slices.Contains([]Type{Real, Integer, Bool, Choice, Text}, column.Type) || (column.Type == Choice) != (len(column.Choices) > 0) {
			return fmt.Errorf("the column %.70s of %s must be a number, a bool, a text or a choice, and only the last lists choices", column.Name, p.Name)
		} else if _, err := column.Demand(); err != nil {
			return err
		} else if column.Optional && column.Type != Text {
			if err := column.Check(column.Default); err != nil {
				return fmt.Errorf("a default is invalid: %w", err)
			}
		}
	}
	return nil
}
