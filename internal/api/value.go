package api

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Value is the value of a parameter: a number, or the name of a choice, "true" or
// "false", or a free text, or else a vector or a matrix, which [Value.List] gives, or a table.
// In JSON it is a number, a string or a list. That of a table has an object for each row.
//
// A result lists more than 128 numbers only in its first configuration. In the
// others such a value has just its size and digest, and in JSON it is an object.
type Value struct {
	Number float64
	Choice string // or a free text

	list    listIdentity
	numbers string // packed, so that values can be compared
	rows    string // of a table, in place of those
	blank   bool   // it is an empty text
}

// listIdentity tells a vector or a matrix from any other.
type listIdentity struct {
	Length  int    `json:"length"`
	Columns int    `json:"columns,omitempty"`
	SHA256  string `json:"sha256"`
	Table   bool   `json:"table,omitempty"`
}

// Results list a vector or a matrix of up to so many numbers in each configuration, and only identify a longer one.
const ListedInEachConfig = 128

// NewValue is a number, or the choice that it stands for.
func NewValue(p *param.Parameter, x float64) Value {
	if len(p.Names()) > 0 {
		return Value{Choice: p.Format(x)}
	}
	return Value{Number: x}
}

// NewList keeps the numbers unless there are more than listed.
func NewList(a param.Array, digest string, listed int) Value {
	v := Value{list: listIdentity{len(a.Numbers), a.Columns, digest, a.Fields != nil}}
	switch {
	case a.Fields == nil && a.Texts != nil:
		return Value{Choice: a.Text(), blank: a.Text() == ""}
	case len(a.Numbers) > listed:
	case a.Fields != nil:
		v.rows = a.Text()
	default:
		v.numbers = string(doubles.Pack(a.Numbers))
	}
	return v
}

// ArrayOf is the vector, the matrix or the table of a value that lists one. For a table, see param.ReadRows.
func ArrayOf(v Value) (a param.Array, listed bool) {
	if v.rows != "" {
		a, err := param.ReadRows([]byte(v.rows))
		return a, err == nil
	}
	a.Numbers, a.Columns = v.List()
	return a, a.Numbers != nil
}

// WholeText is String without its limit, if the value lists its numbers.
func WholeText(v Value) string {
	if numbers, columns := v.List(); numbers != nil {
		return parse.FormatList(numbers, columns)
	}
	return cmp.Or(v.rows, v.String())
}

func (v Value) isList() bool { return v.list.SHA256 != "" }

// same does not mind whether the numbers of a list are at hand.
func (v Value) same(other Value) bool {
	v.numbers, other.numbers, v.rows, other.rows = "", "", "", ""
	return v == other
}

// List returns the numbers of a vector, or those of a matrix row by row with the
// length of a row. They are nil for any other value, and for one that is not listed.
func (v Value) List() (numbers []float64, columns int) {
	if !v.isList() || len(v.numbers) != 8*v.list.Length {
		return nil, 0
	}
	return doubles.Unpack([]byte(v.numbers)), v.list.Columns
}

// String returns the value as a [Param] takes it. Of more than 128 numbers it
// gives only the count and the digest, and so it does of a table.
func (v Value) String() string {
	switch {
	case v.list.Table:
		return fmt.Sprintf("%d rows with sha256 %s", v.list.Length/max(v.list.Columns, 1), v.list.SHA256)
	case v.isList() && v.list.Length <= ListedInEachConfig:
		return parse.FormatList(v.List())
	case v.isList():
		return v.brief()
	case v.Choice != "" || v.blank:
		return v.Choice
	}
	return parse.Format(v.Number)
}

// brief is short enough for a message.
func (v Value) brief() string {
	if v.list.Length <= 8 || v.list.Table {
		return v.String()
	}
	return fmt.Sprintf("%d numbers with sha256 %s", v.list.Length, v.list.SHA256)
}

// MarshalJSON implements json.Marshaler.
func (v Value) MarshalJSON() ([]byte, error) {
	switch numbers, columns := v.List(); {
	case numbers != nil:
		return []byte(parse.FormatList(numbers, columns)), nil
	case v.rows != "":
		return []byte(v.rows), nil
	case v.isList():
		return json.Marshal(v.list)
	case v.Choice != "" || v.blank:
		return json.Marshal(v.Choice)
	}
	return json.Marshal(v.Number)
}

// UnmarshalJSON implements json.Unmarshaler.
func (v *Value) UnmarshalJSON(data []byte) error {
	*v = Value{}
	switch string(data[:min(len(data), 1)]) {
	case `"`:
		v.blank = string(data) == `""`
		return json.Unmarshal(data, &v.Choice)
	case "{":
		if err := json.Unmarshal(data, &v.list); err != nil || v.isList() {
			return err
		}
		return errors.New("a parameter's value is an object without a digest")
	case "[":
		a, err := readArray(data)
		if err == nil {
			*v = NewList(a, a.Digest(), param.MaxNumbers)
		}
		return err
	}
	return json.Unmarshal(data, &v.Number)
}

func readArray(data []byte) (param.Array, error) {
	if bytes.HasPrefix(bytes.TrimSpace(data[1:]), []byte("{")) {
		return param.ReadRows(data)
	}
	numbers, shape, err := parse.List(string(data), param.MaxNumbers)
	a := param.Array{Numbers: numbers}
	if len(shape) > 1 {
		a.Columns = shape[len(shape)-1]
	}
	return a, err
}

// ChangedParameter names one that differs between two runs, or is empty.
// It passes over those that only one side has, since a model may gain parameters.
func ChangedParameter(then, now map[string]Value) string {
	for _, name := range slices.Sorted(maps.Keys(then)) {
		if value, known := now[name]; known && !value.same(then[name]) {
			return name
		}
	}
	return ""
}

// ChangedData says how a vector or a matrix differs between two runs, or is empty.
func ChangedData(then, now map[string]Value) string {
	for _, name := range slices.Sorted(maps.Keys(then)) {
		if value, known := now[name]; known && value.isList() && !value.same(then[name]) {
			return fmt.Sprintf("its data for %s is %s, not %s", name, then[name].brief(), value.brief())
		}
	}
	return ""
}
