package wire

import (
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/rngapi"
)

// NewState puts a generator's state on the wire.
func NewState(s rngapi.State) *State {
	return &State{Generator: s.Generator().String(), Words: s.Words()}
}

// Parse checks a state that came over the wire.
func (s *State) Parse() (rngapi.State, error) {
	g, err := rngapi.ParseGenerator(s.GetGenerator())
	if err != nil {
		return rngapi.State{}, err
	}
	return g.NewState(s.GetWords()...)
}

// NewParameters puts a model's parameters on the wire.
func NewParameters(list param.List) (all []*Parameter) {
	for _, p := range list {
		declared := &Parameter{
			Name: p.Name, Type: Parameter_Type(p.Type), Default: p.Default, Range: p.Range, Choices: p.Choices, Doc: p.Doc, When: p.When,
			File: p.File, Size: uint32(p.Size), Width: uint32(p.Width), Columns: NewParameters(p.Columns), Optional: p.Optional,
		}
		if p.IsArray() {
			declared.Array = NewArray(p.Array)
		}
		all = append(all, declared)
	}
	return all
}

// Params takes the declared parameters off the wire.
func (d *Declaration) Params() param.List { return parseParameters(d.Parameters) }

func parseParameters(all []*Parameter) (list param.List) {
	for _, p := range all {
		parsed := &param.Parameter{
			Name: p.Name, Type: param.Type(p.Type), Default: p.Default, Range: p.Range, Choices: p.Choices, Doc: p.Doc, When: p.When,
			File: p.File, Size: int(p.Size), Width: int(p.Width), Columns: parseParameters(p.Columns), Optional: p.Optional,
			Array: p.Array.Parse(),
		}
		if len(parsed.Array.Numbers) > 0 {
			parsed.Array.Fields = parsed.Columns
		}
		list = append(list, parsed)
	}
	return list
}

// NewArray puts an array on the wire.
func NewArray(a param.Array) *Array {
	return &Array{Numbers: a.Numbers, Columns: uint32(a.Columns), Texts: a.Texts}
}

// Parse takes an array off the wire. A table is left without its Fields.
func (a *Array) Parse() param.Array {
	return param.Array{Numbers: a.GetNumbers(), Columns: int(a.GetColumns()), Texts: a.GetTexts()}
}

// NewConfig puts on the wire what estimates see of a configuration: no vector or matrix.
func NewConfig(c param.Config) *Config { return &Config{Values: c.Values} }

// NewWholeConfig puts a configuration on the wire with the elements that it sets.
func NewWholeConfig(c param.Config) *Config {
	config := NewConfig(c)
	for _, e := range c.Elements {
		config.Elements = append(config.Elements, &Element{Parameter: uint32(e.Parameter), Index: uint32(e.Index), Value: e.Value})
	}
	return config
}

// EstimateNames lists the declared estimates in order.
func (d *Declaration) EstimateNames() []string {
	names := make([]string, len(d.Estimates))
	for i, e := range d.Estimates {
		names[i] = e.Name
	}
	return names
}
