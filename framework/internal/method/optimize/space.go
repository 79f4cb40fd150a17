package optimize

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/search/condition"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/datafile"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// space is Vary, checked against the model.
type space struct {
	search.Space
	numbers []sweep.Number // of each dimension
	names   []string

	start, usual []float64 // the given point, if any, and the parameters' own values
}

func check(d *design.Design) error {
	e, fixed := d.Definition, d.Sweep
	switch {
	case e.Maximize+e.Minimize == "" && e.Match == nil:
		return errors.New("a search needs a goal; give --maximize or --minimize ESTIMATE, or --match")
	case fixed.Len > 1:
		return fmt.Errorf("in a search -p fixes a parameter, but %s has several values; give them to --vary", fixed.Swept()[0])
	case d.Options.Sharded:
		return errors.New("a search cannot be sharded, since each stage depends on the one before; run it whole, with --checkpoint if it is long")
	case e.IRN:
		return errors.New("a search compares configurations on common random numbers; drop irn")
	case e.Baseline != "":
		return errors.New("the baseline of a search is its own first choice; drop baseline")
	case e.Budget > design.MaxN:
		return fmt.Errorf("the budget is %d, over the limit of 2^53", e.Budget)
	}
	return nil
}

func newSpace(vary []api.Param, fixed sweep.Sweep, conditions []design.Condition) (*space, error) {
	s := new(space)
	var dimensions []search.Dimension
	for _, v := range vary {
		numbers, err := fixed.Numbers(v.Name)
		if err != nil {
			return nil, fmt.Errorf("vary: %w", err)
		}
		if count := len(dimensions) + len(numbers); count > search.MaxSloped {
			return nil, fmt.Errorf("with %s the search has %d dimensions, over the limit of %d with an adjoint and %d without; vary single elements",
				v.Name, count, search.MaxSloped, search.MaxDimensions)
		}
		d, err := dimension(numbers[0], v.Values)
		if err != nil {
			return nil, fmt.Errorf("vary: %w", err)
		}
		for _, n := range numbers {
			if slices.Contains(s.names, n.Name) {
				return nil, fmt.Errorf("%s is varied twice; give it one range", n.Name)
			}
			dimensions, s.numbers, s.names = append(dimensions, d), append(s.numbers, n), append(s.names, n.Name)
		}
	}
	var linear []condition.Linear
	for _, c := range conditions {
		if c.Numbers != nil {
			linear = append(linear, s.linear(c))
		}
	}
	s.Space = search.NewSpace(dimensions, linear)
	for i, d := range s.Dimensions {
		s.usual = append(s.usual, s.numbers[i].Value(0))
		if !d.Has(s.usual[i]) {
			s.usual[i] = d.Middle()
		}
	}
	return s, nil
}

// first is the start, or else the usual point.
func (s *space) first() []float64 {
	if s.start != nil {
		return s.start
	}
	return s.usual
}

// readStart takes the usual value for each number that it is not given, and pins the data of a file.
func (s *space) readStart(start []api.Param, fixed sweep.Sweep) error {
	given := map[string]bool{}
	for k, p := range start {
		numbers, err := fixed.Numbers(p.Name)
		if err != nil {
			return err
		}
		var values []float64
		if len(numbers[0].Names()) > 0 {
			values, err = numbers[0].Parse(p.Values, sweep.MaxConfigs)
		} else {
			var data datafile.Data
			data, err = design.Numbers(p)
			values, start[k].Values = data.Numbers, data.Pinned
		}
		if err != nil {
			return err
		} else if len(values) != 1 && len(values) != len(numbers) {
			return fmt.Errorf("%s has %d numbers, but %d are given; give one for each", p.Name, len(numbers), len(values))
		}
		if s.start == nil {
			s.start = slices.Clone(s.usual)
		}
		for j, n := range numbers {
			switch i, x := slices.Index(s.names, n.Name), values[j%len(values)]; {
			case i < 0:
				return fmt.Errorf("%s is not varied; give it to --vary, or fix it with -p", n.Name)
			case given[n.Name]:
				return fmt.Errorf("%s is given twice; give it one value", n.Name)
			case !s.Dimensions[i].Has(x):
				return fmt.Errorf("%s=%v is not among the values of --vary; change the one or the other", n.Name, x)
			default:
				s.start[i], given[n.Name] = x, true
			}
		}
	}
	return nil
}

// dimension reads LOW..HIGH as an interval, and anything else as the values of a sweep.
func dimension(n sweep.Number, text string) (search.Dimension, error) {
	from, to, isRange := strings.Cut(text, "..")
	if !isRange || strings.ContainsAny(text, ",:") || len(n.Names()) > 0 {
		values, err := n.Parse(text, sweep.MaxConfigs)
		slices.Sort(values)
		if err != nil {
			return search.Dimension{}, err
		}
		if values = slices.Compact(values); len(values) < 2 {
			return search.Dimension{}, fmt.Errorf("%s has only one value; give LOW..HIGH, or fix it with -p", n.Name)
		}
		return search.Dimension{Low: values[0], High: values[len(values)-1], Values: values}, nil
	}
	low, lowErr := parse.Number(from)
	high, highErr := parse.Number(to)
	switch err := cmp.Or(lowErr, highErr); {
	case err != nil:
		return search.Dimension{}, fmt.Errorf("%s: %w", n.Name, err)
	case low >= high:
		return search.Dimension{}, fmt.Errorf("%s=%.50s is no interval; give LOW..HIGH with LOW below HIGH, or fix it with -p", n.Name, text)
	case max(-low, high) > 1e150:
		return search.Dimension{}, fmt.Errorf("%s=%.50s goes past the limit of 1e150; rescale it", n.Name, text)
	}
	return search.Dimension{Low: low, High: high, Whole: n.Whole()}, n.Check(low, high)
}

// linear moves the numbers that stay fixed into the limit.
func (s *space) linear(c design.Condition) condition.Linear {
	l := condition.Linear{Coefficients: make([]float64, len(s.names)), Relation: c.Relation, Limit: c.Limit}
	for k, n := range c.Numbers {
		if i := slices.Index(s.names, n.Name); i >= 0 {
			l.Coefficients[i] += c.Coefficients[k]
		} else {
			l.Limit -= float64(c.Coefficients[k] * n.Value(0))
		}
	}
	return l
}

// label is as sweep.Sweep.Label, without its " with ".
func (s *space) label(point []float64) string {
	parts := make([]string, len(point))
	for i, n := range s.numbers {
		parts[i] = n.Name + "=" + n.Format(point[i])
	}
	return strings.Join(parts, ", ")
}

// onBound names the numbers that lie at an end of their range, beyond which the model has more values.
func (s *space) onBound(point []float64) (names []string) {
	for i, d := range s.Dimensions {
		low, high := d.OnBound(point[i])
		least, most := s.numbers[i].Bounds()
		if len(s.numbers[i].Names()) == 0 && (low && d.Low > least || high && d.High < most) {
			names = append(names, s.names[i])
		}
	}
	return names
}
