// Package cluster fits runs to the schedulers that users already have: it reads
// what they tell a process, and sends job arrays to Slurm.
package cluster

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// Placeholder stands for the shard's index in the name of a file.
const Placeholder = "{shard}"

// ResolveShard reads I/N, auto or auto/N, and puts the index in place of the
// placeholder in each path. Empty paths and "-" name no file.
func ResolveShard(text string, getenv func(string) string, paths ...*string) (framework.Shard, error) {
	index, count, counted := strings.Cut(text, "/")
	auto := strings.EqualFold(strings.TrimSpace(index), "auto")
	i, indexErr := number(index)
	n, countErr := number(count)
	if !auto && indexErr != nil || (counted || !auto) && (countErr != nil || n == 0) {
		return framework.Shard{}, fault.Inputf("--shard %.50q: write it as I/N, such as 0/8 for the first of eight, or as auto or auto/N", text)
	}
	shard := framework.Shard{Index: i, Count: n}
	if auto {
		var err error
		if shard, err = (&environment{get: getenv}).shard(n); err != nil {
			return shard, fault.Inputf("--shard %s: %w", text, err)
		}
	}
	if shard.Index >= shard.Count {
		return shard, fault.Inputf("there is no shard %d/%d: they count from 0 to %d", shard.Index, shard.Count, shard.Count-1)
	}
	for _, path := range paths {
		if auto && shard.Count > 1 && *path != "" && *path != "-" && !strings.Contains(*path, Placeholder) {
			return shard, fault.Inputf("all %d shards would write %s; put %s in its name, as in part-%[3]s.json", shard.Count, *path, Placeholder)
		}
		*path = forShard(*path, shard.Index)
	}
	return shard, nil
}

func forShard(path string, index int) string {
	return strings.ReplaceAll(path, Placeholder, strconv.Itoa(index))
}

// number reads a count small enough that the product of two fits an int64.
func number(text string) (int, error) {
	n, err := parse.Count(text)
	if err == nil && n >= 1<<31 {
		err = strconv.ErrRange
	}
	return int(n), err
}

// shard asks the launchers. A count of 0 leaves that to them as well.
//
// The ranks of one launch may lie within one task of an array, so the two combine.
// Kubernetes comes last, since ranks may span the pods of a job.
func (e *environment) shard(count int) (framework.Shard, error) {
	rank, ranked := e.rank()
	shard := rank
	switch {
	case e.has("SLURM_ARRAY_TASK_ID"):
		task := framework.Shard{Index: e.number("SLURM_ARRAY_TASK_ID")}
		if count == 0 {
			task = e.placeInArray(task.Index)
		}
		shard = framework.Shard{Index: task.Index*rank.Count + rank.Index, Count: cmp.Or(count, task.Count*rank.Count)}
	case ranked:
		if count != 0 && count != rank.Count {
			e.fail("%d processes were launched, not %d; use auto alone", rank.Count, count)
		}
	case e.has("JOB_COMPLETION_INDEX"):
		shard = (framework.Shard{Index: e.number("JOB_COMPLETION_INDEX"), Count: count})
		if count == 0 {
			e.fail("Kubernetes does not tell a pod how many there are; write --shard auto/N, with the job's completions as N")
		}
	default:
		e.fail("this is no task of a Slurm array, rank of srun or mpirun, or pod of a Kubernetes indexed job; launch it as one, or give I/N")
	}
	return shard, e.err
}

// rank is this process among those launched with it, or 0 of 1.
func (e *environment) rank() (rank framework.Shard, found bool) {
	// MPI comes first: its ranks inherit the Slurm variables of whatever started them.
	// A batch script has SLURM_PROCID and SLURM_NTASKS too, but only srun makes a step.
	for _, names := range [][2]string{
		{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
		{"PMI_RANK", "PMI_SIZE"},
		{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"},
	} {
		// With --mpi=pmi2, srun sets PMI's variables too, with PMI_JOBID.
		ofStep := names[0] == "SLURM_PROCID" || names[0] == "PMI_RANK" && e.has("PMI_JOBID") && !e.has("MPI_LOCALNRANKS")
		if e.has(names[0]) && e.has(names[1]) && !(ofStep && e.stepIsInherited()) {
			rank = (framework.Shard{Index: e.number(names[0]), Count: e.number(names[1])})
			if rank.Index >= rank.Count {
				e.fail("%s is %d, but %s is %d; give I/N", names[0], rank.Index, names[1], rank.Count)
			}
			return rank, true
		}
	}
	return framework.Shard{Count: 1}, false
}

// placeInArray takes only arrays 0 to N-1 and 1 to N. Any other is most likely
// a second try of some tasks, which as a run of its own would overwrite good parts.
func (e *environment) placeInArray(id int) framework.Shard {
	count := e.number("SLURM_ARRAY_TASK_COUNT")
	first, last := 0, count-1
	if e.has("SLURM_ARRAY_TASK_MIN") {
		first, last = e.number("SLURM_ARRAY_TASK_MIN"), e.number("SLURM_ARRAY_TASK_MAX")
	}
	if first > 1 || last-first+1 != count || id < first || id > last {
		e.fail("an array of %d tasks from %d to %d does not tell the number of shards; write --shard auto/N, and each task runs the shard of its own number",
			count, first, last)
	}
	return framework.Shard{Index: id - first, Count: count}
}
