// Package tomlfile reads the TOML files that users write: keys in the order
// written, no unknown ones, and errors that name the line.
package tomlfile

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

// sizeLimit leaves room for a list of 2^20 numbers with all their digits.
const sizeLimit = 64 << 20

// bareValue is a line whose value is written as on the command line.
var bareValue = lazy.Regexp(`^\s*([\w.-]+)\s*=\s*([\w.:,^%+-]{1,60})\s*(#.*)?$`)

type file struct {
	name  string
	lines []int // of each place in the list of all keys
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
	lines, tooDeep := keyLines(text)
	if tooDeep > 0 {
		return Value{}, fault.Inputf("%s, line %d: it nests over %d levels deep; look for brackets left open", name, tooDeep, maxDepth)
	}
	top := map[string]any{}
	meta, err := toml.Decode(text, &top)
	if syntax, ok := errors.AsType[toml.ParseError](err); ok {
		hint := ""
		if strings.ContainsAny(text, "“”‘’\u00a0") {
			hint = " (TOML takes no typographic quotes or non-breaking spaces)"
		} else if lines := strings.Split(text, "\n"); syntax.Position.Line >= 1 && syntax.Position.Line <= len(lines) {
			if m := bareValue().FindStringSubmatch(lines[syntax.Position.Line-1]); m != nil && !strings.Contains(syntax.Message, "already") {
				hint = fmt.Sprintf(" (all but plain numbers, true and false need quotes, as in %s = %q)", m[1], m[2])
			}
		}
		return Value{}, fault.Inputf("%s, line %d: %s%s", name, syntax.Position.Line, syntax.Message, hint)
	} else if err != nil {
		return Value{}, fault.Inputf("%s: %w", name, err)
	}
	f := &file{name: name, lines: lines, occurrences: map[string][]int{}}
	for i, key := range meta.Keys() {
		f.occurrences[key.String()] = append(f.occurrences[key.String()], i)
	}
	return f.value(nil, top, nowhere), nil
}

const nowhere = math.MaxInt

// value builds the tree under a key, which lies before the place end.
func (f *file) value(path toml.Key, raw any, end int) Value {
	v := Value{file: f, place: nowhere, raw: raw}
	if len(path) > 0 {
		v.Key = path[len(path)-1]
	}
	if tables, headed := raw.([]map[string]any); headed {
		for _, table := range tables {
			header := f.claim(path, end)
			child := Value{Key: v.Key, file: f, place: header, raw: table}
			v.children = append(v.children, f.fill(child, path, min(f.next(path), end)))
		}
	} else {
		v.place = f.claim(path, end)
	}
	return f.fill(v, path, end)
}

// fill gives a table or a list its children.
func (f *file) fill(v Value, path toml.Key, end int) Value {
	switch raw := v.raw.(type) {
	case map[string]any:
		for _, key := range slices.Sorted(maps.Keys(raw)) {
			v.children = append(v.children, f.value(append(slices.Clone(path), key), raw[key], end))
		}
		slices.SortStableFunc(v.children, func(a, b Value) int { return a.place - b.place })
	case []any:
		v.children = make([]Value, 0, len(raw))
		for _, element := range raw {
			child := f.fill(Value{Key: v.Key, file: f, place: v.place, raw: element}, path, end)
			if len(child.children) > 0 {
				child.place = child.children[0].place
			}
			v.children = append(v.children, child)
		}
	}
	if len(v.children) > 0 { // a table made by a dotted key has no place of its own
		v.place = min(v.place, v.children[0].place)
	}
	return v
}

// next is the first unclaimed place of a key.
func (f *file) next(path toml.Key) int {
	if places := f.occurrences[path.String()]; len(places) > 0 {
		return places[0]
	}
	return nowhere
}

// claim takes the next place of a key, unless that belongs to a later [[table]].
func (f *file) claim(path toml.Key, end int) int {
	place := f.next(path)
	if place >= end {
		return nowhere
	}
	f.occurrences[path.String()] = f.occurrences[path.String()][1:]
	return place
}

// Where names the file and line of a value.
func (v Value) Where() string {
	if v.place >= len(v.file.lines) || v.Key == "" {
		return v.file.name
	}
	return fmt.Sprintf("%s, line %d", v.file.name, v.file.lines[v.place])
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
