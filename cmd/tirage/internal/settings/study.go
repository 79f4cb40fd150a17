package settings

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/input/tomlfile"
)

// Study is a study as the user wrote it.
type Study struct {
	framework.Study
	Path        string // of its file, if it has one
	RandomSeeds []int  // the experiments whose seeds were picked

	places []map[string]tomlfile.Value // of each experiment ("") and its parameters
}

// Single is the study of one experiment.
func Single(d Draft) *Study {
	s := new(Study)
	s.add(d)
	return s
}

func (s *Study) add(d Draft) {
	if d.RandomSeed {
		s.RandomSeeds = append(s.RandomSeeds, len(s.Experiments))
	}
	s.Experiments = append(s.Experiments, d.Experiment)
}

// LoadStudy reads a study file. Its experiments start from the given tuning.
func LoadStudy(path string, tuning framework.Tuning) (*Study, error) {
	top, err := tomlfile.Load(path)
	if err != nil {
		return nil, err
	}
	s := &Study{Path: path}
	err = top.ReadOr(tomlfile.Fields{
		"streams": func(v tomlfile.Value) error {
			text, _ := v.Text()
			s.Independent = strings.EqualFold(text, "independent")
			if !s.Independent && !strings.EqualFold(text, "common") {
				return suggest.Unknown("streams", text, []string{"common", "independent"})
			}
			return nil
		},
		"experiment": func(list tomlfile.Value) error {
			return list.Elements(func(v tomlfile.Value) error { return s.read(v, tuning) })
		},
	}, func(string) string {
		return "settings go under [[experiment]], and parameters under [experiment.params]"
	})
	if err == nil && len(s.Experiments) == 0 {
		err = top.Locate(errors.New("it has no experiment; start each with a line [[experiment]]"))
	}
	for _, e := range s.Experiments {
		if i, bad := strconv.Atoi(e.Name); err == nil && bad == nil && i >= 0 && i < len(s.Experiments) && s.Experiments[i].Name == "" {
			err = s.places[i][""].Locate(fmt.Errorf("this experiment goes by its index, %d, which is another's name; give it a name", i))
		}
	}
	return s, err
}

func (s *Study) read(table tomlfile.Value, tuning framework.Tuning) error {
	d := Draft{Experiment: framework.Experiment{Tuning: tuning}, folder: filepath.Dir(s.Path)}
	places := map[string]tomlfile.Value{"": table}
	fields := tomlfile.Fields{
		"name":  tomlfile.String(&d.Name),
		"model": tomlfile.String(&d.Model),
		"params": func(params tomlfile.Value) error {
			return params.Entries(func(v tomlfile.Value) error {
				text, err := v.Setting(filepath.Dir(s.Path))
				d.Params, places[v.Key] = append(d.Params, framework.Param{Name: v.Key, Values: text}), v
				return err
			})
		},
	}
	for _, setting := range All() {
		fields[setting.Name] = func(v tomlfile.Value) error {
			text, err := v.Text()
			if err != nil {
				return err
			}
			if err := setting.Set(&d, text); err != nil {
				return fmt.Errorf("%s: %w", setting.Name, err)
			}
			return nil
		}
	}
	if err := table.ReadOr(fields, placeOfKey); err != nil {
		return err
	}
	if d.Model == "" {
		return errors.New(`the experiment names no model; add a line such as model = "NAME"`)
	}
	if d.Name != "" && slices.ContainsFunc(s.Experiments, func(e framework.Experiment) bool { return e.Name == d.Name }) {
		return fmt.Errorf("two experiments are named %q; rename one", d.Name)
	}
	for _, list := range [][]framework.Param{d.Match, d.Start} {
		for i, p := range list {
			list[i].Values = datafile.Beside(filepath.Dir(s.Path), p.Values)
		}
	}
	s.add(d)
	s.places = append(s.places, places)
	return nil
}

func placeOfKey(key string) string {
	if slices.Contains([]string{"device", "threads", "registry", "out", "report", "samples", "checkpoint", "shard"}, key) {
		return "give --" + key + " on the command line"
	}
	return "a model's parameters go under [experiment.params]"
}

// PinData makes the study's data files be found from any folder, and refused if their numbers change.
func (s *Study) PinData() {
	for k, e := range s.Experiments {
		for _, list := range [][]framework.Param{e.Params, e.Match, e.Start} {
			for i, p := range list {
				list[i].Values = datafile.Pin(p.Values)
			}
		}
		for i, input := range e.Uncertain {
			e.Uncertain[i] = datafile.Pin(input)
		}
		s.Experiments[k].Scenarios = datafile.Pin(e.Scenarios)
	}
}

// Locate adds to an experiment's bad input the line of the study file that it comes from.
func (s *Study) Locate(experiment int, err error) error {
	if s.places == nil || !errors.Is(err, fault.ErrBadInput) {
		return err
	}
	param, _ := errors.AsType[fault.Param](err)
	place, ok := s.places[experiment][param.Name]
	if !ok {
		place = s.places[experiment][""]
	}
	if slices.ContainsFunc(All(), func(s Setting) bool { return s.Name == param.Name }) {
		err = fmt.Errorf("%w; if it is the experiment's own %s, move it above [experiment.params]", err, param.Name)
	}
	return place.Locate(err)
}
