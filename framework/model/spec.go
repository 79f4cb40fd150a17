package model

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

func (spec Spec[P]) server() (*server, error) {
	form, err := formOf(reflect.TypeFor[P](), false)
	if err != nil {
		return nil, err
	}
	return spec.serverWith(form.parameters, nil, func(values []float64, given arrays, setup *rngapi.Stream) (Plan, error) {
		var p P
		form.fill(reflect.ValueOf(&p).Elem(), values, given)
		return spec.Prepare(p, setup)
	})
}

// form is a struct of parameters.
type form struct {
	parameters param.List
	fields     []int // of the parameters
}

// formOf passes over unexported fields if they are for the model's own Prepare to fill.
func formOf(structure reflect.Type, hasOwnFields bool) (f form, err error) {
	if structure.Kind() != reflect.Struct {
		return f, fmt.Errorf("the parameters must be a struct, not %v", structure)
	}
	for field := range structure.Fields() {
		if !field.IsExported() && hasOwnFields {
			continue
		}
		p, err := fieldParameter(field)
		if err != nil {
			return f, fmt.Errorf("field %s: %w", field.Name, err)
		}
		f.parameters, f.fields = append(f.parameters, p), append(f.fields, field.Index[0])
	}
	return f, nil
}

func (f form) fill(p reflect.Value, values []float64, given arrays) {
	for i, x := range values {
		switch field := p.Field(f.fields[i]); f.parameters[i].Type {
		case param.Real:
			field.SetFloat(x)
		case param.Integer:
			field.SetInt(int64(x))
		case param.Bool:
			field.SetBool(x != 0)
		case param.Choice:
			field.SetString(f.parameters[i].Format(x))
		default:
			given[i].store(field, f.parameters[i].Type)
		}
	}
}

// serverWith uses prepare only if the spec has a Prepare, or is translated.
func (spec Spec[P]) serverWith(parameters param.List, translation *wire.Translation, prepare prepareFunc) (*server, error) {
	outputs, lengths, err := flatten(spec.Outputs)
	if err != nil {
		return nil, err
	}
	d := &wire.Declaration{
		TakesPoints: true,
		Name:        spec.Name, Version: spec.Version, Doc: spec.Doc,
		Parameters: wire.NewParameters(parameters), Streams: slices.Clone(spec.Streams), Outputs: outputs,
	}
	if d.ExactOutputs, err = elementsOf(spec.Exact, outputs); err != nil {
		return nil, fmt.Errorf("exact: %w", err)
	}
	if k := spec.Kernel; k.Source == "" && k != (Kernel{}) {
		return nil, errors.New("its Kernel has no Source; look at the //go:embed line, which takes no space after the slashes")
	} else if k.Source != "" {
		source := strings.ReplaceAll(strings.TrimPrefix(k.Source, "\uFEFF"), "\r\n", "\n")
		if strings.ContainsRune(source, 0) {
			return nil, fmt.Errorf("the kernel %s is not UTF-8 text; save it as UTF-8", k.File)
		}
		d.Kernel = &wire.Kernel{File: cmp.Or(k.File, spec.Name+".cl"), Source: strings.ToValidUTF8(source, "?"), LaneSafe: k.LaneSafe, Translation: translation}
	}
	d.Tallies = declareTallies(spec.tallies, lengths)
	estimates, err := byElement(spec.Estimates, lengths)
	if err != nil {
		return nil, err
	}
	if len(estimates) == 0 {
		for _, output := range outputs {
			estimates = append(estimates, Mean(output, output, "mean of "+output))
		}
	}
	tallies := d.TalliesByName()
	for i, e := range estimates {
		e, err := e.ofTally(tallies)
		estimates[i] = e
		switch {
		case err != nil:
			return nil, err
		case e.ofTail && e.quantile+e.shortfall == 0:
			return nil, fmt.Errorf("estimate %s has the level 0; give one strictly between 0 and 1, like 0.99", e.Name)
		case !e.ofTail && (e.Reduce == nil || e.Fold != nil && (e.Fold.Start == nil || e.Fold.Merge == nil)):
			return nil, fmt.Errorf("estimate %s needs Reduce, and both Start and Merge if it has a Fold", e.Name)
		}
		d.Estimates = append(d.Estimates, &wire.Estimate{
			Name: e.Name, Doc: e.Doc, Outputs: slices.Clone(e.Outputs), Folds: e.Fold != nil, Quantile: e.quantile, Shortfall: e.shortfall, Tally: e.tally,
		})
	}
	if err := d.Validate(); err != nil {
		return nil, err
	}
	d.Version = cmp.Or(d.Version, digest(d))
	s := &server{declaration: d, parameters: parameters, estimates: estimates, prepare: prepare, runs: map[uint64]*run{}, configs: map[configKey]*configuration{}}
	for _, p := range parameters {
		s.defaults, d.KeepsArrays = append(s.defaults, newArrayValue(p, p.Array)), d.KeepsArrays || p.IsArray()
	}
	if spec.Prepare == nil && !d.Kernel.Translated() {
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

// fieldTypes has the types that a parameter's field may have, or be named after.
var fieldTypes = map[param.Type]reflect.Type{
	param.Real: reflect.TypeFor[float64](), param.Integer: reflect.TypeFor[int](),
	param.Bool: reflect.TypeFor[bool](), param.Choice: reflect.TypeFor[string](),
	param.Vector: reflect.TypeFor[[]float64](), param.IntegerVector: reflect.TypeFor[[]int](), param.Matrix: reflect.TypeFor[[][]float64](),
}

func fieldParameter(field reflect.StructField) (*param.Parameter, error) {
	if !field.IsExported() {
		return nil, errors.New("it must be exported")
	}
	for kind, plain := range fieldTypes {
		if field.Type.Kind() == plain.Kind() && plain.ConvertibleTo(field.Type) {
			return param.FromTag(field.Name, field.Tag, kind)
		}
	}
	return nil, fmt.Errorf("its type is %v; use int, float64, bool or string, or else []float64, []int or [][]float64", field.Type)
}
