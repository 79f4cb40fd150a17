// Package datafile reads vectors and matrices from files as spreadsheets save
// them. It refuses what is ambiguous, with the place and the mend.
package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// A reference is @PATH, then perhaps :COLUMN, then perhaps pinMark and the digest
// that the numbers must have.
const pinMark = "#sha256="

// IsReference reports whether a parameter's value names a data file.
func IsReference(value string) bool { return strings.HasPrefix(strings.TrimSpace(value), "@") }

// Beside makes the path of a reference start from a folder. Any other value stays as it is.
func Beside(folder, value string) string {
	rest, ok := strings.CutPrefix(strings.TrimSpace(value), "@")
	if !ok || folder == "" || folder == "." || filepath.IsAbs(rest) || strings.HasPrefix(rest, "~/") {
		return value
	}
	return "@" + strings.TrimSuffix(folder, "/") + "/" + rest // not cleaned, since it may end in a column's name
}

type reference struct {
	text         string // without the pin
	path, column string
	pin          string
}

func parseReference(value string) reference {
	var r reference
	r.text, r.pin, _ = strings.Cut(strings.TrimSpace(value), pinMark)
	whole := r.text[1:]
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(whole, "~/") {
		whole = home + whole[1:] // no shell does this after an @
	}
	// Both a path and a column's name may hold a colon, so the longest path that exists wins.
	for r.path = whole; !exists(r.path) && strings.Contains(r.path, ":"); {
		colon := strings.LastIndex(r.path, ":")
		r.path, r.column = whole[:colon], strings.TrimSpace(whole[colon+1:])
	}
	if moved := filepath.Base(r.path); r.pin != "" && !exists(r.path) && exists(moved) {
		r.path = moved // the pin tells whether it is the same data
	}
	return r
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Data is what a reference gives.
type Data struct {
	param.Array
	Pinned  string // the reference with the digest of these numbers
	Notices []string
}

// Load reads the value of a vector or a matrix, and checks each number.
func Load(value string, p *param.Parameter) (Data, error) {
	r := parseReference(value)
	data, err := r.read(p)
	if err != nil {
		return Data{}, fault.Inputf("%s: %w", p.Name, err)
	}
	digest := data.Digest()
	data.Pinned = r.text + pinMark + cmp.Or(r.pin, digest)
	if r.pin != "" && r.pin != digest && r.pin != r.digestOfAnyShape() {
		return Data{}, fault.Inputf("%s: the data in %s has changed since this run was defined; restore the file, or drop %s%s to use it as it is now",
			p.Name, r.path, pinMark, r.pin)
	}
	return data, nil
}

// Pin makes a reference hold from any folder, and only for the numbers that the
// file has now. Any other value, and a file that Load will refuse, stay as they are.
func Pin(value string) string {
	folder, err := os.Getwd()
	if err != nil || !IsReference(value) {
		return value
	}
	r := parseReference(Beside(folder, value))
	if r.pin == "" {
		r.pin = r.digestOfAnyShape()
	}
	if r.pin == "" {
		return value
	}
	return r.text + pinMark + r.pin
}

// digestOfAnyShape is for those who do not know the model.
func (r reference) digestOfAnyShape() string {
	for _, kind := range []param.Type{param.Vector, param.Matrix} {
		if data, err := r.read(&param.Parameter{Type: kind}); err == nil {
			return data.Digest()
		}
	}
	return ""
}

func (r reference) read(p *param.Parameter) (data Data, err error) {
	if r.path == "" {
		return data, errors.New("name a file after the @, as in @data.csv or @data.csv:COLUMN")
	}
	demand, err := p.Demand()
	if err != nil {
		return data, err
	}
	text, err := readText(r.path)
	if err != nil {
		return data, err
	}
	s, err := choose(text, r.column, p.Type == param.Matrix)
	if err == nil {
		data.Numbers, err = s.numbers(demand)
	}
	if place, ok := errors.AsType[placed](err); ok {
		return data, fmt.Errorf("%s, %w", r.path, place)
	} else if err != nil {
		return data, fmt.Errorf("%s: %w", r.path, err)
	}
	if p.Type == param.Matrix {
		data.Columns = len(s.columns)
	}
	for _, notice := range s.notices {
		data.Notices = append(data.Notices, r.path+": "+notice)
	}
	return data, nil
}
