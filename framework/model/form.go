package model

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// form is a struct of parameters.
type form struct {
	parameters param.List
	fields     []int // of the parameters
}

// formOf takes more of a translated model: tables, free texts, and unexported fields for its Prepare to fill.
func formOf(structure reflect.Type, translated bool) (f form, err error) {
	if structure.Kind() != reflect.Struct {
		return f, fmt.Errorf("the parameters must be a struct, not %v", structure)
	}
	declare := fieldParameter
	if translated {
		declare = translatedParameter
	}
	for field := range structure.Fields() {
		if !field.IsExported() && translated {
			continue
		}
		p, err := declare(field)
		if err != nil {
			return f, fmt.Errorf("field %s: %w", field.Name, err)
		}
		f.parameters, f.fields = append(f.parameters, p), append(f.fields, field.Index[0])
	}
	return f, nil
}

func (f form) fill(p reflect.Value, values []float64, given arrays) {
	for i, x := range values {
		if field, declared := p.Field(f.fields[i]), f.parameters[i]; declared.IsArray() {
			given[i].store(field, declared)
		} else {
			setScalar(field, declared, x)
		}
	}
}

func setScalar(field reflect.Value, p *param.Parameter, x float64) {
	switch field.Kind() {
	case reflect.Float64:
		field.SetFloat(x)
	case reflect.Int:
		field.SetInt(int64(x))
	case reflect.Bool:
		field.SetBool(x != 0)
	case reflect.String:
		field.SetString(p.Format(x))
	}
}

// fieldTypes has the types that a parameter's field may have, or be named after.
var fieldTypes = map[param.Type]reflect.Type{
	param.Real: reflect.TypeFor[float64](), param.Integer: reflect.TypeFor[int](),
	param.Bool: reflect.TypeFor[bool](), param.Choice: reflect.TypeFor[string](),
	param.Vector: reflect.TypeFor[[]float64](), param.IntegerVector: reflect.TypeFor[[]int](), param.Matrix: reflect.TypeFor[[][]float64](),
}

func plainType(t reflect.Type) (_ param.Type, ok bool) {
	for kind, plain := range fieldTypes {
		if t.Kind() == plain.Kind() && plain.ConvertibleTo(t) {
			return kind, true
		}
	}
	return 0, false
}

func isText(field reflect.StructField) bool {
	_, listed := field.Tag.Lookup("choices")
	return field.Type.Kind() == reflect.String && !listed
}

func fieldParameter(field reflect.StructField) (*param.Parameter, error) {
	if !field.IsExported() {
		return nil, errors.New("it must be exported")
	} else if kind, ok := plainType(field.Type); ok {
		return param.FromTag(field.Name, field.Tag, param.Parameter{Type: kind})
	} else if fixed, ok := fixedArray(field.Type); ok {
		return param.FromTag(field.Name, field.Tag, fixed)
	}
	return nil, fmt.Errorf("its type is %v; use int, float64, bool or string, or else []float64, []int or [][]float64, or an array in place of those", field.Type)
}

// translatedParameter is fieldParameter with free texts and tables.
func translatedParameter(field reflect.StructField) (*param.Parameter, error) {
	if isText(field) {
		return param.FromTag(field.Name, field.Tag, param.Parameter{Type: param.Text})
	} else if field.Type.Kind() != reflect.Slice || field.Type.Elem().Kind() != reflect.Struct {
		return fieldParameter(field)
	}
	columns, err := columnsOf(field.Type.Elem())
	if err != nil {
		return nil, err
	}
	return param.FromTag(field.Name, field.Tag, param.Parameter{Type: param.Table, Columns: columns})
}

// fixedArray takes [N]float64, [N]int and [N][M]float64.
func fixedArray(t reflect.Type) (p param.Parameter, ok bool) {
	if t.Kind() != reflect.Array || t.Len() == 0 {
		return p, false
	}
	switch row := t.Elem(); {
	case row.Kind() == reflect.Float64:
		return param.Parameter{Type: param.Vector, Size: t.Len()}, true
	case row.Kind() == reflect.Int:
		return param.Parameter{Type: param.IntegerVector, Size: t.Len()}, true
	case row.Kind() == reflect.Array && row.Elem().Kind() == reflect.Float64:
		return param.Parameter{Type: param.Matrix, Size: t.Len() * row.Len(), Width: row.Len()}, row.Len() > 0
	}
	return p, false
}

func columnsOf(row reflect.Type) (columns param.List, err error) {
	for _, i := range exportedFields(row) {
		field := row.Field(i)
		kind, ok := plainType(field.Type)
		if isText(field) {
			kind = param.Text
		} else if !ok || field.Type.Kind() == reflect.Slice {
			return nil, fmt.Errorf("its column %s has the type %v; use float64, int, bool or string, or start its name with a small letter and fill it in Prepare", field.Name, field.Type)
		}
		column, err := param.ColumnFromTag(field.Name, field.Tag, kind)
		if err != nil {
			return nil, fmt.Errorf("column %s: %w", field.Name, err)
		}
		columns = append(columns, column)
	}
	if columns == nil {
		return nil, fmt.Errorf("%v has no exported field to be a column", row)
	}
	return columns, nil
}

func exportedFields(structure reflect.Type) (places []int) {
	for field := range structure.Fields() {
		if field.IsExported() {
			places = append(places, field.Index[0])
		}
	}
	return places
}

// storeTable fills a slice of structs.
func (v arrayValue) storeTable(field reflect.Value, columns param.List) {
	places, rows := exportedFields(field.Type().Elem()), len(v.reals)/len(columns)
	field.Set(reflect.MakeSlice(field.Type(), rows, rows))
	for i, x := range v.reals {
		if cell, column := field.Index(i/len(columns)).Field(places[i%len(columns)]), columns[i%len(columns)]; column.Type == param.Text {
			cell.SetString(v.texts[int(x)])
		} else {
			setScalar(cell, column, x)
		}
	}
}

// storeFixed fills an array of Go, whose size has been checked.
func (v arrayValue) storeFixed(field reflect.Value, width int) {
	for i, x := range v.ints {
		field.Index(i).SetInt(int64(x))
	}
	for i, x := range v.reals {
		if width > 0 {
			field.Index(i / width).Index(i % width).SetFloat(x)
		} else {
			field.Index(i).SetFloat(x)
		}
	}
}
