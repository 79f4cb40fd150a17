package stage

import (
	"bytes"
	"context"
	"errors"

	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// ErrNotStored is why a run cannot be merged from shards that lack it.
var ErrNotStored = errors.New("its stages do not fit the experiment")

func (s *Driver) mergeMain(ctx context.Context, main *Run) (err error) {
	for _, part := range s.Shards {
		if err := join(ctx, main, part, *part.State); err != nil {
			return err
		}
	}
	return store.RetraceShards(ctx, s.Placer, main.Design, s.Shards)
}

func (s *Driver) mergeKept(ctx context.Context, run *Run, series string, index int) error {
	for _, part := range s.Shards {
		states := part.Series(series)
		if index >= len(states) {
			return part.Damaged(ErrNotStored)
		}
		if err := join(ctx, run, part, states[index]); err != nil {
			return err
		}
	}
	return nil
}

// join adds a shard's finished work to a run.
func join(ctx context.Context, run *Run, part store.Part, state tally.State) error {
	t := run.New(part.Shard.Index, part.Shard.Count)
	if err := t.Restore(state); err != nil {
		return part.Damaged(err)
	}
	if !t.Has(t.End) {
		return part.Damaged(errors.New("it lacks some of its replications"))
	}
	return run.Tally.Append(ctx, t)
}

// mergeAnswer takes the answer that every shard has found, or the one whose turn it was.
func (s *Driver) mergeAnswer(q Question) (answer []float64, err error) {
	for i, part := range s.Shards {
		if part.Journal == nil || s.asked >= len(part.Journal.Answers) || part.Journal.Answers[s.asked].Key != q.Key {
			return nil, part.Damaged(ErrNotStored)
		}
		own := part.Journal.Answers[s.asked].Numbers
		if q.Shared && i != s.asked%len(s.Shards) {
			continue
		} else if !q.Shared && i > 0 && !bytes.Equal(doubles.Pack(own), doubles.Pack(answer)) {
			return nil, fault.Inputf("%s and %s have found different things in their trial runs; run all shards with one release, and in single precision on one kind of device",
				s.Shards[0].Path, part.Path)
		}
		answer = own
	}
	s.asked++
	return answer, nil
}
