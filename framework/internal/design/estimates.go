package design

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

const (
	maxEstimates   = 1 << 16
	maxFigures     = 16_000_000 // estimates of all configurations together
	MaxSketchBytes = 5 << 30    // of all of an experiment's sketches, with room for the largest array
)

var sketchedName = lazy.Regexp(`^(.+)_(q|es)(0\.\d+)$`)

func findEstimate(all []*wire.Estimate, name string) (int, error) {
	names := (&wire.Declaration{Estimates: all}).EstimateNames()
	if i := slices.Index(names, name); i >= 0 {
		return i, nil
	}
	if m := sketchedName().FindStringSubmatch(name); m != nil {
		flag := map[string]string{"q": "quantile", "es": "shortfall"}[m[2]]
		return 0, fmt.Errorf("there is no estimate %.100s; add it with --%s %.70s=%.30s", name, flag, m[1], m[3])
	}
	if first := wire.Indexed(name, 0); slices.Contains(names, first) {
		return 0, fmt.Errorf("the estimate %s is an array; name one element, as in %s", name, first)
	}
	return 0, suggest.Unknown("estimate", name, wire.Abridge(names))
}

// estimates are the model's, then those that the experiment adds.
func estimates(e api.Experiment, model *wire.Declaration) ([]*wire.Estimate, error) {
	all, known := slices.Clone(model.Estimates), map[string]*wire.Estimate{}
	for _, declared := range all {
		known[declared.Name] = declared
	}
	tallies := model.TalliesByName()
	for kind, asked := range [][]api.Levels{e.Quantiles, e.Shortfalls} {
		flag := []string{"quantile", "shortfall"}[kind]
		for _, a := range asked {
			outputs, err := outputsOf(a, model)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", flag, err)
			}
			for _, level := range a.Levels {
				for _, output := range outputs {
					added := sketchedEstimate(output, level, flag == "shortfall")
					if t := tallies[output]; t != nil {
						added.Tally, added.Outputs = t.Name, []string{t.Sum}
					}
					switch twin := known[added.Name]; {
					case twin == nil:
						all, known[added.Name] = append(all, added), added
					case !twin.OfTail():
						return nil, fmt.Errorf("%s: the model has an estimate %s of its own", flag, added.Name)
					}
				}
				if len(all) > maxEstimates {
					return nil, fmt.Errorf("there are over %d estimates; ask for fewer levels, or for single elements", maxEstimates)
				}
			}
		}
	}
	return all, nil
}

func sketchedEstimate(output string, level float64, shortfall bool) *wire.Estimate {
	text := strconv.FormatFloat(level, 'f', -1, 64)
	base, _, _ := wire.SplitIndex(output)
	if shortfall {
		return &wire.Estimate{
			Name: output + "_es" + text, Doc: fmt.Sprintf("mean of the highest %.6g%% of %s", 100*(1-level), base), Outputs: []string{output}, Shortfall: level,
		}
	}
	return &wire.Estimate{Name: output + "_q" + text, Doc: "the " + text + " quantile of " + base, Outputs: []string{output}, Quantile: level}
}

// outputsOf checks the request, and lists the outputs or tallies that it is about.
func outputsOf(l api.Levels, model *wire.Declaration) (outputs []string, err error) {
	if len(l.Levels) == 0 {
		return nil, fmt.Errorf("%.70s has no level; give one such as 0.99", l.Output)
	}
	if i := slices.IndexFunc(l.Levels, notALevel); i >= 0 {
		return nil, fmt.Errorf("the level %v must lie between 0 and 1, as 0.99 does", l.Levels[i])
	}
	names := slices.Concat(model.TallyNames(), model.OwnOutputs())
	for _, name := range names {
		if base, _, _ := wire.SplitIndex(name); name == l.Output || base == l.Output {
			outputs = append(outputs, name)
		}
	}
	if outputs == nil {
		return nil, suggest.Unknown("output", l.Output, wire.Abridge(names))
	}
	return outputs, nil
}

// notALevel also refuses those so near 0 that no n could estimate them.
func notALevel(x float64) bool { return !(x >= 1.0/MaxN && x < 1) }

// cloneLevels keeps a result apart from the caller's slices.
func cloneLevels(all []api.Levels) (clones []api.Levels) {
	for _, l := range all {
		clones = append(clones, api.Levels{Output: l.Output, Levels: slices.Clone(l.Levels)})
	}
	return clones
}
