package framework

import (
	"context"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/plugins/registry"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Entry is a model as the registry lists it.
type Entry struct {
	Name   string `json:"name"`
	Doc    string `json:"doc"`
	Source string `json:"source"` // the registry's file, or "bundled"
}

// Description is what a model's plugin declares.
type Description struct {
	Entry
	Version    string      `json:"version"`
	Parameters []Parameter `json:"parameters"`
	Streams    []string    `json:"streams"`
	Outputs    []string    `json:"outputs"`
	Tallies    []string    `json:"tallies,omitempty"` // their totals are among the outputs
	Estimates  []Quantity  `json:"estimates"`
	HasKernel  bool        `json:"has_kernel"`
	LaneSafe   bool        `json:"lane_safe"`

	Kernel       string `json:"-"`                      // its source, if it has one
	Untranslated string `json:"untranslated,omitempty"` // why a model's Go could not become a kernel
}

// Parameter describes a parameter of a model.
type Parameter struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"`    // real, integer, bool, choice, vector, integer vector, matrix, table or text
	Default Value    `json:"default"` // the registry's, if it has one; of a sweep, the first
	Range   string   `json:"range,omitempty"`
	Choices []string `json:"choices,omitempty"`
	When    string   `json:"when,omitempty"` // with what values of another it has an effect, if not with all
	Doc     string   `json:"doc"`
	Columns []Column `json:"columns,omitempty"` // of a table
}

// Column describes one of a table.
type Column struct {
	Name    string   `json:"name"`
	Type    string   `json:"type"`              // real, integer, bool, choice or text
	Default *string  `json:"default,omitempty"` // of an empty cell, if the column may have any
	Range   string   `json:"range,omitempty"`
	Choices []string `json:"choices,omitempty"`
	Doc     string   `json:"doc"`
}

// Models lists the registry in alphabetical order, without starting any plugin.
func (h *Host) Models() []Entry {
	var entries []Entry
	for _, name := range h.registry.Names() {
		entries = append(entries, newEntry(h.registry[name]))
	}
	return entries
}

func newEntry(e registry.Entry) Entry { return Entry{e.Name, e.Doc, e.Source} }

// Describe asks a model's plugin what it declares.
func (h *Host) Describe(ctx context.Context, model string) (*Description, error) {
	return h.DescribeRun(ctx, &Result{Experiment: Experiment{Model: model}})
}

// DescribeRun is Describe with a run's parameters in place of the defaults, since some outputs
// have a number for each row of its data. The result needs only its Experiment.
func (h *Host) DescribeRun(ctx context.Context, r *Result) (*Description, error) {
	var stored map[string]Value
	if len(r.Configs) > 0 {
		stored = r.Config(0).Params
	}
	entry, session, err := h.forCall().Models.Open(ctx, r.Model)
	if err != nil {
		return nil, err
	}
	session, defaults, err := design.Configure(ctx, session, entry.Defaults, r.Params, stored)
	if err != nil {
		session.Close()
		return nil, fault.OfModel(r.Model, fault.Input(err))
	}
	defer session.Close()
	d := &Description{
		Entry: newEntry(entry), Version: session.Version, Parameters: []Parameter{},
		Streams: append([]string{}, session.Streams...), Outputs: append([]string{}, session.OwnOutputs()...), Tallies: session.TallyNames(),
		Estimates: design.Quantities(session.Estimates, session, defaults), HasKernel: session.Kernel != nil && session.Kernel.Untranslated() == "", LaneSafe: session.Kernel.GetLaneSafe(),
	}
	if session.Doc != "" {
		d.Doc = session.Doc
	}
	d.Untranslated = session.Kernel.Untranslated()
	if d.HasKernel {
		d.Kernel = session.Kernel.Source
	}
	values := design.ParamValues(session.Parameters, defaults, 0, param.MaxRows*param.MaxColumns)
	for _, p := range session.Parameters {
		d.Parameters = append(d.Parameters, newParameter(p, values[p.Name]))
	}
	return d, nil
}

func newParameter(p *param.Parameter, value Value) Parameter {
	described := Parameter{Name: p.Name, Type: p.Type.String(), Default: value, Range: p.Range, Choices: append([]string(nil), p.Choices...), When: p.When, Doc: p.Doc}
	for _, c := range p.Columns {
		column := Column{Name: c.Name, Type: c.Type.String(), Range: c.Range, Choices: append([]string(nil), c.Choices...), Doc: c.Doc}
		if c.Optional {
			column.Default = new(c.DefaultText())
		}
		described.Columns = append(described.Columns, column)
	}
	return described
}
