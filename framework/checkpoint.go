package framework

import (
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
}

// openCheckpoint resumes the jobs from the file if there is one, and saves at
// once, so that a path that cannot be written is found before any work is done.
func openCheckpoint(ctx context.Context, h *Host, run *studyRun) (*checkpoint, error) {
	if !slices.ContainsFunc(run.jobs, func(j *job) bool { return j.tally != nil }) {
		return nil, nil
	}
	c := &checkpoint{run: run, path: run.options.Checkpoint, notices: h.notices}
	if info, err := os.Stat(c.path); err == nil {
		if !info.Mode().IsRegular() {
			return nil, fault.Inputf("the checkpoint %s is not a plain file; give the name of one", c.path)
		}
		if err := c.resume(ctx, h); err != nil {
			return nil, err
		}
	}
	return c, c.save()
}

func (c *checkpoint) resume(ctx context.Context, h *Host) (err error) {
	if c.earlier, err = readSaved(c.path, envelope.Checkpoint); err != nil {
		return err
	}
	if difference := c.earlier.mismatchOrOtherShard(c.run.snapshot()); difference != "" {
		return fault.Inputf("the checkpoint %s is of another experiment: %s; repeat its command, or name another file", c.path, difference)
	}
	probes := make([]witness, len(c.run.jobs))
	c.run.each(ctx, func(i int, j *job) (err error) {
		probes[i], err = j.probe(ctx, c.earlier.Experiments[i].State)
		return err
	})
	var done float64
	for i, j := range c.run.jobs {
		if state := c.earlier.Experiments[i].State; state != nil && j.tally != nil {
			if j.err != nil { // the model could not be probed, so what is stored must stay as it is
				j.tally = nil
				j.ready.Store(false)
				continue
			}
			if change := h.otherModel(j.design, c.earlier.Experiments[i].witness(), probes[i]); change != "" {
				return fault.Inputf("the checkpoint %s is of another model: %s%s; restore the model, or name another file", c.path, j.label, change)
			}
			if err := j.restore(c.earlier.Experiments[i]); err != nil {
				return damaged(c.path, err)
			}
			j.tally.AddProbe(probes[i].Probe)
			j.probed = true
			its, _ := j.progress()
			done += its
		}
	}
	c.notices.Say(notice.Storage, fmt.Sprintf("Resuming from %s with %.0f replications done", c.path, done))
	return nil
}

func (c *checkpoint) save() error {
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
