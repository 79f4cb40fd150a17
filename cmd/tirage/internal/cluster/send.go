package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

// Queue is what Slurm still holds of a submission.
type Queue struct {
	shards         map[int]bool
	arrays, merges []string // job ids
	running        int
	reason         string // why some task waits, as " (Resources)"
	ending         bool   // some job is on its way out, or back into the queue
}

// Queue asks Slurm. Ask before looking for missing parts, or a task that ends in between is run twice.
func (s *Submission) Queue(ctx context.Context) (Queue, error) {
	// Whether a job that is ending will be requeued shows only afterwards.
	for deadline := time.Now().Add(15 * time.Second); ; {
		q, err := s.look(ctx)
		if err != nil || !q.ending || time.Now().After(deadline) {
			return q, err
		}
		if err := sleep(ctx, time.Second); err != nil {
			return q, err
		}
	}
}

func (s *Submission) look(ctx context.Context) (Queue, error) {
	q := Queue{shards: map[int]bool{}}
	jobs, err := s.slurm.queue(ctx, s.folderPrefix())
	for _, j := range jobs {
		role, ours := strings.CutPrefix(j.name, s.runPrefix())
		if !ours {
			return q, fault.Inputf("job %s is using the folder %s for another run; cancel it, or name another folder with --dir", j.id, s.Folder)
		}
		q.ending = q.ending || j.state == "COMPLETING"
		if role == mergeRole {
			q.merges = append(q.merges, j.id)
			continue
		}
		offset, _ := strconv.Atoi(role)
		q.shards[offset+j.task] = true
		if j.state == "RUNNING" {
			q.running++
		} else if j.state == "PENDING" && j.reason != "" && j.reason != "None" {
			q.reason = " (" + j.reason + ")"
		}
		if !slices.Contains(q.arrays, j.id) {
			q.arrays = append(q.arrays, j.id)
		}
	}
	return q, err
}

// Send submits the missing shards that are not in the queue, and a merge job in
// place of any earlier one. If Slurm refuses one of these jobs, the others are taken back.
func (s *Submission) Send(ctx context.Context, missing []int, q Queue, notices io.Writer) error {
	wanted := slices.DeleteFunc(slices.Clone(missing), func(shard int) bool { return q.shards[shard] })
	limit, err := s.slurm.arrayLimit(ctx)
	if err != nil {
		return err
	}
	if path, text := s.studyFile(); path != "" {
		if err := textfile.Write(path, []byte(text)); err != nil {
			return err
		}
	}
	if len(q.arrays)+len(q.merges) == 0 {
		s.slurm.cluster = "" // nothing ties the new jobs to the cluster of the last ones
	}
	arrays, merge, err := s.sendJobs(ctx, s.arrays(wanted, limit), q.arrays)
	if err != nil {
		return errors.Join(err, s.slurm.cancel(context.WithoutCancel(ctx), arrays))
	}
	s.made = nil
	if done, held := s.Shards-len(missing), len(missing)-len(wanted); done+held > 0 {
		fmt.Fprintf(notices, "Of %d shards, %d are done and %d already in the queue\n", s.Shards, done, held)
		if held > 0 {
			fmt.Fprintf(notices, "Those keep their requests; to change them, first run: scancel %s\n", strings.Join(slices.Concat(s.slurm.where(), q.arrays), " "))
		}
	}
	if arrays != nil {
		fmt.Fprintf(notices, "Submitted shard %s of %d as job %s\n", ranges(wanted), s.Shards, strings.Join(arrays, ", "))
	}
	fmt.Fprintf(notices, "Job %s will merge them; parts and logs go to %s\n", merge, s.Folder)
	return errors.Join(s.noteCluster(), s.slurm.cancel(ctx, q.merges))
}

// sendJobs returns the arrays that went out even if it fails.
func (s *Submission) sendJobs(ctx context.Context, jobs []batchJob, earlier []string) (arrays []string, merge string, err error) {
	for _, j := range jobs {
		id, err := s.slurm.submit(ctx, j)
		if err != nil {
			return arrays, "", err
		}
		arrays = append(arrays, id)
	}
	j := s.merge()
	j.options = append(j.options, after(slices.Concat(earlier, arrays)))
	if merge, err = s.slurm.submit(ctx, j); err != nil {
		err = fmt.Errorf("the merge job was not taken, so the new tasks are cancelled; --merge-sbatch gives it options of its own: %w", err)
	}
	return arrays, merge, err
}

func (s *Submission) noteCluster() error {
	if s.slurm.cluster != "" {
		return textfile.Write(s.path(clusterFile), []byte(s.slurm.cluster+"\n"))
	}
	if absent(s.path(clusterFile)) {
		return nil
	}
	return os.Remove(s.path(clusterFile))
}

// Wait returns when the queue holds no job of the submission, even one sent
// meanwhile. It asks ever less often, since all users share Slurm's controller.
func (s *Submission) Wait(ctx context.Context, notices io.Writer) error {
	const patience = 10 // failures in a row; a busy controller drops some calls
	start, failures, said := time.Now(), 0, ""
	for {
		q, err := s.look(ctx)
		switch {
		case err != nil:
			failures++
			if failures == patience || errors.Is(err, fault.ErrBadInput) {
				return err
			}
		case len(q.arrays)+len(q.merges) == 0:
			return nil
		default:
			failures = 0
			if news := fmt.Sprintf("Shards running: %d, waiting: %d%s", q.running, len(q.shards)-q.running, q.reason); news != said {
				fmt.Fprintln(notices, news)
				said = news
			}
		}
		if err := sleep(ctx, min(max(time.Since(start)/10, time.Second), time.Minute)); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, pause time.Duration) error {
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}
