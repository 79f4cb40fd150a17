package framework

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Search tells how a search went. The result's Configs are its finalists, in its order of
// preference, with estimates from replications that had no part in finding them.
type Search struct {
	// Method is "race" if every configuration of a finite space was simulated, and else "evolution".
	Method       string `json:"method"`
	Replications uint64 `json:"replications"` // spent in all, with those of the finalists
	Tried        int    `json:"tried"`        // configurations simulated; an evolution may count one twice
	FinalN       uint64 `json:"final_n"`      // replications planned for each finalist

	// Guaranteed means that Selection.Set holds the best of the whole space with the experiment's
	// confidence. It takes a race that has SetAside nothing for want of budget. Otherwise that
	// set speaks only of the finalists, and a better configuration may exist.
	Guaranteed bool `json:"guaranteed"`
	SetAside   int  `json:"set_aside,omitempty"`

	OnBound  []string  `json:"on_bound,omitempty"` // where the answer lies at an end of its range
	Progress []Point   `json:"progress"`           // the leader's objective by the replications spent; these are biased in its favour
	Around   []Profile `json:"around,omitempty"`
}

// Profile is the objective along one parameter or element through a search's answer.
type Profile struct {
	Name        string     `json:"name"`
	Values      []Value    `json:"values"`
	Differences []Estimate `json:"differences"`       // from the answer, at each value
	Outside     []bool     `json:"outside,omitempty"` // an estimate is past its bound there
}

const (
	defaultBudget = 10_000_000

	// leastSamples leaves search.LeastBudget when the finalists and the profiles have had their largest shares.
	leastSamples = 400
)

// searchRun is a job's search. It has three parts: the search proper, the run of
// its finalists, and the profiles around the answer.
type searchRun struct {
	*job
	space *searchSpace

	leastN          uint64 // of any sample
	final, profiles uint64 // the shares of the budget that are kept for them
	finalistCost    uint64 // replications for each of a finalist's own, with its sensitivities
	givenN          uint64 // of each finalist, if not the search's to choose

	end    uint64       // of the streams that are free; stages take theirs from the top, and the finalists the experiment's own
	runner tally.Runner // one for all stages, which keeps the pace that it has learnt
	next   int          // in the journal
	probed bool         // the model has been compared with the journal's

	mu      sync.Mutex
	journal savedSearch
	current *job // the stage under way
	last    *job // the run of the finalists
	used    uint64
	steps   []Point
	leader  string
}

func newSearchRun(j *job, options designOptions) (*searchRun, error) {
	d := j.design
	e := &d.definition
	s := &searchRun{
		job: j, space: d.space, leastN: 32, final: e.Budget / 8, profiles: e.Budget / 32, finalistCost: 1 + 3*uint64(len(d.moved)),
		end: e.Generator.Streams(), runner: tally.Runner{BatchSize: e.Tuning.BatchSize},
	}
	if options.endStream != 0 {
		s.end = options.endStream
	}
	if d.Points.Sobol() { // with a vector of points for each scrambling, all stages have one kernel
		s.leastN = 16 * d.Points.Scramblings
	}
	if j.given.N == 0 {
		e.N, d.roundedFrom = 0, 0
	}
	s.givenN = e.N
	if least := max(leastSamples, 10*s.finalistCost) * s.leastN; e.Budget < least {
		return nil, fmt.Errorf("a budget of %d is too small for a search; give %d or more", e.Budget, least)
	} else if s.givenN > e.Budget/4/s.finalistCost {
		return nil, fmt.Errorf("two finalists with n = %d would take over half of the budget of %d; raise the budget, or leave n out", e.N, e.Budget)
	} else if s.givenN > 0 {
		s.final = min(e.Budget/2/s.finalistCost/s.givenN, search.MostFinalists) * s.finalistCost * s.givenN
	}
	return s, nil
}

// finalN is the replications of each of so many finalists.
func (s *searchRun) finalN(finalists int) uint64 {
	if s.givenN > 0 {
		return s.givenN
	}
	return search.Fit(s.leastN, s.final/s.finalistCost/uint64(finalists))
}

func (s *searchRun) problem(ctx context.Context, budget uint64) search.Problem {
	return search.Problem{
		Space: s.space.Space, Evaluator: evaluator{ctx, s}, Bounded: s.design.bounds != nil, Budget: budget, LeastN: s.leastN,
		FinalN: s.finalN(2), Finalists: int(min(s.final/s.finalistCost/s.finalN(search.MostFinalists), search.MostFinalists)),
		Risk: (1 - s.design.Confidence) / 2, Report: s.note,
	}
}

func (s *searchRun) run(ctx context.Context, samples func(int, uint64, []float64) error) error {
	var outcome search.Outcome
	var last *job
	err := s.step(ctx, func(ctx context.Context) (err error) {
		if outcome, err = s.find(ctx); err == nil {
			last, err = s.prepareFinalists(ctx, outcome)
		}
		return err
	})
	if last != nil && last.placement.Backend != nil {
		defer last.placement.Close()
	}
	if err != nil {
		return err
	}
	last.spent = s.spent
	err = last.run(ctx, samples)
	if s.spent = last.spent; err != nil {
		return ofStage("the run of the finalists", err)
	}
	r := last.result
	r.Search = &Search{
		Method: "evolution", Tried: outcome.Tried, FinalN: r.PlannedN, SetAside: outcome.SetAside, Progress: append([]Point{}, s.steps...),
		Guaranteed: outcome.Exhaustive && outcome.SetAside == 0 && r.Selection != nil,
	}
	if r.Swept, r.PlannedN, r.RoundedFrom = s.space.names, s.givenN, s.design.roundedFrom; outcome.Exhaustive {
		r.Search.Method = "race"
	} else {
		r.Search.SetAside = 0 // nothing was to be guaranteed
	}
	if r.Selection != nil {
		answer := outcome.Finalists[r.Selection.Best]
		r.Search.OnBound = s.space.onBound(answer)
		if err := s.step(ctx, func(ctx context.Context) (err error) {
			r.Search.Around, err = s.around(ctx, answer)
			return err
		}); err != nil {
			return err
		}
	}
	done, _ := last.progress()
	r.Search.Replications, r.Seconds = s.used+uint64(done), s.spent.Seconds()
	s.result = r
	return nil
}

func (s *searchRun) step(ctx context.Context, step func(context.Context) error) error {
	return s.timed(ctx, func() time.Duration { return 0 }, func(ctx context.Context) error { return ofModel(s.given.Model, step(ctx)) })
}

// find runs the search proper, whose own random numbers come from the last stream.
func (s *searchRun) find(ctx context.Context) (search.Outcome, error) {
	s.end--
	origin := s.design.Layout.Origin
	stream := origin.Generator().Jump(int64(s.end), 0).Apply(origin).Stream()
	p := s.problem(ctx, s.design.definition.Budget-s.final-s.profiles)
	p.Uniform = stream.Uniform
	outcome, err := search.Run(p)
	if nothing, ok := errors.AsType[search.Unmet](err); ok {
		err = fault.Input(unmet(" with " + s.space.label(nothing.Nearest)))
	} else if errors.Is(err, search.ErrAllRefused) {
		err = fault.Inputf("it refuses every configuration that was tried, such as %s", s.journal.Refusal)
	}
	return outcome, err
}

// prepareFinalists makes the job that `tirage run` would for them.
func (s *searchRun) prepareFinalists(ctx context.Context, outcome search.Outcome) (*job, error) {
	e := s.design.definition
	e.N = s.finalN(len(outcome.Finalists))
	last, err := s.stage(e, outcome.Finalists, designOptions{endStream: s.end})
	if err != nil {
		return nil, err
	}
	d := last.design
	d.moved, d.finalists, d.registry = s.design.moved, true, s.design.registry
	if d.skipped = (Skipped{Excluded: outcome.Excluded, Refused: outcome.Refused}); outcome.Refused > 0 {
		d.skipped.Refusal = s.journal.Refusal
	}
	if err := last.place(ctx, Shard{}); err != nil {
		return last, err
	}
	if err := s.resume(ctx, last, s.journal.Final); err != nil {
		return last, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.last = last
	return last, nil
}

// stage designs a job of some points.
func (s *searchRun) stage(e Experiment, points [][]float64, options designOptions) (*job, error) {
	configs, err := s.design.Sweep.At(s.space.names, points)
	if err != nil {
		return nil, fault.Input(err)
	}
	d, err := e.designOf(configs, s.design.Layout.Origin, s.design.Model, options)
	if err != nil {
		return nil, fault.Input(err)
	}
	d.bounds = s.design.bounds
	return &job{given: s.given, host: s.host, design: d}, nil
}
