package fit

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// MostRows is the limit of a bootstrap.
const MostRows = 100_000

// Rows are parameters of the best law that the data might as well have given.
type Rows struct {
	Names []string    `json:"names"`
	Rows  [][]float64 `json:"rows"`
}

// WriteCSV writes the rows under their names.
func (b *Rows) WriteCSV(w io.Writer) error {
	records := [][]string{b.Names}
	for _, row := range b.Rows {
		var cells []string
		for _, x := range row {
			cells = append(cells, parse.Format(x))
		}
		records = append(records, cells)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// Resample sets Bootstrap. Each of names is a column's name, for the law's parameters in their order, or OURS=THEIRS.
func (r *Result) Resample(ctx context.Context, rows int, names []string) error {
	best, random := r.Fits[0], newSource(r.seed+2)
	columns, titles, err := best.columns(names)
	if err != nil {
		return fault.Inputf("--names: %w", err)
	}
	b, failures := &Rows{Names: titles}, 0
	for len(b.Rows) < rows {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if row := r.refit(columns, random); row != nil {
			b.Rows = append(b.Rows, row)
		} else if failures++; failures > rows+100 {
			return fault.Inputf("most resamples of the data give no %s law with a finite %s; choose another with --law", best.Law, strings.Join(titles, " and "))
		}
	}
	if failures > rows/100 {
		r.warn("%d resamples gave no %s law with finite values, and were drawn again. The rows understate the uncertainty.", failures, best.Law)
	}
	if block := r.Correlation.block(r.N); block > 1 && best.family.edges == nil {
		r.warn("The bootstrap keeps runs of %d observations together, to allow for the correlation.", block)
	}
	r.Bootstrap = b
	return nil
}

// refit gives one row, or nil. Resampled data never pass their own ends, so a law that
// ends at an observation is simulated instead, and the error of that end is turned outward.
func (r *Result) refit(columns []int, random *source) (row []float64) {
	best := r.Fits[0]
	var s sample
	if best.family.edges != nil {
		s = best.simulate(r.N, grid{}, random)
	} else {
		for block := r.Correlation.block(r.N); len(s) < r.N; {
			start := random.IntN(r.N)
			for i := range min(block, r.N-len(s)) {
				s = append(s, r.data[(start+i)%r.N])
			}
		}
		slices.Sort(s)
	}
	if s.least() == s.most() {
		return nil
	}
	p, _ := best.family.estimate(s)
	for _, i := range best.family.edges {
		p[i] = 2*best.values[i] - p[i]
	}
	law, err := best.family.law(p)
	if err != nil {
		return nil
	}
	p = append(p, law.Mean(), law.StdDev())
	for _, column := range columns {
		if p[column]-p[column] != 0 {
			return nil
		}
		row = append(row, p[column])
	}
	return row
}

// columns index the law's parameters, then its mean and its standard deviation. All the
// parameters are written, lest one be forgotten, unless the law is described by those two.
func (f *Fit) columns(names []string) (columns []int, titles []string, err error) {
	ours, k := slices.Concat(f.family.params, []string{"mean", "sd"}), len(f.values)
	theirs := make([]string, len(ours))
	for i, name := range names {
		from, to, renamed := strings.Cut(name, "=")
		if renamed {
			i = slices.Index(ours, strings.TrimSpace(from))
		} else if to = from; len(names) != k {
			return nil, nil, fmt.Errorf("the %s law has %s; give a name for each, or pairs such as %s=NAME", f.Law, strings.Join(ours[:k], ", "), ours[0])
		}
		if i < 0 {
			return nil, nil, fmt.Errorf("for the %s law: %w", f.Law, suggest.Unknown("parameter", from, ours))
		} else if to = strings.TrimSpace(to); to == "" || theirs[i] != "" || strings.ContainsAny(to[:1], "=+-@") {
			return nil, nil, fmt.Errorf("give %s one name, that of a model's parameter", ours[i])
		}
		theirs[i] = to
	}
	for i, title := range theirs {
		if title == "" && i < k && theirs[k]+theirs[k+1] == "" {
			title = ours[i]
		}
		if slices.Contains(titles, title) {
			return nil, nil, errors.New("two columns would be named " + title)
		} else if title != "" {
			columns, titles = append(columns, i), append(titles, title)
		}
	}
	return columns, titles, nil
}
