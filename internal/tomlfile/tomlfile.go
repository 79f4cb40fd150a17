// Package tomlfile reads the TOML files that users write: keys in the order
// written, no unknown ones, and errors that name the line.
package tomlfile

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"sort"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tirage-sim/tirage/internal/fault"
	"github.com/tirage-sim/tirage/internal/textfile"
)

const sizeLimit = 4 << 20

type file struct {
	name  string
	lines []string
	// occurrences has, for each dotted key, its unclaimed places in the list of all keys.
	occurrences map[string][]int
}

// Load reads a file and returns its top table.
func Load(path string) (Value, error) {
	text, err := textfile.Read(path, sizeLimit)
	if err != nil {
		return Value{}, err
	}
	return Parse(path, string(text))
}

// Parse returns the top table of text, which errors call by name.
func Parse(name, text string) (Value, error) {
	var top map[string]any
	meta, err := toml.Decode(text, &top)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		hint := ""
		if strings.ContainsAny(text, "“”‘’\u00a0") {
			hint = " (TOML takes no typographic quotes or non-breaking spaces)"
		}
		return Value{}, fault.Inputf("%s, line %d: %s%s", name, syntax.Position.Line, syntax.Message, hint)
	} else if err != nil {
		return Value{}, fault.Inputf("%s: %w", name, err)
	}
	f := &file{name: name, lines: strings.SplitAfter(text, "\n"), occurrences: map[string][]int{}}
	for i, key := range meta.Keys() {
		f.occurrences[key.String()] = append(f.occurrences[key.String()], i)
	}
	return f.value(nil, top), nil
}

const nowhere = math.MaxInt

// value builds the tree under a key, claiming each key's next occurrence.
func (f *file) value(path toml.Key, raw any) Value {
	v := Value{file: f, place: nowhere, raw: raw}
	if len(path) > 0 {
		v.Key = path[len(path)-1]
	}
	if _, headed := raw.([]map[string]any); !headed { // each [[header]] is claimed by its table
		if places := f.occurrences[path.String()]; len(places) > 0 {
			v.place, f.occurrences[path.String()] = places[0], places[1:]
		}
	}
	switch raw := raw.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(raw)) {
			v.children = append(v.children, f.value(append(slices.Clone(path), key), raw[key]))
		}
		slices.SortStableFunc(v.children, func(a, b Value) int { return a.place - b.place })
	case []map[string]any:
		for _, table := range raw {
			v.children = append(v.children, f.value(path, table))
		}
	case []any:
		for _, element := range raw {
			child := Value{Key: v.Key, file: f, place: v.place, raw: element}
			if _, isTable := element.(map[string]any); isTable {
				child = f.value(path, element)
			}
			v.children = append(v.children, child)
		}
	}
	if v.place == nowhere && len(v.children) > 0 {
		v.place = v.children[0].place
	}
	return v
}

// line finds where the key at a place starts. The TOML library keeps no
// positions, so this looks for the shortest start of the file that has the key.
func (f *file) line(place int) int {
	line := sort.Search(len(f.lines), func(last int) bool {
		for ; last < len(f.lines); last++ { // go on to the end of a value of several lines
			if meta, err := toml.Decode(strings.Join(f.lines[:last+1], ""), new(struct{})); err == nil {
				return len(meta.Keys()) > place
			}
		}
		return true
	})
	return line + 1
}

// Where names the file and line of a value. It is slow, and meant for errors.
func (v Value) Where() string {
	if v.place == nowhere || v.Key == "" {
		return v.file.name
	}
	return fmt.Sprintf("%s, line %d", v.file.name, v.file.line(v.place))
}

type locatedError struct{ error }

func (e locatedError) Unwrap() error { return e.error }

// Locate makes err, if there is one, bad input at this value, unless it has a place already.
func (v Value) Locate(err error) error {
	if err == nil || errors.As(err, new(locatedError)) {
		return err
	}
	return locatedError{fault.Inputf("%s: %w", v.Where(), err)}
}
