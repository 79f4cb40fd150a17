//go:build !carried

package model

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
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
	var parameters param.List
	arrays := map[string][]float64{}
	var reductions []string // with the arrays, what the declaration on the wire does not show
	err = top.Read(tomlfile.Fields{
		"name":      tomlfile.String(&spec.Name),
		"doc":       tomlfile.String(&spec.Doc),
		"version":   tomlfile.String(&spec.Version),
		"kernel":    tomlfile.String(&spec.Kernel.File),
		"lane_safe": tomlfile.Bool(&spec.Kernel.LaneSafe),
		"streams":   tomlfile.Strings(&spec.Streams),
		"outputs":   tomlfile.Strings(&spec.Outputs),
		"params": func(table tomlfile.Value) error {
			return table.Entries(func(v tomlfile.Value) error {
				p, err := readParameter(v)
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
				var err error
				arrays[v.Key], err = readArray(v)
				return err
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
		spec.Kernel.File = filepath.Join(filepath.Dir(string(path)), spec.Kernel.File)
	}
	source, err := textfile.Read(spec.Kernel.File, wire.MaxKernel)
	if err != nil {
		return nil, err
	}
	spec.Kernel.Source = cmp.Or(string(source), "\n")
	plan := Plan{Arrays: arrays}
	s, err := spec.serverWith(parameters, func([]float64, *rngapi.Stream) (Plan, error) { return plan, nil })
	if err != nil {
		return nil, top.Locate(err)
	}
	// The host would take an array's bad name for a fault of the plugin.
	packed := newPacker()
	if err := cmp.Or(packed.add(plan), packed.response.Validate(s.declaration, 1)); err != nil {
		return nil, top.Locate(err)
	}
	s.declaration.Version = cmp.Or(spec.Version, digest(s.declaration, append(reductions, fmt.Sprint(arrays))...))
	return s, nil
}

func readArray(v tomlfile.Value) ([]float64, error) {
	text, err := v.Text()
	if err != nil {
		return nil, err
	}
	if text == "" {
		return nil, fmt.Errorf("the array %s is empty; give it at least one number", v.Key)
	}
	return parse.Numbers(text, 1<<20)
}

func readParameter(v tomlfile.Value) (*param.Parameter, error) {
	p := &param.Parameter{Name: v.Key}
	var kind, value string
	err := v.Read(tomlfile.Fields{
		"type":    tomlfile.String(&kind),
		"default": tomlfile.String(&value),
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
	}
	number := slices.Index(param.TypeNames, strings.ToLower(cmp.Or(kind, "real")))
	if number < 0 {
		return nil, suggest.Unknown("type", kind, param.TypeNames)
	}
	p.Type = param.Type(number)
	return p, setDefault(p, value)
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
