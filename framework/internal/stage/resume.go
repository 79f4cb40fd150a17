package stage

import (
	"context"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/notice"
)

// Save returns the work so far, with any stored work that has not been reached again.
func (s *Driver) Save() store.Experiment {
	s.mu.Lock()
	defer s.mu.Unlock()
	journal := s.journal
	if s.current != nil {
		journal.Current = new(s.current.save())
	}
	if s.main != nil && s.main.Own() == s.Design {
		e := s.saveMain()
		if journal.Answers != nil || journal.Current != nil {
			e.Journal = &journal
		}
		return e
	}
	if s.main != nil {
		journal.Final = new(s.saveMain())
	}
	e := store.Of(s.Design)
	e.Device, e.State, e.Journal = journal.Device, new(s.Design.New(0, 1).Snapshot()), &journal
	return e
}

func (r *Run) save() store.Experiment {
	e := store.Of(r.Design)
	e.Device, e.State = r.placed.String(), new(r.Tally.Snapshot())
	return e
}

func (s *Driver) saveMain() store.Experiment {
	e := s.main.save()
	e.Stencils, e.Runs = s.earlier.Stencils, s.earlier.Runs
	for name, runs := range s.series {
		var states []tally.State
		for _, run := range runs {
			states = append(states, run.Tally.Snapshot())
		}
		stored := e.Series(name)
		e.SetSeries(name, append(states, stored[min(len(states), len(stored)):]...))
	}
	return e
}

// checkExperiment refuses the checkpoint of another. Placing settles the precision, so it comes after any that Start does.
func (s *Driver) checkExperiment() error {
	if s.Checkpoint == nil {
		return nil
	}
	now := store.Of(s.Design)
	now.State = new(tally.State)
	if mismatch := s.Checkpoint.Mismatch(now); mismatch != "" {
		return store.OtherExperiment(s.Checkpoint.Path, s.Checkpoint.Label+mismatch)
	}
	return nil
}

// resumeMain gives the main run its stored work, once it is sure that the model is the same.
func (s *Driver) resumeMain(ctx context.Context, main *Run) error {
	defer s.use(main.placed)()
	if main.Own() != s.Design {
		resumed, err := s.resumeChosen(ctx, main, s.journal.Final)
		if resumed {
			s.earlier = *s.journal.Final
		}
		return err
	}
	stored := s.Checkpoint
	if err := s.checkExperiment(); err != nil || stored == nil || stored.State == nil {
		return err
	}
	begun := slices.ContainsFunc(stored.State.Groups, func(g tally.GroupState) bool { return len(g.Forest) > 0 })
	now, err := s.probe(ctx, main, begun)
	if err != nil {
		return err
	}
	change := store.OtherModel(main.Design, stored.Witness(), now)
	if change == "" {
		if change, err = stored.Retrace(ctx, main.Design, main.placed); err != nil {
			return err
		}
	}
	if change != "" {
		return stored.OtherModel(change)
	}
	if err := main.Tally.Restore(*stored.State); err != nil {
		return stored.Damaged(err)
	}
	main.Tally.AddProbe(now.Probe)
	s.earlier = stored.Experiment
	return nil
}

// resumeChosen lets a run that a method has chosen go on from what the journal has in its place, if that is the same run.
func (s *Driver) resumeChosen(ctx context.Context, run *Run, stored *store.Experiment) (resumed bool, err error) {
	if stored == nil || stored.State == nil {
		return false, nil
	}
	if stored.Sweep != run.Sweep.Digest() || stored.Definition.N != run.N || stored.Definition.FirstStream != run.Definition.FirstStream {
		s.diverge()
		return false, nil
	}
	if err := s.sameModel(ctx, run, stored.Witness()); err != nil {
		return false, err
	}
	if err := run.Tally.Restore(*stored.State); err != nil {
		return false, s.Checkpoint.Damaged(err)
	}
	return true, nil
}

// compareModel runs the start of the first stored question again, to see that the model is still the same.
func (s *Driver) compareModel(ctx context.Context, q Question) error {
	if s.compared || s.journal.First == nil {
		return nil
	}
	run, _, err := s.ready(ctx, q)
	if run == nil {
		return err
	}
	defer run.placed.Close()
	s.compared = true
	return s.sameModel(ctx, run, store.Witness{Fingerprint: *s.journal.First, Device: s.journal.Device})
}

func (s *Driver) sameModel(ctx context.Context, run *Run, then store.Witness) error {
	change, err := store.ChangeSince(ctx, then, run.Design, run.placed, run.Probed())
	if change != "" {
		return s.Checkpoint.OtherModel(change)
	}
	return err
}

// diverge drops the stored work that follows from answers which this release does not ask for.
func (s *Driver) diverge() {
	s.Placer.Notices.Once(notice.Storage, fmt.Sprintf("The checkpoint %s is from a release that went another way after step %d, so the later steps are made anew", s.Checkpoint.Path, s.asked))
	s.mu.Lock()
	defer s.mu.Unlock()
	j := &s.journal
	j.Answers, j.Replications, j.Current, j.Final, s.earlier.Runs = slices.Clip(j.Answers[:s.asked]), 0, nil, nil, nil
	if s.asked == 0 {
		j.First = nil
	}
}
