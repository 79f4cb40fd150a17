//go:build !carried

package model

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Declared is the model of a TOML declaration and its kernel file, as
// `tirage new NAME --kernel-only` writes them. They are read when it is served.
func Declared(path string) Model { return declared(path) }

type declared string

func (path declared) server() (*server, error) {
	top, err := tomlfile.Load(string(path))
	if err != nil {
		return nil, err
	}
	var spec Spec[struct{}]
	var parameters, fromArrays param.List
	folder := filepath.Dir(string(path))
	var reductions []string           // what the declaration on the wire does not show
	var tableEntries []tomlfile.Value // read last, since they name parameters
	err = top.Read(tomlfile.Fields{
		"name":      tomlfile.String(&spec.Name),
		"doc":       tomlfile.String(&spec.Doc),
		"version":   tomlfile.String(&spec.Version),
		"kernel":    tomlfile.String(&spec.Kernel.File),
		"lane_safe": tomlfile.Bool(&spec.Kernel.LaneSafe),
		"streams":   tomlfile.Strings(&spec.Streams),
		"outputs":   tomlfile.Strings(&spec.Outputs),
		"exact":     tomlfile.Strings(&spec.Exact),
		"params": func(table tomlfile.Value) error {
			return table.Entries(func(v tomlfile.Value) error {
				p, err := readParameter(v, folder)
				parameters = append(parameters, p)
				return err
			})
		},
		"estimates": func(table tomlfile.Value) error {
			return table.Entries(func(v tomlfile.Value) error {
				e, reduction, err := readEstimate(v)
				spec.Estimates, reductions = append(spec.Estimates, e), append(reductions, reduction)
				return err
			})
		},
		"arrays": func(table tomlfile.Value) error {
			return table.Entries(func(v tomlfile.Value) error {
				p, err := readArray(v, folder)
				fromArrays = append(fromArrays, p)
				return err
			})
		},
		"tables": func(table tomlfile.Value) error {
			return table.Entries(func(v tomlfile.Value) error {
				tableEntries = append(tableEntries, v)
				return nil
			})
		},
	})
	if err != nil {
		return nil, err
	}
	if spec.Kernel.File == "" {
		return nil, top.Locate(errors.New(`name the OpenCL C file, as in kernel = "model.cl"`))
	}
	spec.Name = cmp.Or(spec.Name, strings.TrimSuffix(filepath.Base(string(path)), ".toml"))
	if !filepath.IsAbs(spec.Kernel.File) {
		spec.Kernel.File = filepath.Join(folder, spec.Kernel.File)
	}
	source, err := textfile.Read(spec.Kernel.File, wire.MaxKernel)
	if err != nil {
		return nil, err
	}
	spec.Kernel.Source = cmp.Or(string(source), "\n")
	s, err := spec.serverWith(slices.Concat(parameters, fromArrays), nil, nil)
	if err != nil {
		return nil, top.Locate(err)
	}
	var tables []declaredTable
	for _, v := range tableEntries {
		t, err := readTable(v, s.parameters)
		if err == nil {
			err = t.checkName(s.declaration)
		}
		if err != nil {
			return nil, v.Locate(err)
		}
		tables, reductions = append(tables, t), append(reductions, fmt.Sprintln(t.name, t.lawName, t.vector, t.matrix))
	}
	if tables != nil {
		s.prepare = s.prepareTables(tables)
	}
	// Stored checkpoints hold a digest that has [arrays] apart from the parameters.
	numbers := map[string][]float64{}
	for _, p := range fromArrays {
		numbers[p.Name] = p.Array.Numbers
	}
	d := s.declaration
	rest := &wire.Declaration{Parameters: d.Parameters[:len(parameters)], Streams: d.Streams, Outputs: d.Outputs, Estimates: d.Estimates, Kernel: d.Kernel}
	d.Version = cmp.Or(spec.Version, digest(rest, append(reductions, fmt.Sprint(numbers))...))
	return s, nil
}

// readArray makes a vector of a list or a file's column, and a matrix of the innermost rows of nested lists.
func readArray(v tomlfile.Value, folder string) (*param.Parameter, error) {
	p := &param.Parameter{Name: v.Key, Type: param.Vector}
	text, err := v.Setting(folder)
	if err != nil {
		return nil, err
	}
	if datafile.IsReference(text) {
		data, err := datafile.Load(text, p)
		p.Array = data.Array
		return p, err
	}
	if !strings.HasPrefix(text, "[") {
		text = "[" + text + "]"
	}
	numbers, shape, err := parse.List(text, param.MaxNumbers)
	switch p.Array.Numbers = numbers; {
	case err != nil:
		return nil, fmt.Errorf("%s: %w", v.Key, err)
	case len(numbers) == 0:
		return nil, fmt.Errorf("the array %s is empty; give it at least one number", v.Key)
	case len(shape) > 1:
		p.Type, p.Array.Columns = param.Matrix, shape[len(shape)-1]
	}
	return p, nil
}

func readParameter(v tomlfile.Value, folder string) (*param.Parameter, error) {
	p := &param.Parameter{Name: v.Key}
	var kind, value string
	var isList bool
	err := v.Read(tomlfile.Fields{
		"type": tomlfile.String(&kind),
		"default": func(v tomlfile.Value) (err error) {
			value, err = v.Setting(folder)
			isList = v.IsList()
			return err
		},
		"range": func(v tomlfile.Value) error {
			if v.Elements(func(tomlfile.Value) error { return nil }) == nil {
				return errors.New(`put the range in quotes, as in range = "[0, 1)"`)
			}
			return tomlfile.String(&p.Range)(v)
		},
		"choices": tomlfile.Strings(&p.Choices),
		"when":    tomlfile.String(&p.When),
		"doc":     tomlfile.String(&p.Doc),
	})
	if err != nil {
		return nil, err
	}
	if kind == "" && len(p.Choices) > 0 {
		kind = "choice"
	} else if kind == "" && (value == "true" || value == "false") {
		kind = "bool"
	} else if kind == "" && strings.HasPrefix(value, "[[") {
		kind = "matrix"
	} else if kind == "" && (isList && strings.Contains(value, ",") || strings.HasPrefix(value, "[") || datafile.IsReference(value)) {
		kind = "vector"
	}
	number := slices.Index(param.TypeNames[:param.Table], strings.ToLower(cmp.Or(kind, "real")))
	if number < 0 {
		return nil, suggest.Unknown("type", kind, param.TypeNames[:param.Table])
	}
	p.Type = param.Type(number)
	if p.IsArray() && datafile.IsReference(value) {
		data, err := datafile.Load(value, p)
		p.Array = data.Array
		return p, err
	}
	return p, p.SetDefault(value)
}

func readEstimate(v tomlfile.Value) (e Estimate, reduction string, err error) {
	output, doc := v.Key, ""
	var over, control, quantile, shortfall string
	err = v.Read(tomlfile.Fields{
		"output":    tomlfile.String(&output),
		"over":      tomlfile.String(&over),
		"control":   tomlfile.String(&control),
		"quantile":  tomlfile.Single(&quantile),
		"shortfall": tomlfile.Single(&shortfall),
		"doc":       tomlfile.String(&doc),
	})
	kinds := slices.DeleteFunc([]string{over, control, quantile, shortfall}, func(s string) bool { return s == "" })
	switch {
	case err != nil:
		return e, "", err
	case over != "" && control != "":
		return e, "", fmt.Errorf("estimate %s may have over or control, not both", v.Key)
	case len(kinds) > 1:
		return e, "", fmt.Errorf("estimate %s may have only one of over, control, quantile and shortfall", v.Key)
	case quantile != "":
		level, _, err := parse.Share(quantile)
		return Quantile(v.Key, output, level, doc), "quantile", err
	case shortfall != "":
		level, _, err := parse.Share(shortfall)
		return Shortfall(v.Key, output, level, doc), "shortfall", err
	case over != "":
		return Ratio(v.Key, output, over, doc), "ratio", nil
	case control != "":
		return Controlled(v.Key, output, control, doc), "controlled", nil
	}
	return Mean(v.Key, output, doc), "mean", nil
}
