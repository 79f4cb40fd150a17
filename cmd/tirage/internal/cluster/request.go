package cluster

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
)

// Request is what the jobs ask of Slurm. What is left empty gets the cluster's default.
type Request struct {
	Partition, Time string
	GPUs            string   // of each task, as N or TYPE:N
	CPUs            int      // of each task
	Options         []string // more for sbatch
	MergeOptions    []string // more still, for the merge job alone
}

var (
	slurmTime  = lazy.Regexp(`^(\d+-)?\d+(:\d+){0,2}$|^(?i:infinite|unlimited)$`)
	gpuCount   = lazy.Regexp(`^([\w.-]+:)?[1-9]\d*$`)
	longOption = lazy.Regexp(`^--([a-z][a-z0-9-]*)(=|$)`)
	taskOption = lazy.Regexp(`^--(gre|gpu|tres|[a-z]+-per-g|cpus-per|exclus)`) // sbatch takes abbreviations
)

// taskVariables are the forms that those options have in the environment.
var taskVariables = []string{
	"SBATCH_GRES", "SBATCH_GRES_FLAGS", "SBATCH_GPUS", "SBATCH_GPUS_PER_NODE", "SBATCH_GPUS_PER_SOCKET", "SBATCH_GPUS_PER_TASK",
	"SBATCH_GPU_BIND", "SBATCH_GPU_FREQ", "SBATCH_TRES_PER_TASK", "SBATCH_TRES_BIND",
	"SBATCH_CPUS_PER_GPU", "SBATCH_MEM_PER_GPU", "SBATCH_NTASKS_PER_GPU", "SBATCH_EXCLUSIVE",
}

func (r Request) check() error {
	switch {
	case r.Time != "" && !slurmTime().MatchString(r.Time):
		return fault.Inputf("--time %.50q is no time for Slurm; write minutes, H:MM:SS or D-HH:MM:SS", r.Time)
	case r.GPUs != "" && !gpuCount().MatchString(r.GPUs):
		return fault.Inputf("--gpus %.50q: write N or TYPE:N, such as 1 or a100:1", r.GPUs)
	case r.CPUs < 0:
		return fault.Inputf("--cpus-per-task is %d, but must be positive", r.CPUs)
	}
	reserved := []string{
		"array", "dependency", "help", "job-name", "ntasks", "output", "parsable", "quiet", "test-only", "usage", "version", "wait", "wrap",
	}
	for _, option := range slices.Concat(r.Options, r.MergeOptions) {
		match := longOption().FindStringSubmatch(option)
		if match == nil {
			return fault.Inputf("write the sbatch option %.50q in its long form and as one word, as in --sbatch=--account=NAME", option)
		}
		// sbatch takes abbreviations.
		if slices.ContainsFunc(reserved, func(name string) bool { return strings.HasPrefix(name, match[1]) }) {
			return fault.Inputf("the sbatch option --%s would upset the jobs that `tirage submit` sets up; leave it out", match[1])
		}
	}
	return nil
}

func (r Request) forTasks() []string {
	options := given("--partition=", r.Partition)
	options = append(options, given("--time=", r.Time)...)
	options = append(options, given("--gres=gpu:", r.GPUs)...) // unlike --gpus, it works with every selection plugin
	if r.CPUs > 0 {
		options = append(options, "--cpus-per-task="+strconv.Itoa(r.CPUs))
	}
	return append(options, r.Options...)
}

// forMerge leaves out the GPUs and cores, which merging does not need.
func (r Request) forMerge() []string {
	return append(slices.DeleteFunc(r.forTasks(), taskOption().MatchString), r.MergeOptions...)
}

// given is the option with its value, or nothing if that is empty.
func given(option, value string) []string {
	if value == "" {
		return nil
	}
	return []string{option + value}
}
