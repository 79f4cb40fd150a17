// Package explore says how uncertain inputs spread each estimate, and which of them matter.
//
// It follows Saltelli's design. A row has two independent draws of all inputs, A and B, and for each input the point A with that
// input taken from B. The rows come from several scramblings of Sobol' points, which give the intervals. Every point is simulated twice,
// on independent numbers, and each square is the product of the two halves, so the simulation's noise adds nothing to a variance.
package explore

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/infer"
	"github.com/tirage-sim/tirage/framework/internal/stage"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

// mostEstimates is how many are explored. Of a model with more, the chosen one is among them.
const mostEstimates = 32

// Fit is a stage.Method.
func Fit(d *design.Design) (*stage.Step, error) {
	switch e := d.Definition; {
	case e.Uncertain == nil:
		return nil, nil
	case e.Vary != nil:
		return nil, errors.New("a search needs inputs that are certain; search first, and explore around its answer")
	case d.Sweep.Len > 1:
		return nil, errors.New("an exploration varies only what is uncertain, but there are several configurations; explore each by itself, or make them uncertain")
	case e.Tolerance != "":
		return nil, errors.New("an exploration ends with its budget; drop tolerance")
	case e.IRN:
		return nil, errors.New("an exploration chooses which runs share their numbers; drop irn")
	case e.SubjectTo != nil:
		return nil, errors.New("conditions would tie uncertain inputs to each other; drop subject-to, and give such inputs as the rows of a file")
	case e.Budget > design.MaxN:
		return nil, fmt.Errorf("the budget is %d, over the limit of 2^53", e.Budget)
	}
	inputs, err := readInputs(d)
	return &stage.Step{Start: func(ctx context.Context, driver *stage.Driver, d *design.Design, rest stage.Chain) (_ stage.Plan, err error) {
		x := &run{Design: d, driver: driver, inputs: inputs}
		x.chooseEstimates()
		if err := x.shareBudget(rest.Cost()); err != nil {
			return nil, fault.Input(err)
		}
		driver.Expect(d.Definition.Budget / uint64(max(driver.Shard.Count, 1)))
		d.Spare = 0
		x.main, err = rest.Start(ctx, driver, d)
		return x.finish, err
	}}, err
}

// run is an exploration.
type run struct {
	*design.Design
	driver    *stage.Driver
	main      stage.Plan
	inputs    []input
	estimates []int

	scramblings, rows int    // of the design; rows are those of each scrambling
	n                 uint64 // replications in each half of a point
}

func (x *run) chooseEstimates() {
	x.estimates = []int{x.Chosen}
	for _, elements := range []bool{false, true} {
		for i, e := range x.Estimates {
			if i != x.Chosen && strings.Contains(e.Name, "[") == elements && len(x.estimates) < mostEstimates {
				x.estimates = append(x.estimates, i)
			}
		}
	}
	if len(x.estimates) < len(x.Estimates) {
		x.Model.Notices.Once(notice.Input, fmt.Sprintf("Of the %d estimates only %d are explored; --estimate names one that must be among them", len(x.Estimates), mostEstimates))
	}
}

// shareBudget lets the rows and their replications grow alike. More rows explore the inputs better,
// and more replications lessen the noise, and the bias of a ratio or a quantile.
func (x *run) shareBudget(cost uint64) error {
	const leastRows, mostPoints = 4, 1 << 17
	e, least := x.Definition, x.Sampling.LeastN()/4
	for _, i := range x.estimates {
		if level := x.Estimates[i].Quantile + x.Estimates[i].Shortfall; level != 0 {
			least = max(least, uint64(20/min(level, 1-level)))
		}
	}
	e.N = least
	if e, _ = design.Sampled(e); x.N > e.Budget/2/cost {
		return fmt.Errorf("the run of the model as it is set, with n = %d, would take over half of the budget of %d; raise the budget, or leave n out", x.N, e.Budget)
	}
	// A row's points are run twice, and a few rows at a time share one more point.
	perRow, left := 2*float64(x.points())*(1+1/float64(x.points()*leastRows)), float64(e.Budget-x.N*cost)
	if x.rowsPerRun(leastRows) < leastRows {
		perRow = 2 * float64(x.points()+1)
	}
	x.scramblings = 16
	if left/perRow < 16*16*float64(e.N) {
		x.scramblings = 8
	}
	each := left / perRow / float64(x.scramblings) // rows times replications
	if each < leastRows*float64(e.N) {
		return fmt.Errorf("a budget of %d is too small to explore that; give %.0f or more", e.Budget, 2*leastRows*float64(e.N)*perRow*8)
	}
	most := min(2*math.Sqrt(each), each/float64(e.N), mostPoints/float64(x.scramblings*x.points()))
	x.rows = max(1<<(bits.Len(uint(most))-1), leastRows)
	e.N = uint64(each) / uint64(x.rows)
	for x.n = e.N; ; e.N /= 2 { // a size that the sampling takes, rounded down
		if fitted, err := design.Sampled(e); err == nil && fitted.N <= x.n {
			x.n = fitted.N
			return nil
		}
	}
}

func (x *run) finish(ctx context.Context) (api.Result, error) {
	r, err := x.main(ctx)
	if err != nil {
		return r, err
	}
	s, err := x.simulate(ctx)
	if err != nil || x.driver.Shard.Count > 0 {
		return r, fault.OfStage("the exploration", err)
	}
	r.Explored = &api.Explored{Draws: len(s.rows)*x.points() - s.refused, Each: 2 * x.n, Replications: x.driver.Spent()}
	for _, in := range x.inputs {
		r.Explored.Inputs = append(r.Explored.Inputs, in.name)
	}
	if s.refused > 0 {
		r.Skipped = &api.Skipped{Refused: s.refused, Refusal: x.firstRefusal(ctx, s)}
	}
	if r.Explored.Draws == 0 {
		return r, fault.Inputf("it refuses every draw of the uncertain inputs, such as %s", r.Skipped.Refusal)
	}
	for k, estimate := range x.estimates {
		name, a := x.Estimates[estimate].Name, x.analysis(s, k)
		if found, why := a.explore(); why != "" {
			r.Explored.Undefined = infer.With(r.Explored.Undefined, name, why)
		} else {
			r.Exploration = infer.With(r.Exploration, name, found)
			if k == 0 {
				r.Explored.Trends = a.trends()
			}
		}
	}
	return r, nil
}
