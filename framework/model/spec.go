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

// serverWith uses prepare only if the spec has a Prepare, or is translated.
func (spec Spec[P]) serverWith(parameters param.List, translation *wire.Translation, prepare prepareFunc) (*server, error) {
	s := &server{parameters: parameters, prepare: prepare, runs: map[uint64]*run{}, configs: map[configKey]*configuration{}}
	if err := spec.declare(s, translation); err != nil {
		return nil, err
	}
	for _, p := range parameters {
		s.defaults = append(s.defaults, newArrayValue(p, p.Array))
	}
	if kernel := s.declaration.Kernel; spec.Prepare == nil && !kernel.Translated() {
		guard := lengthGuard(parameters, kernel)
		s.prepare = func(_ []float64, given arrays, _ *rngapi.Stream) (Plan, error) { return Plan{}, guard(given) }
	}
	return s, nil
}

// declare gives a server its declaration and its estimates.
func (spec Spec[P]) declare(s *server, translation *wire.Translation) error {
	outputs, lengths, err := flatten(spec.Outputs)
	if err != nil {
		return err
	}
	d := &wire.Declaration{
		TakesPoints: true, KeepsArrays: slices.ContainsFunc(s.parameters, (*param.Parameter).IsArray),
		Name: spec.Name, Version: spec.Version, Doc: spec.Doc,
		Parameters: wire.NewParameters(s.parameters), Streams: slices.Clone(spec.Streams), Outputs: outputs,
	}
	if d.ExactOutputs, err = elementsOf(spec.Exact, outputs); err != nil {
		return fmt.Errorf("exact: %w", err)
	}
	if k := spec.Kernel; k.Source == "" && k != (Kernel{}) {
		return errors.New("its Kernel has no Source; look at the //go:embed line, which takes no space after the slashes")
	} else if k.Source != "" {
		source := strings.ReplaceAll(strings.TrimPrefix(k.Source, "\uFEFF"), "\r\n", "\n")
		if strings.ContainsRune(source, 0) {
			return fmt.Errorf("the kernel %s is not UTF-8 text; save it as UTF-8", k.File)
		}
		d.Kernel = &wire.Kernel{File: cmp.Or(k.File, spec.Name+".cl"), Source: strings.ToValidUTF8(source, "?"), LaneSafe: k.LaneSafe, Translation: translation}
	}
	d.Tallies = declareTallies(spec.tallies, lengths)
	estimates, err := byElement(spec.Estimates, lengths)
	if err != nil {
		return err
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
			return err
		case e.ofTail && e.quantile+e.shortfall == 0:
			return fmt.Errorf("estimate %s has the level 0; give one strictly between 0 and 1, like 0.99", e.Name)
		case !e.ofTail && (e.Reduce == nil || e.Fold != nil && (e.Fold.Start == nil || e.Fold.Merge == nil)):
			return fmt.Errorf("estimate %s needs Reduce, and both Start and Merge if it has a Fold", e.Name)
		}
		d.Estimates = append(d.Estimates, &wire.Estimate{
			Name: e.Name, Doc: e.Doc, Outputs: slices.Clone(e.Outputs), Folds: e.Fold != nil, Quantile: e.quantile, Shortfall: e.shortfall, Tally: e.tally,
		})
	}
	if err := d.Validate(); err != nil {
		return err
	}
	d.Version = cmp.Or(d.Version, digest(d))
	for _, p := range s.parameters {
		d.AddCaption(p.Name, p.Label, p.Unit)
	}
	for _, e := range estimates {
		d.AddCaption(e.Name, e.Label, e.Unit)
	}
	s.declaration, s.estimates = d, estimates
	return nil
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
