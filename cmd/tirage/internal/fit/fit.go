// Package fit fits laws to observations by maximum likelihood, ranks and tests
// them, and resamples their parameters.
package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

const (
	fewest = 5  // observations that are fitted
	few    = 30 // below which the fits are doubted
)

// Result is the fits to one sample, best first.
type Result struct {
	Format      int          `json:"format"`
	N           int          `json:"n"`
	Mean        float64      `json:"mean"`
	StdDev      float64      `json:"std_dev"`
	Fits        []*Fit       `json:"fits"`
	NotFitted   []NotFitted  `json:"not_fitted,omitempty"`
	Correlation *Correlation `json:"correlation,omitempty"`
	Warnings    []string     `json:"warnings,omitempty"`
	Bootstrap   *Rows        `json:"bootstrap,omitempty"`

	data   []float64
	sorted sample
	seed   uint64
}

// Fit is one law with its best parameters.
type Fit struct {
	Law             string             `json:"law"`
	Params          map[string]float64 `json:"params"`
	StdErrors       map[string]float64 `json:"std_errors"`
	LogLikelihood   float64            `json:"log_likelihood"`
	AIC             float64            `json:"aic"`
	AndersonDarling float64            `json:"anderson_darling"`
	P               float64            `json:"p_value"`
	Rejected        bool               `json:"rejected"`
	Go              string             `json:"go"`

	family family
	values []float64
	law    distapi.Distribution
}

// NotFitted is a law that the data rule out.
type NotFitted struct {
	Law    string `json:"law"`
	Reason string `json:"reason"`
}

// Names lists what Laws can be asked for.
func Names() []string {
	var names []string
	for _, f := range families() {
		names = append(names, f.name)
	}
	return append(names, "continuous", "discrete")
}

// Laws fits the named laws to data, or with no names all that suit them.
func Laws(ctx context.Context, data []float64, names []string, seed uint64) (*Result, error) {
	r := &Result{Format: 1, N: len(data), data: data, sorted: slices.Sorted(slices.Values(data)), seed: seed}
	if err := r.describe(); err != nil {
		return nil, fault.Input(err)
	}
	whole := !slices.ContainsFunc(data, func(x float64) bool { return !isWhole(x) })
	if len(names) == 0 && whole {
		r.add(ctx, []string{"discrete"})
		// Where a unit is small beside the spread, a density is the chance of a whole number, and the likelihoods compare.
		if r.StdDev >= 3 && !slices.ContainsFunc(r.Fits, (*Fit).passes) {
			r.add(ctx, []string{"continuous"})
		} else {
			r.warn("The data are whole numbers, so they are taken for counts. If they are rounded measurements, add --law continuous.")
		}
	} else if len(names) == 0 {
		r.add(ctx, []string{"continuous"})
	} else if names, err := known(names); err != nil {
		return nil, fault.Input(err)
	} else {
		r.add(ctx, names)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	} else if len(r.Fits) == 0 {
		return nil, fault.Inputf("%s cannot be fitted: %s", r.NotFitted[0].Law, r.NotFitted[0].Reason)
	}
	slices.SortStableFunc(r.Fits, func(a, b *Fit) int { return cmp.Compare(a.AIC, b.AIC) })
	r.judge(len(names) > 0)
	return r, nil
}

// known takes a name as package draw writes it too.
func known(given []string) (names []string, err error) {
	plain := strings.NewReplacer("-", "", "_", "", " ", "")
	for _, name := range given {
		i := slices.IndexFunc(Names(), func(known string) bool { return strings.EqualFold(plain.Replace(known), plain.Replace(name)) })
		if i < 0 {
			return nil, suggest.Unknown("law", name, Names())
		}
		names = append(names, Names()[i])
	}
	return names, nil
}

func (f *Fit) passes() bool { return !f.Rejected }

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

func (r *Result) describe() error {
	s := r.sorted
	switch {
	case len(s) < fewest:
		return fmt.Errorf("%d observations are too few to fit a law; it takes %d, and %d or more to tell laws apart", len(s), fewest, few)
	case s.least() == s.most():
		return fmt.Errorf("the data are constant: all %d observations are %s, so use that number in place of a law", len(s), parse.Format(s[0]))
	case max(-s.least(), s.most()) > 1e140 || s.most()-s.least() < 1e-140:
		return errors.New("the data are beyond 1e140, or spread over less than 1e-140; give them in another unit")
	case len(s) < few:
		r.warn("%d observations are too few to tell laws apart, and the standard errors are rough. Gather %d or more.", len(s), few)
	}
	r.Mean, r.StdDev = s.moments()
	r.StdDev *= math.Sqrt(s.n() / (s.n() - 1))
	if isSorted(r.data) {
		r.warn("The data are sorted, or only rise or fall. If that is their order in time, they are correlated and no sample of one law: " +
			"for times of arrival, fit the gaps between them.")
	} else if r.Correlation = correlation(r.data, s); r.Correlation != nil {
		r.warn("The data are correlated in the order of their rows: by %.2f at a lag of %d. Independent draws from a law will miss that, "+
			"and the standard errors and p-values, which assume independence, do not hold.", r.Correlation.Value, r.Correlation.Lag)
	}
	return nil
}

func (r *Result) add(ctx context.Context, names []string) {
	rounding := gridOf(r.sorted)
	for _, family := range families() {
		group := "continuous"
		if family.support.whole {
			group = "discrete"
		}
		named := slices.Contains(names, family.name)
		if !named && !slices.Contains(names, group) || ctx.Err() != nil {
			continue
		}
		f, err := r.fit(family, named)
		if err != nil {
			r.NotFitted = append(r.NotFitted, NotFitted{family.name, err.Error()})
			continue
		}
		// Each law starts the same random numbers, so its results do not depend on which others are fitted.
		for i, stdError := range f.stdErrors(r.sorted, newSource(r.seed)) {
			if stdError > 0 {
				f.StdErrors[family.params[i]] = stdError
			}
		}
		f.test(ctx, r.sorted, rounding, newSource(r.seed+1))
		f.Rejected = f.P <= Level
		r.Fits = append(r.Fits, f)
	}
}

func (r *Result) fit(family family, named bool) (*Fit, error) {
	s := r.sorted
	if i := slices.IndexFunc(s, func(x float64) bool { return !family.support.has(x) }); i >= 0 {
		return nil, fmt.Errorf("it needs %s, and the data have %.10g", family.support.needs, s[i])
	}
	values, limit := family.estimate(s)
	if !named && family.name == "truncated-normal" && values[0] > 2.5*values[1] { // or it would always beat that law, by a hair
		limit = "normal"
	}
	if limit != "" {
		return nil, fmt.Errorf("at its best it is the %s law", limit)
	}
	law, err := family.law(values)
	if err != nil {
		return nil, errors.New(strings.TrimPrefix(err.Error(), strings.ReplaceAll(family.name, "-", " ")+": "))
	}
	f := &Fit{Law: family.name, Params: map[string]float64{}, StdErrors: map[string]float64{}, family: family, values: values, law: law}
	f.LogLikelihood = s.n() * family.logLikelihood(values, s)
	if f.AIC = 2*float64(len(values)) - 2*f.LogLikelihood; f.AIC-f.AIC != 0 {
		return nil, errors.New("an observation is all but impossible under it")
	}
	// Data far from 0 need more digits, to keep their spread.
	digits := 5 + int(math.Log10(1+math.Abs(r.Mean)/r.StdDev))
	arguments := []any{"s.X"}
	for i, x := range values {
		f.Params[family.params[i]] = x
		places := digits
		if family.params[i] == "prob" && x < 1 {
			places -= int(math.Log10(1 - x))
		}
		if !family.support.whole || !isWhole(x) {
			x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', places, 64), 64)
		}
		arguments = append(arguments, parse.Format(x))
	}
	f.Go = fmt.Sprintf(family.code, arguments...)
	return f, nil
}

func (r *Result) judge(chosen bool) {
	best, passing := r.Fits[0], slices.IndexFunc(r.Fits, (*Fit).passes)
	switch {
	case passing < 0 && chosen:
		r.warn("No law fits, of those that --law names: the test rejects each. Leave --law out to try the others.")
	case passing < 0:
		r.warn("No law fits: the test rejects each. See with --plot whether the misfit matters, since many observations show up a small one. " +
			"If it does, draw from the data themselves with draw.Empirical.")
	case passing > 0:
		r.warn("The test rejects %s, though it ranks first. The best law that passes is %s.", best.Law, r.Fits[passing].Law)
	}
	if r.StdDev < 3 && slices.ContainsFunc(r.Fits, func(f *Fit) bool { return f.family.support.whole != best.family.support.whole }) {
		r.warn("The likelihoods of discrete and continuous laws do not compare for these data, so the ranks across the two kinds mean nothing.")
	}
	if variance := best.law.Variance(); variance-variance != 0 {
		r.warn("The fitted %s law has no finite variance, so the intervals of a simulation that draws from it may not hold.", best.Law)
	}
}
