package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// maxNumbers limits the vectors and matrices of one experiment together, so that one message holds them.
const maxNumbers = 16 * param.MaxNumbers

// array is a vector or a matrix as all configurations share it.
type array struct {
	param.Array
	digest string
	set    bool // it is not the default
}

// Array is a parameter's vector or matrix, before any configuration sets elements of it.
func (s Sweep) Array(parameter int) param.Array { return s.arrays[parameter].Array }

// ArrayDigest is the digest of Array.
func (s Sweep) ArrayDigest(parameter int) string { return s.arrays[parameter].digest }

// SetsArray reports whether Array comes from a setting, and not from the model.
func (s Sweep) SetsArray(parameter int) bool { return s.arrays[parameter].set }

// setArray reads a list or a file, and makes the setting identify a file's data by content.
func (s *Sweep) setArray(parameter int, setting *Setting) (err error) {
	p := s.declared[parameter]
	if s.SetsArray(parameter) {
		return fmt.Errorf("%s is set twice; to compare values, sweep an element, as in %[1]s[0]=1,2", p.Name)
	}
	var a param.Array
	if !datafile.IsReference(setting.Values) {
		if a, err = p.ParseArray(setting.Values); err != nil {
			return err
		}
	} else if data, err := datafile.Load(setting.Values, p); err == nil {
		a, setting.Values, s.Notices = data.Array, data.Pinned, append(s.Notices, data.Notices...)
	} else if setting.Stored != nil && p.CheckArray(*setting.Stored) == nil {
		a = *setting.Stored
		s.Notices = append(s.Notices, fmt.Sprintf("The data of %s (%s) has changed or moved since the run, so the numbers stored with the run are used", p.Name, setting.Values))
	} else {
		return err
	}
	s.arrays[parameter] = array{a, a.Digest(), true}
	total := 0
	for _, given := range s.arrays {
		if given.set {
			total += len(given.Numbers)
		}
	}
	if total > maxNumbers {
		return fmt.Errorf("with %s the vectors and matrices have %d numbers, over the limit of %d together", p.Name, total, maxNumbers)
	}
	return nil
}

// parameterOf is the name before any index.
func parameterOf(name string) string {
	base, _, _ := strings.Cut(name, "[")
	return strings.TrimSpace(base)
}

// target is one number of a configuration.
type target struct {
	name               string // with its index, in one spelling
	parameter, element int    // element is -1 unless the parameter is a vector or a matrix
}

var indexForm = lazy.Regexp(`^[^\[]*\[\s*(\d{1,9})\s*\](?:\s*\[\s*(\d{1,9})\s*\])?$`)

// target finds what a name such as "days", "means[2]" or "costs[1][0]" stands for.
func (s Sweep) target(name string) (target, error) {
	i := slices.Index(s.declared.Names(), parameterOf(name))
	if i < 0 {
		return target{}, suggest.Unknown("parameter", parameterOf(name), s.declared.Names())
	}
	p, a, m := s.declared[i], s.Array(i), indexForm().FindStringSubmatch(name)
	switch {
	case !p.IsArray() && name == p.Name:
		return target{name, i, -1}, nil
	case !p.IsArray():
		return target{}, fmt.Errorf("%s has no elements, since it is neither a vector nor a matrix; set it as %[1]s=VALUE", p.Name)
	case len(a.Numbers) == 0:
		return target{}, fmt.Errorf("%s is empty, so it has no elements; give it a list or a file first", p.Name)
	case m != nil && (m[2] != "") == (p.Type == param.Matrix):
		row, _ := strconv.Atoi(m[1])
		column, _ := strconv.Atoi(m[2])
		if width := max(a.Columns, 1); row < a.Rows() && column < width {
			return target{p.Name + a.Index(row*width+column), i, row*width + column}, nil
		}
	}
	return target{}, fmt.Errorf("%.100s is no element of %s; they count from %[2]s%s to %[2]s%[4]s", name, p.Name, a.Index(0), a.Index(len(a.Numbers)-1))
}

// Elements names each number of a vector or a matrix. Any other name stands for itself.
func (s Sweep) Elements(name string) []string {
	i := slices.Index(s.declared.Names(), name)
	if i < 0 || !s.declared[i].IsArray() {
		return []string{name}
	}
	a := s.Array(i)
	names := make([]string, len(a.Numbers))
	for k := range names {
		names[k] = name + a.Index(k)
	}
	return names
}
