package translate

import (
	"errors"
	"fmt"
	"go/types"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/translate/lower"
)

// readOutputs needs the parameters.
func (m *Model) readOutputs() error {
	for i := range m.outputs.NumFields() {
		m.Outputs = append(m.Outputs, nameOf(m.outputs, i))
	}
	m.Totals, m.Follows = map[string][]string{}, map[string]int{}
	for i, name := range m.Outputs {
		field := m.outputs.Field(i)
		if err := m.readOutput(name, field, reflect.StructTag(m.outputs.Tag(i))); err != nil {
			return m.errorAt(field.Pos(), "the field %s of Outputs %v", field.Name(), err)
		}
	}
	m.Unweighted = append(m.Unweighted, m.exact...)
	return nil
}

func (m *Model) readOutput(name string, field *types.Var, tag reflect.StructTag) error {
	t, length := field.Type(), int64(0)
	if array, ok := t.Underlying().(*types.Array); ok {
		t, length = array.Elem(), array.Len()
	}
	isReal := types.Identical(t.Underlying(), types.Typ[types.Float64])
	isSlice := length == 0 && types.Identical(t.Underlying(), types.NewSlice(types.Typ[types.Float64]))
	switch parameter, follows := tag.Lookup("rows"); {
	case follows && isSlice:
		if err := m.follow(name, parameter); err != nil {
			return err
		}
	case follows:
		return errors.New("has the tag rows, so it must be a []float64")
	case !isReal && !lower.IsTally(t) || field.Name() == "_":
		return errors.New(`must be a float64 or an array of them, or a model.Tally or an array of those, or a []float64 with a tag such as rows:"book", with a name; for an event, set it to 1`)
	}
	if text, has := tag.Lookup("labels"); has {
		labels := param.SplitNames(text)
		if length == 0 || int64(len(labels)) != length {
			return fmt.Errorf("has %d labels, so it must be an array of that length", len(labels))
		}
		m.rows = append(m.rows, derived.Rows{Output: name, Labels: labels})
	}
	switch role := tag.Get("role"); {
	case role == "exact" && !lower.IsTally(t):
		m.exact = append(m.exact, name)
	case role == "weight" && m.Weight != "":
		return fmt.Errorf("is a second weight; multiply it into %s", m.Weight)
	case role == "weight" && isReal && length == 0:
		m.Weight, m.Unweighted = name, append(m.Unweighted, name)
	case role != "":
		return fmt.Errorf(`has the role %.30q; there are "exact", for a float64 or an array of them that depends on no draw, and "weight", for a float64`, role)
	}
	if lower.IsTally(t) {
		m.Totals[name] = []string{m.freeOutput(name + "_sum"), m.freeOutput(name + "_weight"), m.freeOutput(name + "_count")}
		m.Unweighted = append(m.Unweighted, m.Totals[name][2])
	}
	return nil
}

// follow gives an output an element for each row of a parameter.
func (m *Model) follow(output, parameter string) error {
	var lists []string
	for i, name := range m.Names {
		switch field := m.params.Field(i); field.Type().Underlying().(type) {
		case *types.Slice, *types.Array:
			if field.Exported() && (name == parameter || field.Name() == parameter) {
				m.Follows[output], m.rows = i, append(m.rows, derived.Rows{Output: output, Parameter: name})
				return nil
			} else if field.Exported() {
				lists = append(lists, name)
			}
		}
	}
	return fmt.Errorf("needs the rows of a parameter: %w", suggest.Unknown("list", parameter, lists))
}

// freeOutput lengthens a name until it is that of no field of Outputs.
func (m *Model) freeOutput(name string) string {
	for slices.Contains(m.Outputs, name) {
		name += "_"
	}
	return name
}
