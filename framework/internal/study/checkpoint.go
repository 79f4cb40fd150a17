package study

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/store"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

const checkpointPause = 2 * time.Second

// checkpoint saves the progress of a run. A nil one saves nothing.
type checkpoint struct {
	run     *run
	path    string
	earlier *store.Study // what the file held at the start, if it existed
	notices *notice.Board
	starts  []*start // by job
}

// start is how a job's starting and resuming ended.
type start struct {
	done chan struct{}
	err  error
}

// openCheckpoint starts the jobs, from the file if there is one. It saves
// at once, so that a path that cannot be written is found before any work is done.
// A job that takes much longer than another is not waited for: see [checkpoint.await].
func openCheckpoint(ctx context.Context, r *run) (*checkpoint, error) {
	c := &checkpoint{run: r, path: r.options.Checkpoint, notices: r.Placer.Notices}
	if err := c.read(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan *start, len(r.jobs))
	for i, j := range r.jobs {
		s := &start{done: make(chan struct{})}
		c.starts = append(c.starts, s)
		var stored *store.Part
		if c.earlier != nil {
			stored = &store.Part{Experiment: c.earlier.Experiments[i], Path: c.path, Shard: r.options.Shard, Label: j.label}
		}
		go func() {
			s.err = r.start(ctx, i, stored)
			close(s.done)
			ended <- s
		}()
	}
	r.stopStarting = func() {
		cancel()
		for _, s := range c.starts {
			<-s.done
		}
	}
	if err := c.firstRefusal(ended); err != nil {
		return nil, err
	}
	if c.earlier != nil && c.anyStarted() {
		var done float64
		for _, j := range r.jobs {
			if j.ready.Load() {
				its, _ := j.driver.Load().Progress()
				done += its
			}
		}
		c.notices.Say(notice.Storage, fmt.Sprintf("Resuming from %s with %.0f replications done", c.path, done))
	}
	return c, c.save()
}

func (c *checkpoint) read() (err error) {
	info, missing := os.Stat(c.path)
	if missing != nil {
		return nil
	}
	if !info.Mode().IsRegular() {
		return fault.Inputf("the checkpoint %s is not a plain file; give the name of one", c.path)
	}
	if c.earlier, err = store.Read(c.path, envelope.Checkpoint); err != nil {
		return err
	}
	return store.OtherExperiment(c.path, c.earlier.MismatchOrOtherShard(c.run.snapshot()))
}

// firstRefusal waits for one job to start, and for the others until patience runs out.
func (c *checkpoint) firstRefusal(ended <-chan *start) error {
	inTime := map[*start]bool{<-ended: true}
	for patience, waiting := time.After(notice.Patience), true; waiting && len(inTime) < len(c.starts); {
		select {
		case s := <-ended:
			inTime[s] = true
		case <-patience:
			waiting = false
		}
	}
	for _, s := range c.starts {
		if inTime[s] && errors.As(s.err, new(store.Refusal)) {
			return s.err
		}
	}
	return nil
}

// await waits until a job can run. If the file turns out not to fit one that is
// late, that job alone fails, and what is stored of it stays as it is.
func (c *checkpoint) await(job int) error {
	s := c.starts[job]
	<-s.done
	return s.err
}

func (c *checkpoint) anyStarted() bool {
	return slices.ContainsFunc(c.run.jobs, func(j *job) bool { return j.ready.Load() })
}

func (c *checkpoint) save() error {
	if !c.anyStarted() {
		return nil
	}
	now := c.run.snapshot()
	for i, e := range now.Experiments {
		if e.State == nil && c.earlier != nil { // it could not start this time; keep what it had
			now.Experiments[i] = c.earlier.Experiments[i]
		}
	}
	return now.Write(c.path, envelope.Checkpoint)
}

// keepSaving saves now and then until stop, which saves a last time. A failure
// in between costs only a notice: the last good file stays, and the run may yet finish.
func (c *checkpoint) keepSaving() (stop func() error) {
	if c == nil {
		return func() error { return nil }
	}
	stopRepeating := repeat(checkpointPause, func() {
		if err := c.save(); err != nil {
			c.notices.Once(notice.Storage, err.Error()+"; the last good checkpoint is kept")
		}
	})
	return func() error {
		stopRepeating()
		return c.save()
	}
}
