package model

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// sized gives each output that follows a parameter its length. One that the host has not sized has one element.
func sized(outputs []string, all []derived.Rows, sizes map[string]uint32) []string {
	outputs = slices.Clone(outputs)
	for _, r := range all {
		if r.Parameter != "" {
			outputs[slices.Index(outputs, r.Output)] = wire.Indexed(r.Output, max(int(sizes[r.Parameter]), 1))
		}
	}
	return outputs
}

// checkRows makes sure that outputs belong to the rows that the host will name them after, once Prepare has run.
func (f form) checkRows(all []derived.Rows, sizes map[string]uint32, params reflect.Value, given arrays) error {
	for _, r := range all {
		i := slices.Index(f.parameters.Names(), r.Parameter)
		if i < 0 {
			continue
		}
		field, v := params.Field(f.fields[i]), given[i]
		switch rows := v.len() / max(v.columns, 1); {
		case rows == 0:
			return fmt.Errorf("%s is empty, so the output %s has no elements; give it a list or a file", r.Parameter, r.Output)
		case rows != int(sizes[r.Parameter]):
			return fmt.Errorf("the output %s was not sized for %s; upgrade Tirage", r.Output, r.Parameter)
		case field.Len() != rows || v.isReordered(field, f.parameters[i].Columns):
			return fmt.Errorf("its Prepare adds, drops or moves rows of %s, which the output %s is named after; keep the new list in an unexported field", r.Parameter, r.Output)
		}
	}
	return nil
}

// isReordered reports whether a row of a table has come to have another's label.
func (v arrayValue) isReordered(field reflect.Value, columns param.List) bool {
	column := slices.IndexFunc(columns, func(c *param.Parameter) bool { return c.Type == param.Text })
	if column < 0 {
		return false
	}
	place := exportedFields(field.Type().Elem())[column]
	for row := range field.Len() {
		if label := field.Index(row).Field(place).String(); label != v.texts[int(v.reals[row*len(columns)+column])] && slices.Contains(v.texts, label) {
			return true
		}
	}
	return false
}
