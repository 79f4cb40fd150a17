package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
)

const mostValues = 12 // of a swept parameter, that are listed

// parameter is a line of the list of all parameters.
type parameter struct {
	Name, Values string
	Swept        bool
}

// parameters has the swept ones, and then the others by name.
func (e *experiment) parameters() (all []parameter) {
	for _, name := range e.Swept {
		values := render.Values(e.Result, name)
		var texts []string
		for i, v := range values {
			if len(values) <= mostValues || i < 3 || i == len(values)-1 {
				texts = append(texts, v.String())
			} else if i == 3 {
				texts = append(texts, "…")
			}
		}
		all = append(all, parameter{e.measured(name), fmt.Sprintf("%s (%s)", strings.Join(texts, ", "), countOf(values)), true})
	}
	fixed := e.Configs[0].Params
	for _, name := range slices.Sorted(maps.Keys(fixed)) {
		text := fixed[name].String()
		ofIt := func(number string) bool { return number == name || strings.HasPrefix(number, name+"[") }
		if len(e.Configs) > 1 && slices.ContainsFunc(slices.Concat(e.Swept, e.OfScenarios), ofIt) {
			text += " in #0" // it varies, or some of its elements do
		}
		if !slices.Contains(e.Swept, name) {
			all = append(all, parameter{e.measured(name), text, false})
		}
	}
	return all
}

func countOf(values []framework.Value) string {
	if len(values) == 1 {
		return "1 value"
	}
	return render.Count(len(values)) + " values"
}
