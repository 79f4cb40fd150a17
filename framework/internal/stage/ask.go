package stage

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/plugins/plugin"
	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/api"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// Question is a run of which only a few numbers are kept.
type Question struct {
	Key     string // see the function of that name
	Design  func() (*design.Design, error)
	Samples Samples // if set, a run that was interrupted starts again

	// MayFail makes a run in which the model fails count as one of which it takes nothing.
	MayFail bool

	// Shared lets the shards take turns at such questions. Each gets nil for those of the others, and a merge gets all.
	Shared bool

	// NotFinite, if set, is told each configuration that is left out for such outputs. The design's purpose must be to sift.
	NotFinite func(config int)

	// Cost is the replications that Driver.Spent counts for it.
	Cost uint64

	// Read makes the answer. The run has the configurations that the model takes, and is nil if it takes none.
	Read func(ctx context.Context, run *Run, taken []int) ([]float64, error)
}

// Key identifies a question by its points, and by a text that has all else which decides its answer.
func Key(points [][]float64, rest string) string {
	return fmt.Sprintf("%.8x", sha256.Sum256(append(doubles.Pack(slices.Concat(points...)), rest...)))
}

// Ask returns the journal's next answer, or else makes the run and adds its answer to the journal.
func (s *Driver) Ask(ctx context.Context, q Question) ([]float64, error) {
	s.spent += q.Cost
	if s.Shards != nil {
		return s.mergeAnswer(q)
	}
	own := !q.Shared || s.asked%max(s.Shard.Count, 1) == s.Shard.Index
	if s.asked < len(s.journal.Answers) {
		if stored := s.journal.Answers[s.asked]; stored.Key == q.Key {
			s.asked++
			if !own {
				return nil, nil
			}
			return stored.Numbers, s.compareModel(ctx, q)
		}
		s.diverge()
	}
	if !own {
		s.record(q.Key, nil, nil)
		return nil, nil
	}
	run, taken, err := s.ready(ctx, q)
	if err != nil {
		return nil, err
	}
	if run != nil {
		defer run.placed.Close()
		run.samples = q.Samples
		err := s.runWhole(ctx, run)
		if q.NotFinite != nil {
			run, taken, err = s.runWithout(ctx, q, run, taken, err)
		}
		if q.MayFail && (errors.Is(err, plugin.ErrFailed) || errors.As(err, new(fault.Replication))) {
			run, taken = nil, nil
		} else if err != nil {
			return nil, err
		}
	}
	answer, err := q.Read(ctx, run, taken)
	if err == nil {
		s.record(q.Key, answer, run)
	}
	return answer, err
}

// Spent counts the replications of the main run and the series so far, and the costs of the questions.
func (s *Driver) Spent() uint64 {
	done, _ := s.kept()
	return uint64(done) + s.spent
}

// Refusal is the model's reason for the first configuration of a question that it did not take.
func (s *Driver) Refusal() string { return s.journal.Refusal }

// ready places the configurations that the model takes, and lists those.
func (s *Driver) ready(ctx context.Context, q Question) (run *Run, taken []int, err error) {
	d, err := q.Design()
	if err != nil {
		return nil, nil, err
	}
	if s.journal.Refusal == "" { // most models refuse nothing, and need not prepare twice
		if run, err = s.placeWhole(ctx, d); !errors.Is(err, fault.ErrBadInput) {
			for config := range d.Sweep.Len {
				taken = append(taken, config)
			}
			return run, taken, err
		}
	}
	taken, refusal, err := backend.Sift(ctx, d.Work)
	s.mu.Lock()
	s.journal.Refusal = cmp.Or(s.journal.Refusal, refusal)
	s.mu.Unlock()
	if err != nil || taken == nil {
		return nil, nil, err
	}
	if d, err = d.Only(taken); err != nil {
		return nil, nil, err
	}
	run, err = s.placeWhole(ctx, d)
	return run, taken, err
}

func (s *Driver) placeWhole(ctx context.Context, d *design.Design) (*Run, error) {
	placed, err := s.Placer.Place(ctx, d)
	if err != nil {
		return nil, err
	}
	return &Run{Design: d, Tally: d.New(0, 1), placed: placed}, nil
}

func (s *Driver) runWhole(ctx context.Context, run *Run) error {
	if run.samples == nil {
		if _, err := s.resumeChosen(ctx, run, s.journal.Current); err != nil {
			return err
		}
	}
	s.mu.Lock()
	s.current = run
	s.mu.Unlock()
	return s.Advance(ctx, run, run.Tally.End)
}

// runWithout makes a run again and again without the configurations that its error finds not finite. Those runs are not saved.
func (s *Driver) runWithout(ctx context.Context, q Question, run *Run, taken []int, err error) (*Run, []int, error) {
	for {
		bad, found := errors.AsType[tally.NotFinite](err)
		if !found {
			return run, taken, err
		}
		s.mu.Lock()
		s.journal.Failure, s.current = cmp.Or(s.journal.Failure, bad.Error()), nil
		s.mu.Unlock()
		var rest, left []int
		for config, asked := range taken {
			if slices.Contains(bad.Configs, config) {
				q.NotFinite(asked)
			} else {
				rest, left = append(rest, config), append(left, asked)
			}
		}
		if rest == nil {
			return nil, nil, nil
		}
		var d *design.Design
		if d, err = run.Design.Only(rest); err != nil {
			return nil, nil, err
		}
		if run, err = s.placeWhole(ctx, d); err != nil {
			return nil, nil, err
		}
		taken, err = left, s.Advance(ctx, run, run.Tally.End)
		run.placed.Close()
	}
}

// Failure tells of the first output for which a question left a configuration out.
func (s *Driver) Failure() string { return s.journal.Failure }

func (s *Driver) record(key string, answer []float64, run *Run) {
	s.mu.Lock()
	defer s.mu.Unlock()
	j := &s.journal
	j.Answers, j.Current, s.current = append(j.Answers, store.Answer{Key: key, Numbers: answer}), nil, nil
	s.asked++
	if run == nil {
		return
	}
	j.Replications += run.N * uint64(run.Sweep.Len)
	if j.First == nil {
		j.First, j.Device = &api.Fingerprint{Code: run.Digests.Code, Data: run.Digests.Data, Probe: run.Tally.Probe()}, run.placed.String()
	}
}
