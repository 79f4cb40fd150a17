package cluster

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
)

// environment reads a launcher's variables, and keeps the first thing wrong with them.
type environment struct {
	get func(string) string
	err error
}

func (e *environment) has(name string) bool { return e.get(name) != "" }

func (e *environment) fail(format string, args ...any) {
	if e.err == nil {
		e.err = fmt.Errorf(format, args...)
	}
}

// number is 0 for a variable that holds none.
func (e *environment) number(name string) int {
	n, err := number(e.get(name))
	if err != nil {
		e.fail("%s is %.50q, which is no count; give I/N", name, e.get(name))
		return 0
	}
	return n
}

// GrantedCores is this process's share of the cores that Slurm grants its job,
// or 0 outside a job. Not every cluster enforces the grant.
func GrantedCores(getenv func(string) string) int {
	return min((&environment{get: getenv}).cores(), runtime.GOMAXPROCS(0))
}

func (e *environment) cores() int {
	perTask, onNode := e.number("SLURM_CPUS_PER_TASK"), e.number("SLURM_CPUS_ON_NODE")
	if onNode == 0 {
		return perTask
	}
	share := max(onNode/max(e.ranksOnNode(), 1), 1)
	if perTask > 0 {
		return min(share, perTask)
	}
	return share
}

func (e *environment) ranksOnNode() int {
	for _, name := range []string{"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"} {
		if e.has(name) {
			return e.number(name)
		}
	}
	if e.stepIsInherited() {
		return 1
	}
	return e.stepTasksOnNode()
}

// stepIsInherited reports whether the variables of a step are those of another job's
// srun, inside which this job was submitted. Slurm passes them on, but writes anew
// the job's nodes and the list of tasks on this node, and then they do not agree.
func (e *environment) stepIsInherited() bool {
	tasks := strings.Count(e.get("SLURM_GTIDS"), ",") + 1
	return e.has("SLURM_GTIDS") && e.has("SLURM_STEP_TASKS_PER_NODE") && tasks != e.stepTasksOnNode() ||
		e.has("SLURM_STEP_NUM_NODES") && e.has("SLURM_JOB_NUM_NODES") && e.number("SLURM_STEP_NUM_NODES") > e.number("SLURM_JOB_NUM_NODES")
}

func (e *environment) stepTasksOnNode() int {
	// "2(x3),1" is two tasks on each of three nodes, and one on the fourth.
	node, _ := strconv.Atoi(e.get("SLURM_NODEID"))
	for item := range strings.SplitSeq(e.get("SLURM_STEP_TASKS_PER_NODE"), ",") {
		tasks, repeats, _ := strings.Cut(strings.TrimSuffix(item, ")"), "(x")
		nodes, _ := strconv.Atoi(repeats)
		node -= max(nodes, 1)
		if node < 0 {
			n, _ := strconv.Atoi(tasks)
			return n
		}
	}
	return 1
}
