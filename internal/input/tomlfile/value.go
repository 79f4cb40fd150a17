package tomlfile

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Value is any TOML value with its key.
type Value struct {
	Key      string
	file     *file
	place    int
	raw      any
	children []Value
}

// Fields says what to do with each key that a table may have.
type Fields map[string]func(Value) error

// Read hands a table's values to their fields, in the order written.
func (v Value) Read(fields Fields) error { return v.ReadOr(fields, func(string) string { return "" }) }

// ReadOr is Read, with more to say of an unknown key, such as where it belongs.
func (v Value) ReadOr(fields Fields, advise func(key string) string) error {
	return v.Entries(func(entry Value) error {
		if read, known := fields[entry.Key]; known {
			return read(entry)
		}
		known := slices.Sorted(maps.Keys(fields))
		if advice := advise(entry.Key); advice != "" && suggest.Nearest(entry.Key, known) == "" {
			return fmt.Errorf("%w; %s", suggest.Unknown("key", entry.Key, known), advice)
		}
		return suggest.Unknown("key", entry.Key, known)
	})
}

// Entries visits a table's values in the order written.
func (v Value) Entries(visit func(Value) error) error {
	if _, isTable := v.raw.(map[string]any); !isTable {
		return v.Locate(fmt.Errorf("%s must be a table, under a header in single brackets", v.Key))
	}
	return v.each(visit)
}

// Elements visits the values of an array.
func (v Value) Elements(visit func(Value) error) error {
	if !v.IsList() {
		return v.Locate(fmt.Errorf("%s must be a list, as in %[1]s = [...], or tables under [[%[1]s]]", v.Key))
	}
	return v.each(visit)
}

// IsList reports whether the value is an array.
func (v Value) IsList() bool {
	switch v.raw.(type) {
	case []any, []map[string]any:
		return true
	}
	return false
}

func (v Value) each(visit func(Value) error) error {
	for _, child := range v.children {
		if err := visit(child); err != nil {
			return child.Locate(err)
		}
	}
	return nil
}

// Text is a value as it would be typed on the command line, a list with commas.
func (v Value) Text() (string, error) {
	switch raw := v.raw.(type) {
	case string:
		return raw, nil
	case int64:
		return strconv.FormatInt(raw, 10), nil
	case float64:
		return parse.Format(raw), nil
	case bool:
		return strconv.FormatBool(raw), nil
	}
	if !v.IsList() {
		return "", fmt.Errorf("%s must be a number, a text in quotes, true, false or a list of them", v.Key)
	}
	var items []string
	err := Strings(&items)(v)
	return strings.Join(items, ","), err
}

// Setting is Text for the value of a parameter. Nested lists keep their brackets,
// and the path of a data file starts from folder.
func (v Value) Setting(folder string) (string, error) {
	if v.IsList() && (len(v.children) == 0 || slices.ContainsFunc(v.children, Value.IsList)) {
		return v.bracketed()
	}
	text, err := v.Text()
	if v.IsList() && parse.LooksLikeOneNumber(text) {
		text = strings.ReplaceAll(text, ",", ", ") // here it is plainly a list
	}
	return datafile.Beside(folder, text), err
}

func (v Value) bracketed() (string, error) {
	if !v.IsList() {
		return v.Text()
	}
	items := make([]string, 0, len(v.children))
	err := v.each(func(element Value) error {
		text, err := element.bracketed()
		items = append(items, text)
		return err
	})
	return "[" + strings.Join(items, ",") + "]", err
}

// String is a field that stores Text.
func String(to *string) func(Value) error {
	return func(v Value) (err error) {
		*to, err = v.Text()
		return err
	}
}

// Strings is a field that stores the Text of each element of a list.
func Strings(to *[]string) func(Value) error {
	return func(v Value) error {
		return v.Elements(func(element Value) error {
			text, err := element.Text()
			*to = append(*to, text)
			return err
		})
	}
}

// Single is a field that stores the Text of a value that is no list.
func Single(to *string) func(Value) error {
	return func(v Value) error {
		if v.IsList() {
			return fmt.Errorf("%s must be one value, not a list", v.Key)
		}
		return String(to)(v)
	}
}

// Bool is a field that stores true or false.
func Bool(to *bool) func(Value) error {
	return func(v Value) error {
		var ok bool
		if *to, ok = v.raw.(bool); !ok {
			return fmt.Errorf("%s must be true or false, without quotes", v.Key)
		}
		return nil
	}
}
