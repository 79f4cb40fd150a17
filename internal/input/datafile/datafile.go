// Package datafile reads vectors, matrices and tables from text files and workbooks,
// as people have them. It refuses what is ambiguous, with the place and the mend.
package datafile

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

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

// Data is what a reference gives.
type Data struct {
	param.Array
	Pinned  string // the reference with the digest of these numbers
	Notices []string
}

// Load reads the value of a vector, a matrix or a table, and checks each number.
func Load(value string, p *param.Parameter) (Data, error) {
	r := parseReference(value)
	data, err := r.read(p)
	if err == nil {
		data.Pinned, err = r.pinned(data.Digest())
	}
	if err != nil {
		return Data{}, fault.Inputf("%s: %w", p.Name, err)
	}
	return data, nil
}

// LoadVector reads numbers that are no parameter's. The reference needs no @.
func LoadVector(value string) (Data, error) {
	r := parseReference(value)
	data, err := r.read(&param.Parameter{Type: param.Vector})
	if err == nil {
		data.Pinned, err = r.pinned(data.Digest())
	}
	return data, fault.Input(err)
}

// pinned adds a digest to the reference, or checks the one that it has.
func (r reference) pinned(digest string) (string, error) {
	if r.pin != "" && r.pin != digest && r.digestOfAnyShape(func(other string) bool { return other == r.pin }) == "" {
		return "", fmt.Errorf("the data in %s has changed since this run was defined; restore the file, or drop %s%s to use it as it is now",
			r.path, pinMark, r.pin)
	}
	return r.text + pinMark + cmp.Or(r.pin, digest), nil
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
		r.pin = r.digestOfAnyShape(func(string) bool { return true })
	}
	if r.pin == "" {
		return value
	}
	return r.text + pinMark + r.pin
}

// digestOfAnyShape is for those who do not know the model. It gives the first that
// is wanted, or "". A table comes before a matrix, since it covers the text too.
func (r reference) digestOfAnyShape(wanted func(digest string) bool) string {
	if data, err := r.read(&param.Parameter{Type: param.Vector}); err == nil && wanted(data.Digest()) {
		return data.Digest()
	} else if t, err := r.table(nil); err == nil && wanted(t.Digest) {
		return t.Digest
	} else if data, err := r.read(&param.Parameter{Type: param.Matrix}); err == nil && wanted(data.Digest()) {
		return data.Digest()
	}
	return ""
}

func (r reference) read(p *param.Parameter) (data Data, err error) {
	if p.Type == param.Table {
		return r.readTable(p)
	}
	demand, err := p.Demand()
	if err != nil {
		return data, err
	}
	text, err := r.readText()
	if err != nil {
		return data, err
	}
	s, err := choose(text, r.column, p.Type == param.Matrix, r.options)
	if err == nil {
		data.Numbers, err = s.numbers(demand)
	}
	if err != nil {
		return data, fmt.Errorf("%w%s", inFile(r.path, err), r.otherSheets)
	}
	if p.Type == param.Matrix {
		data.Columns = len(s.columns)
	}
	data.Notices = s.noticesOf(r.path)
	if p.Size > 0 {
		err = inFile(r.path, p.CheckArray(data.Array))
	}
	return data, err
}

// inFile makes an error, if there is one, name its file.
func inFile(path string, err error) error {
	if place, ok := errors.AsType[placed](err); ok {
		return fmt.Errorf("%s, %w", path, place)
	} else if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
