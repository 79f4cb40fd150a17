package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// defaultArrayLimit is Slurm's own default for MaxArraySize.
const defaultArrayLimit = 1001

// slurm runs Slurm's commands.
type slurm struct {
	cluster string // as sbatch named it; empty for the local one
}

// withheld start the variables that no command of Slurm gets from us.
var withheld = []string{
	// These would hide jobs from us, keep sbatch from returning, or multiply the merge job.
	"SQUEUE_", "SCANCEL_", "SBATCH_WAIT=", "SBATCH_ARRAY_INX=",
	// These describe a job that we may be running in, and would pass for the new job's own.
	"SLURM_STEP", "SLURM_CPUS_PER_TASK=", "SLURM_CPU_BIND", "SLURM_ARRAY_", "OMPI_COMM_WORLD_", "PMI_", "MPI_LOCALNRANKS=",
}

func (s *slurm) run(ctx context.Context, input batchJob, program string, args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(input.script), &stderr
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(input.unset, name) || slices.ContainsFunc(withheld, func(prefix string) bool { return strings.HasPrefix(setting, prefix) })
	})
	stdout, err := cmd.Output()
	switch {
	case err == nil:
		return string(stdout), nil
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("cannot find Slurm's %s; submit from a login node of the cluster, or look at the jobs with --dry-run", program)
	}
	return "", fmt.Errorf("%s failed: %s", program, cmp.Or(strings.TrimSpace(stderr.String()), err.Error()))
}

func (s *slurm) where() []string { return given("--clusters=", s.cluster) }

// A site's wrapper may print lines of its own around this one.
var submitted = lazy.Regexp(`(?m)^(\d+)(?:;(\S+))?$`)

// submit returns a job's id. Later commands go to the cluster that took the job.
func (s *slurm) submit(ctx context.Context, j batchJob) (string, error) {
	stdout, err := s.run(ctx, j, "sbatch", slices.Concat(j.options, s.where())...)
	if err != nil {
		return "", err
	}
	match := submitted().FindStringSubmatch(stdout)
	if match == nil {
		return "", fmt.Errorf("sbatch printed no job id, but %.200q", stdout)
	}
	s.cluster = cmp.Or(match[2], s.cluster)
	return match[1], nil
}

func (s *slurm) cancel(ctx context.Context, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	_, err := s.run(ctx, batchJob{}, "scancel", slices.Concat(s.where(), ids)...)
	return err
}

// queued is a job, or one task of an array, that has not ended.
type queued struct {
	id     string // of the whole array
	task   int
	state  string
	name   string
	reason string // why it waits
}

// queue lists the user's jobs whose names have a prefix.
func (s *slurm) queue(ctx context.Context, prefix string) ([]queued, error) {
	stdout, err := s.run(ctx, batchJob{}, "squeue",
		append(s.where(), "--user="+strconv.Itoa(os.Getuid()), "--all", "--array", "--noheader", "--format=%F %K %T %j %r")...)
	var jobs []queued
	for line := range strings.Lines(stdout) {
		if fields := strings.Fields(line); len(fields) >= 4 && strings.HasPrefix(fields[3], prefix) {
			task, _ := strconv.Atoi(fields[1]) // N/A outside an array
			jobs = append(jobs, queued{id: fields[0], task: task, state: fields[2], name: fields[3], reason: strings.Join(fields[4:], " ")})
		}
	}
	return jobs, err
}

var arraySetting = lazy.Regexp(`(?i)\b(?:MaxArraySize|max_array_tasks) *= *(\d+)`)

// arrayLimit bounds both the size of an array and its indexes.
func (s *slurm) arrayLimit(ctx context.Context) (int, error) {
	config, _ := s.run(ctx, batchJob{}, "scontrol", append(s.where(), "show", "config")...) // without it, sbatch will judge
	var limits []int
	for _, match := range arraySetting().FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(match[1])
		limits = append(limits, limit)
	}
	if limits == nil {
		return defaultArrayLimit, nil
	}
	if slices.Min(limits) == 0 {
		return 0, fault.Inputf("this cluster allows no job arrays; use `srun tirage run ... --shard auto` in a job")
	}
	return slices.Min(limits), nil
}
