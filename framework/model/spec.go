package model

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

func (spec Spec[P]) server() (*server, error) {
	structure := reflect.TypeFor[P]()
	if structure.Kind() != reflect.Struct {
		return nil, fmt.Errorf("the parameters must be a struct, not %v", structure)
	}
	var parameters param.List
	for field := range structure.Fields() {
		p, err := fieldParameter(field)
		if err != nil {
			return nil, fmt.Errorf("field %s: %w", field.Name, err)
		}
		parameters = append(parameters, p)
	}
	return spec.serverWith(parameters, func(values []float64, given arrays, setup *rngapi.Stream) (Plan, error) {
		var p P
		for i, x := range values {
			switch field := reflect.ValueOf(&p).Elem().Field(i); parameters[i].Type {
			case param.Real:
				field.SetFloat(x)
			case param.Integer:
				field.SetInt(int64(x))
			case param.Bool:
				field.SetBool(x != 0)
			case param.Choice:
				field.SetString(parameters[i].Format(x))
			default:
				given[i].store(field, parameters[i].Type)
			}
		}
		return spec.Prepare(p, setup)
	})
}

// serverWith uses prepare only if the spec has a Prepare.
func (spec Spec[P]) serverWith(parameters param.List, prepare prepareFunc) (*server, error) {
	outputs, lengths, err := flatten(spec.Outputs)
	if err != nil {
		return nil, err
	}
	d := &wire.Declaration{
		Name: spec.Name, Version: spec.Version, Doc: spec.Doc,
		Parameters: wire.NewParameters(parameters), Streams: slices.Clone(spec.Streams), Outputs: outputs,
	}
	if k := spec.Kernel; k.Source == "" && k != (Kernel{}) {
		return nil, errors.New("its Kernel has no Source; look at the //go:embed line, which takes no space after the slashes")
	} else if k.Source != "" {
		source := strings.ReplaceAll(strings.TrimPrefix(k.Source, "\uFEFF"), "\r\n", "\n")
		if strings.ContainsRune(source, 0) {
			return nil, fmt.Errorf("the kernel %s is not UTF-8 text; save it as UTF-8", k.File)
		}
		d.Kernel = &wire.Kernel{File: cmp.Or(k.File, spec.Name+".cl"), Source: strings.ToValidUTF8(source, "?"), LaneSafe: k.LaneSafe}
	}
	estimates, err := byElement(spec.Estimates, lengths)
	if err != nil {
		return nil, err
	}
	if len(estimates) == 0 {
		for _, output := range outputs {
			estimates = append(estimates, Mean(output, output, "mean of "+output))
		}
	}
	for _, e := range estimates {
		switch {
		case e.ofTail && e.quantile+e.shortfall == 0:
			return nil, fmt.Errorf("estimate %s has the level 0; give one strictly between 0 and 1, like 0.99", e.Name)
		case !e.ofTail && (e.Reduce == nil || e.Fold != nil && (e.Fold.Start == nil || e.Fold.Merge == nil)):
			return nil, fmt.Errorf("estimate %s needs Reduce, and both Start and Merge if it has a Fold", e.Name)
		}
		d.Estimates = append(d.Estimates, &wire.Estimate{
			Name: e.Name, Doc: e.Doc, Outputs: slices.Clone(e.Outputs), Folds: e.Fold != nil, Quantile: e.quantile, Shortfall: e.shortfall,
		})
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	d.Version = cmp.Or(d.Version, digest(d))
	s := &server{declaration: d, parameters: parameters, estimates: estimates, prepare: prepare}
	for _, p := range parameters {
		s.defaults, d.KeepsArrays = append(s.defaults, newArrayValue(p, p.Array)), d.KeepsArrays || p.IsArray()
	}
	if spec.Prepare == nil {
		guard := lengthGuard(parameters, d.Kernel)
		s.prepare = func(_ []float64, given arrays, _ *rngapi.Stream) (Plan, error) { return Plan{}, guard(given) }
	}
	return s, nil
}

// digest covers what decides results. It is part of stored checkpoints, so what
// it reads must not change between releases.
func digest(d *wire.Declaration, more ...string) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q %q", d.Streams, d.Outputs, d.Kernel.GetSource(), more)
	for _, p := range d.Parameters {
		fmt.Fprintf(hash, " %q %d %v %q", p.Name, p.Type, p.Default, p.Choices)
		if p.Array != nil {
			fmt.Fprint(hash, " ", p.Array.Parse().Digest())
		}
	}
	for _, e := range d.Estimates {
		fmt.Fprintf(hash, " %q %q", e.Name, e.Outputs)
		if e.Quantile != 0 || e.Shortfall != 0 {
			fmt.Fprintf(hash, " %v %v", e.Quantile, e.Shortfall)
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
}

var (
	wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])`)
	tagKey    = regexp.MustCompile(`\s*(\w+):"(?:[^"\\]|\\.)*"`)
)

func fieldParameter(field reflect.StructField) (*param.Parameter, error) {
	if !field.IsExported() {
		return nil, errors.New("it must be exported")
	}
	tags := []string{"name", "default", "range", "choices", "when", "doc"}
	for _, m := range tagKey.FindAllStringSubmatch(string(field.Tag), -1) {
		if !slices.Contains(tags, m[1]) {
			return nil, suggest.Unknown("tag", m[1], tags)
		}
	}
	if rest := strings.TrimSpace(tagKey.ReplaceAllString(string(field.Tag), "")); rest != "" {
		return nil, fmt.Errorf(`its tag has %.50q; write each part as key:"value", with spaces between`, rest)
	}
	p := &param.Parameter{
		Name:  cmp.Or(field.Tag.Get("name"), strings.ToLower(wordStart.ReplaceAllString(field.Name, "${1}${3}_${2}${4}"))),
		Range: field.Tag.Get("range"),
		When:  field.Tag.Get("when"),
		Doc:   field.Tag.Get("doc"),
	}
	switch kind := field.Type.Kind(); {
	case kind == reflect.Float64:
		p.Type = param.Real
	case kind == reflect.Int:
		p.Type = param.Integer
	case kind == reflect.Bool:
		p.Type = param.Bool
	case kind == reflect.String:
		p.Type = param.Choice
	case reflect.TypeFor[[]float64]().AssignableTo(field.Type) && kind == reflect.Slice:
		p.Type = param.Vector
	case reflect.TypeFor[[]int]().AssignableTo(field.Type) && kind == reflect.Slice:
		p.Type = param.IntegerVector
	case reflect.TypeFor[[][]float64]().AssignableTo(field.Type) && kind == reflect.Slice:
		p.Type = param.Matrix
	default:
		return nil, fmt.Errorf("its type is %v; use int, float64, bool or string, or else []float64, []int or [][]float64", field.Type)
	}
	p.Choices = strings.FieldsFunc(field.Tag.Get("choices"), func(r rune) bool { return r == ',' || r == ' ' })
	return p, setDefault(p, field.Tag.Get("default"))
}

func setDefault(p *param.Parameter, text string) (err error) {
	if p.IsArray() && text == "" {
		return fmt.Errorf("parameter %s needs a default, which may be the empty list []", p.Name)
	} else if p.IsArray() {
		p.Array, err = p.ParseArray(text)
		return err
	}
	if p.Type == param.Choice && len(p.Choices) == 0 {
		return fmt.Errorf("parameter %s is a choice, so list its choices", p.Name)
	}
	if text == "" || strings.Contains(text, ",") || strings.Contains(text, "..") {
		return fmt.Errorf("parameter %s needs one default value", p.Name)
	}
	values, err := p.Parse(text, 1)
	if err == nil {
		p.Default = values[0]
	}
	return err
}
