package report

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/protocol/param"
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
	if index, after, _ := strings.Cut(rest, "]"); indexed {
		rest = cmp.Or(shorten(render.Line(e.elementLabel(name, before, index)), 40), index) + "]" + after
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

// elementLabel is that of an estimate, or of a row of a table. It is empty if there is none.
func (e *experiment) elementLabel(name, array, index string) string {
	if i := slices.IndexFunc(e.Quantities, func(q framework.Quantity) bool { return q.Name == name }); i >= 0 {
		return e.Quantities[i].Label
	}
	labels, known := e.rowLabels[array]
	if !known {
		labels = rowLabels(e.Configs[0].Params[array])
		e.rowLabels[array] = labels
	}
	if row, err := strconv.Atoi(index); err == nil && row >= 0 && row < len(labels) {
		return labels[row]
	}
	return ""
}

// rowLabels is a column of text that tells a table's rows apart. A result does not say which one the model takes.
func rowLabels(v framework.Value) []string {
	table, _ := api.ArrayOf(v)
	for column, field := range table.Fields {
		var labels []string
		for row := 0; field.Type == param.Text && row < table.Rows(); row++ {
			labels = append(labels, table.Texts[int(table.Numbers[row*table.Columns+column])])
		}
		if len(slices.Compact(slices.Sorted(slices.Values(labels)))) == table.Rows() {
			return labels
		}
	}
	return nil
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
