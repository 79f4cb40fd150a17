package render

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

// scenarioParameter stands for all that a scenario sets.
const scenarioParameter = "scenario"

// ByScenario is a result as people should see it. Its scenarios are like the choices of one swept parameter,
// so that tables, labels and plots all give their names.
func ByScenario(r *framework.Result) *framework.Result {
	if r.OfScenarios == nil || len(r.Configs) == 0 {
		return r
	}
	named, parameter := *r, scenarioParameter
	for _, taken := r.Configs[0].Params[parameter]; taken; _, taken = r.Configs[0].Params[parameter] {
		parameter += "_"
	}
	named.Swept = append(slices.DeleteFunc(slices.Clone(r.Swept), func(name string) bool { return slices.Contains(r.OfScenarios, name) }), parameter)
	named.Configs = slices.Clone(r.Configs)
	unnamed := map[string]int{}
	for i, c := range r.Configs {
		named.Configs[i].Params = maps.Clone(c.Params)
		var settings []string
		for _, name := range r.OfScenarios {
			settings = append(settings, name+"="+c.Params[name].String())
		}
		label := strings.Join(settings, " ")
		if len(label) > 40 && c.Name == "" {
			unnamed[label] = cmp.Or(unnamed[label], len(unnamed)+1)
			label = fmt.Sprint("unnamed ", unnamed[label])
		}
		named.Configs[i].Params[parameter] = framework.Value{Choice: cmp.Or(c.Name, label)}
	}
	return &named
}
