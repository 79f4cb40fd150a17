package framework

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// savedSearch is a search's journal. A resumed search starts again from the
// beginning, and reads each evaluation from here until none is left.
type savedSearch struct {
	Evaluations  []savedEvaluation `json:"evaluations,omitempty"`
	Replications uint64            `json:"replications"` // of those
	Refusal      string            `json:"refusal,omitempty"`

	// First identifies the model by the first evaluation that ran anything, on Device.
	First  *fingerprint `json:"first,omitempty"`
	Device string       `json:"device,omitempty"`

	Current *savedExperiment `json:"current,omitempty"` // the next evaluation, if it has begun
	Final   *savedExperiment `json:"final,omitempty"`   // the run of the finalists
}

type savedEvaluation struct {
	Digest string          `json:"digest"` // of its points, sample size and streams
	Trials summary.Doubles `json:"trials"` // see search.Pack
}

func (s *searchRun) save() (saved *savedSearch, device string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	saved = new(s.journal)
	if s.current != nil {
		saved.Current = new(s.current.save())
	}
	if s.last != nil {
		saved.Final = new(s.last.save())
	}
	return saved, saved.Device
}

func (s *searchRun) restore(saved savedSearch) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.journal = saved
}

var errOtherSearch = fault.Inputf("the checkpoint holds another search than this release makes; finish it with the release that began it, or name another file")

// recallOrRun evaluates one part of a population. If again is set, its first point has been counted with an earlier part.
func (s *searchRun) recallOrRun(ctx context.Context, e Experiment, points [][]float64, again bool) (trials []search.Trial, err error) {
	digest := fmt.Sprintf("%.8x", sha256.Sum256(fmt.Append(doubles.Pack(slices.Concat(points...)), e.N, e.FirstStream)))
	recalled := s.next < len(s.journal.Evaluations)
	if recalled {
		saved, whole := s.journal.Evaluations[s.next], false
		if trials, whole = search.Unpack(saved.Trials, len(points), len(s.design.bounds)); !whole || saved.Digest != digest {
			return nil, errOtherSearch
		}
		err = s.checkModel(ctx, e, points, trials)
	} else {
		trials, err = s.runPart(ctx, e, points)
	}
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, t := range trials {
		if t.State != search.Refused && !(again && i == 0) {
			s.used += e.N
		}
	}
	if s.next++; !recalled {
		s.journal.Evaluations = append(s.journal.Evaluations, savedEvaluation{digest, search.Pack(trials)})
		s.journal.Replications, s.journal.Current, s.current = s.used, nil, nil
	}
	return trials, nil
}

func (s *searchRun) runPart(ctx context.Context, e Experiment, points [][]float64) ([]search.Trial, error) {
	trials := slices.Repeat([]search.Trial{{State: search.Refused}}, len(points))
	stage, taken, err := s.ready(ctx, e, points)
	if err != nil || stage == nil {
		return trials, err
	}
	defer stage.placement.Close()
	if err := s.resume(ctx, stage, s.journal.Current); err != nil {
		return nil, err
	}
	s.mu.Lock()
	s.current = stage
	s.mu.Unlock()
	if err := s.simulate(ctx, stage, taken, trials); err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.journal.First == nil {
		s.journal.First, s.journal.Device = &fingerprint{stage.design.digests, stage.tally.Probe()}, stage.placement.String()
	}
	return trials, nil
}

// checkModel runs the start of the first stored evaluation again, to see that the model is still the same.
func (s *searchRun) checkModel(ctx context.Context, e Experiment, points [][]float64, trials []search.Trial) error {
	if s.probed || s.journal.First == nil || !slices.ContainsFunc(trials, func(t search.Trial) bool { return t.State != search.Refused }) {
		return nil
	}
	s.probed = true
	stage, _, err := s.ready(ctx, e, points)
	if err != nil {
		return err
	} else if stage == nil {
		return otherModelError("it refuses configurations that it took")
	}
	defer stage.placement.Close()
	return s.sameModel(ctx, stage, witness{*s.journal.First, s.journal.Device})
}

func (s *searchRun) sameModel(ctx context.Context, stage *job, then witness) error {
	d := stage.design
	now, err := d.witness(ctx, stage.placement, d.Probed())
	if err != nil {
		return err
	}
	if change := s.host.otherModel(d, then, now); change != "" {
		return otherModelError(change)
	}
	return nil
}

func otherModelError(change string) error {
	return fault.Inputf("the checkpoint is of another model: %s; restore the model, or name another file", change)
}

// resume lets a stage go on from what the journal has of it, if anything.
func (s *searchRun) resume(ctx context.Context, stage *job, stored *savedExperiment) error {
	if stage.probed = true; stored == nil || stored.State == nil {
		return nil
	}
	if stored.Sweep != stage.design.Sweep.Digest() || stored.Definition.N != stage.design.N {
		return errOtherSearch
	}
	if err := s.sameModel(ctx, stage, stored.witness()); err != nil {
		return err
	}
	if err := stage.restore(*stored); err != nil {
		return damaged("the checkpoint", err)
	}
	return nil
}
