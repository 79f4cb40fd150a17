package report

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

// modelName is without any path.
func modelName(r *framework.Result) string {
	if name := strings.TrimSuffix(filepath.Base(r.Model), ".go"); strings.Trim(name, "./") != "" {
		return name
	}
	return "Simulation"
}

// caption is that of a parameter, an output or an estimate. An element has its array's, with its own label or its index.
func (e *experiment) caption(name string) framework.Caption {
	before, rest, indexed := strings.Cut(name, "[")
	c, own := e.Captions[name]
	if i := slices.IndexFunc(e.Quantities, func(q framework.Quantity) bool { return q.Name == name }); indexed && i >= 0 && e.Quantities[i].Label != "" {
		_, after, _ := strings.Cut(rest, "]")
		rest = shorten(render.Line(e.Quantities[i].Label), 40) + "]" + after
		name = before + "[" + rest
	}
	if !own && indexed {
		if c = e.Captions[before]; c.Label != "" {
			c.Label += " [" + rest
		}
	}
	c.Label = cmp.Or(c.Label, name)
	return c
}

// called is the label of a name.
func (e *experiment) called(name string) string { return e.caption(name).Label }

// measured is the label with its unit, for an axis.
func (e *experiment) measured(name string) string { return e.inUnitOf(name, e.called(name)) }

func (e *experiment) inUnitOf(name, text string) string {
	if unit := e.caption(name).Unit; unit != "" {
		return text + " (" + unit + ")"
	}
	return text
}

// amount is a figure with the unit of a name.
func (e *experiment) amount(figure, name string) string {
	return strings.TrimSpace(figure + " " + e.caption(name).Unit)
}
