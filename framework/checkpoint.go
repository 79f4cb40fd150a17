package framework

import (
	"fmt"
	"os"
	"slices"
	"time"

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
func openCheckpoint(run *studyRun, notices *notice.Board) (*checkpoint, error) {
	if !slices.ContainsFunc(run.jobs, func(j *job) bool { return j.tally != nil }) {
		return nil, nil
	}
	c := &checkpoint{run: run, path: run.options.Checkpoint, notices: notices}
	if info, err := os.Stat(c.path); err == nil {
		if !info.Mode().IsRegular() {
			return nil, fault.Inputf("the checkpoint %s is not a plain file; give the name of one", c.path)
		}
		if err := c.resume(); err != nil {
			return nil, err
		}
	}
	return c, c.save()
}

func (c *checkpoint) resume() (err error) {
	if c.earlier, err = readSaved(c.path, checkpointKind); err != nil {
		return err
	}
	if difference := c.earlier.mismatchOrOtherShard(c.run.snapshot()); difference != "" {
		return fault.Inputf("the checkpoint %s is of another experiment: %s; repeat its command, or name another file", c.path, difference)
	}
	var done float64
	for i, j := range c.run.jobs {
		if state := c.earlier.Experiments[i].State; state != nil && j.tally != nil {
			if err := j.tally.Restore(*state); err != nil {
				return damaged(c.path, err)
			}
			its, _ := j.tally.Progress()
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
	return now.write(c.path, checkpointKind)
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
