package explore

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/compute/laws"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/notice"
)

// mostInputs keeps all the points of one row in one group of configurations.
const mostInputs = tally.GroupSize - 3

// input is one source of uncertainty. It sets one number, or those that a file's rows give together.
type input struct {
	name    string
	numbers []sweep.Number
	at      func(u float64) []float64
}

// readInputs reads Uncertain, and makes it identify its files by their content.
func readInputs(d *design.Design) (all []input, err error) {
	var taken []string
	for i, text := range d.Definition.Uncertain {
		var some []input
		if datafile.IsReference(text) {
			some, d.Definition.Uncertain[i], err = fromFile(d, text)
		} else if some, err = fromLaw(d.Sweep, text); err != nil {
			err = fmt.Errorf("uncertain %.100q: %w", text, err)
		}
		if err != nil {
			return nil, err
		}
		for _, in := range some {
			for _, n := range in.numbers {
				if slices.Contains(taken, n.Name) {
					return nil, fmt.Errorf("%s is uncertain twice; give it one law", n.Name)
				}
				taken = append(taken, n.Name)
			}
		}
		all = append(all, some...)
		if len(all) > mostInputs {
			return nil, fmt.Errorf("there are over %d uncertain inputs; name single elements, or draw them together as the rows of a file", mostInputs)
		}
	}
	return all, nil
}

func fromFile(d *design.Design, reference string) (_ []input, pinned string, err error) {
	t, err := datafile.Open(reference, append(d.Model.Parameters.Names(), "name")...)
	if err != nil {
		return nil, "", fmt.Errorf("uncertain: %w", err)
	}
	rows, err := d.Sweep.ReadScenarios(t)
	if err != nil {
		return nil, "", fmt.Errorf("uncertain: %w", err)
	}
	for _, line := range t.Notices {
		d.Model.Notices.Once(notice.Input, line)
	}
	in := input{name: strings.Join(rows.Columns, ","), at: func(u float64) []float64 { return pick(rows.Values, u) }}
	for _, name := range rows.Columns {
		numbers, _ := d.Sweep.Numbers(name) // it has been read
		in.numbers = append(in.numbers, numbers...)
	}
	slices.SortFunc(rows.Values, slices.Compare) // so that evenly spread draws are evenly spread in the first column
	return []input{in}, t.Pinned, nil
}

func pick[T any](all []T, u float64) T { return all[int(u*float64(len(all)))] }

// fromLaw gives each element of a vector or a matrix a draw of its own.
func fromLaw(fixed sweep.Sweep, text string) (all []input, err error) {
	name, law, err := parse.Setting(text)
	if err != nil {
		return nil, errors.New("write it like rate=uniform(0.9,1.1), or as @FILE")
	}
	numbers, err := fixed.Numbers(name)
	if err != nil {
		return nil, err
	}
	quantile, err := readLaw(numbers[0], law)
	for _, n := range numbers {
		all = append(all, input{n.Name, []sweep.Number{n}, func(u float64) []float64 { return []float64{quantile(u)} }})
	}
	return all, err
}

// readLaw reads LAW(A,B), or values that are equally likely: a list, or choice(...) around one.
func readLaw(n sweep.Number, text string) (quantile func(float64) float64, err error) {
	name, rest, called := strings.Cut(strings.TrimSpace(text), "(")
	list, closed := strings.CutSuffix(rest, ")")
	switch {
	case called && !closed:
		return nil, errors.New("it lacks the closing )")
	case !called && !n.Whole() && strings.Contains(text, "..") && !strings.Contains(text, ":"):
		return nil, fmt.Errorf("for any real number in that range, write uniform(%s)", strings.Replace(text, "..", ",", 1))
	case !called:
		return equallyLikely(n, text)
	case datafile.SameName(name, "choice"):
		return equallyLikely(n, list)
	case len(n.Names()) > 0:
		return nil, fmt.Errorf("%s is a choice; list its values, as in %[1]s=%s", n.Name, strings.Join(n.Names(), ","))
	}
	var args []float64
	for item := range strings.SplitSeq(list, ",") {
		x, err := parse.Number(item)
		if infinite, _ := strconv.ParseFloat(strings.TrimSpace(item), 64); err != nil && math.IsInf(infinite, 0) {
			x = infinite
		} else if err != nil {
			return nil, err
		}
		args = append(args, x)
	}
	if quantile, err = named(name, args); err != nil {
		return nil, err
	}
	for _, u := range []float64{0.137, 0.523, 0.871} {
		if x := quantile(u); n.Whole() && x != math.Trunc(x) {
			return nil, fmt.Errorf("%s is an integer; give it a law of whole numbers, such as int(1,4) or poisson(3)", n.Name)
		}
	}
	return quantile, nil
}

func equallyLikely(n sweep.Number, list string) (func(float64) float64, error) {
	values, err := n.Parse(list, sweep.MaxConfigs)
	if err == nil && len(values) < 2 {
		err = errors.New("it has only one value; give a law such as uniform(0.9,1.1), or fix it with -p")
	}
	return func(u float64) float64 { return pick(values, u) }, err
}

// named takes the arguments in the order of package draw.
func named(name string, args []float64) (func(float64) float64, error) {
	if datafile.SameName(name, "int") {
		if len(args) != 2 || !(args[0] < args[1] && args[1]-args[0] < 1<<32) || args[0] != math.Trunc(args[0]) || args[1] != math.Trunc(args[1]) {
			return nil, errors.New("int takes two whole numbers, the least and the greatest")
		}
		return func(u float64) float64 { return args[0] + math.Floor(u*(args[1]-args[0]+1)) }, nil
	}
	known := []string{"int", "choice"}
	for _, f := range laws.Families() {
		if len(f.Parameters) > 1 && f.Parameters[0].List { // it has no twin in package draw
			continue
		}
		known = append(known, f.Name)
		if !datafile.SameName(name, f.Name) {
			continue
		}
		given := map[string][]float64{}
		var names []string
		for i, p := range f.Parameters {
			names, given[p.Name] = append(names, p.Name), args[min(i, len(args)):min(i+1, len(args))]
		}
		if f.Parameters[0].List {
			given[names[0]] = args
		} else if len(args) != len(names) {
			return nil, fmt.Errorf("write it as %s(%s)", f.Name, strings.Join(names, ","))
		}
		law, err := laws.New(f.Name, given)
		return func(u float64) float64 { return law.Quantile(u) }, err
	}
	return nil, suggest.Unknown("law", strings.TrimSpace(name), known)
}
