package framework

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/internal/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

const checkpointPause = 2 * time.Second

// checkpoint saves the progress of a run. A nil one saves nothing.
type checkpoint struct {
	run     *studyRun
	path    string
	earlier *savedStudy // what the file held at the start, if it existed
	notices *notice.Board
	starts  []*start // by job
}

// start is how a job's preparing and resuming ended.
type start struct {
	done    chan struct{}
	err     error // of the model
	refusal error // of the file
}

// openCheckpoint prepares the jobs and resumes them from the file if there is one. It saves
// at once, so that a path that cannot be written is found before any work is done.
// A job that takes much longer than another is not waited for: see [checkpoint.await].
func openCheckpoint(ctx context.Context, h *Host, run *studyRun, prepare func(context.Context, int, *job) error) (*checkpoint, error) {
	c := &checkpoint{run: run, path: run.options.Checkpoint, notices: h.notices}
	if err := c.read(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan *start, len(run.jobs))
	for i, j := range run.jobs {
		s := &start{done: make(chan struct{})}
		c.starts = append(c.starts, s)
		j.held.Store(true)
		go func() {
			if s.err = prepare(ctx, i, j); s.err == nil && c.earlier != nil {
				s.refusal, s.err = c.resume(ctx, i, j)
			}
			j.held.Store(s.err != nil || s.refusal != nil)
			close(s.done)
			ended <- s
		}()
	}
	run.stopStarting = func() {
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
		for _, j := range run.jobs {
			if !j.held.Load() {
				its, _ := j.progress()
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
	if c.earlier, err = readSaved(c.path, envelope.Checkpoint); err != nil {
		return err
	}
	return c.otherExperiment(c.earlier.mismatchOrOtherShard(c.run.snapshot()))
}

func (c *checkpoint) otherExperiment(difference string) error {
	if difference == "" {
		return nil
	}
	return fault.Inputf("the checkpoint %s is of another experiment: %s; repeat its command, or name another file", c.path, difference)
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
		if inTime[s] && s.refusal != nil {
			return s.refusal
		}
	}
	return nil
}

// await waits until a job can run. If the file turns out not to fit one that is
// late, that job alone fails, and what is stored of it stays as it is.
func (c *checkpoint) await(job int) error {
	s := c.starts[job]
	<-s.done
	return cmp.Or(s.refusal, s.err)
}

func (c *checkpoint) anyStarted() bool {
	return slices.ContainsFunc(c.run.jobs, func(j *job) bool { return !j.held.Load() })
}

// resume gives a job that is prepared its stored work.
func (c *checkpoint) resume(ctx context.Context, i int, j *job) (refusal, err error) {
	stored := c.earlier.Experiments[i]
	if difference := stored.mismatch(j.save()); difference != "" {
		return c.otherExperiment(j.label + difference), nil
	}
	if stored.State == nil {
		return nil, nil
	}
	now, err := j.probe(ctx, stored.State)
	if err != nil {
		return nil, err
	}
	change := j.design.otherModel(stored.witness(), now)
	if change == "" {
		if change, err = j.retraceCheckpoint(ctx, c.run.options.Shard, stored); err != nil {
			return nil, err
		}
	}
	if change != "" {
		return fault.Inputf("the checkpoint %s is of another model: %s%s; restore the model, or name another file", c.path, j.label, change), nil
	}
	if err := j.restore(stored); err != nil {
		return damaged(c.path, err), nil
	}
	j.tally.AddProbe(now.Probe)
	j.probed = true
	return nil, nil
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
	return now.write(c.path, envelope.Checkpoint)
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
