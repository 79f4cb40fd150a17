package cluster

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

func variables(settings string) func(string) string {
	values := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		values[name] = value
	}
	return func(name string) string { return values[name] }
}

func array(id, first, last, count int) string {
	return fmt.Sprintf(" SLURM_ARRAY_TASK_ID=%d SLURM_ARRAY_TASK_MIN=%d SLURM_ARRAY_TASK_MAX=%d SLURM_ARRAY_TASK_COUNT=%d ", id, first, last, count)
}

const (
	batch   = " SLURM_PROCID=0 SLURM_NTASKS=4 "
	srun    = " SLURM_PROCID=2 SLURM_NTASKS=8 SLURM_STEP_NUM_TASKS=3 "
	openMPI = " OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2 "
	// What a batch script has if it was submitted inside srun -n 4, on one node and on four.
	inherited     = " SLURM_PROCID=0 SLURM_GTIDS=0 SLURM_STEP_NUM_TASKS=4 SLURM_STEP_TASKS_PER_NODE=4 "
	fromFourNodes = inherited + "SLURM_STEP_TASKS_PER_NODE=1(x4) SLURM_STEP_NUM_NODES=4 SLURM_JOB_NUM_NODES=1 "
	pod           = " JOB_COMPLETION_INDEX=5 "
)

func TestResolveShard(t *testing.T) {
	for _, c := range []struct{ text, env, want string }{
		{"0/1", "", "0/1"},
		{"63/64", openMPI, "63/64"},
		{"08/1e3", "", "8/1000"},
		{"auto", array(3, 0, 7, 8), "3/8"},
		{"auto", array(8, 1, 8, 8), "7/8"},
		{"auto", array(3, 0, 7, 8) + batch, "3/8"},
		{"auto", array(3, 0, 7, 8) + "SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=1", "3/8"},
		{"auto", array(3, 0, 7, 8) + srun, "11/24"},
		{"auto", array(3, 0, 7, 8) + batch + openMPI, "7/16"},
		{"auto/8", array(5, 2, 5, 2), "5/8"},
		{"auto/16", array(3, 3, 3, 1) + openMPI, "7/16"},
		{"auto", array(1, 0, 1, 2) + inherited, "1/2"},
		{"auto", array(1, 0, 1, 2) + fromFourNodes, "1/2"},
		{"auto", array(1, 0, 1, 2) + inherited + "PMI_RANK=3 PMI_SIZE=4 PMI_JOBID=7.0", "1/2"},
		{"auto", inherited + "PMI_RANK=1 PMI_SIZE=3 PMI_JOBID=7.0 MPI_LOCALNRANKS=3", "1/3"},
		{"auto", inherited + "SLURM_GTIDS=0,1,2,3", "0/4"},
		{"auto", srun, "2/3"},
		{"auto", batch + openMPI, "1/2"},
		{"auto/2", srun + openMPI, "1/2"},
		{"auto", srun + "PMI_RANK=6 PMI_SIZE=7", "6/7"},
		{"auto", pod + openMPI, "1/2"},
		{"auto/6", pod, "5/6"},
	} {
		shard, err := ResolveShard(c.text, variables(c.env))
		if got := fmt.Sprintf("%d/%d", shard.Index, shard.Count); err != nil || got != c.want {
			t.Errorf("%s with %s: got %s, %v; want %s", c.text, c.env, got, err, c.want)
		}
	}
}

func TestBadShards(t *testing.T) {
	for _, c := range []struct{ text, env, want string }{
		{"3", "", "I/N"},
		{"0/0", "", "I/N"},
		{"-1/4", "", "I/N"},
		{"1/2/3", "", "I/N"},
		{"1/4x", "", "I/N"},
		{"0/2^40", "", "I/N"},
		{"auto/", pod, "I/N"},
		{"4/4", "", "from 0 to 3"},
		{"auto", "", "no task"},
		{"auto", batch, "no task"},
		{"auto", pod, "auto/N"},
		{"auto/5", pod, "no shard 5/5"},
		{"auto", array(3, 3, 3, 1), "auto/N"},
		{"auto", array(4, 0, 6, 4), "auto/N"},
		{"auto/3", openMPI, "2 processes"},
		{"auto", "PMI_RANK=x PMI_SIZE=2", `PMI_RANK is "x"`},
		{"auto", "PMI_RANK=0 PMI_SIZE=0", "PMI_SIZE is 0"},
	} {
		_, err := ResolveShard(c.text, variables(c.env))
		if !errors.Is(err, fault.ErrBadInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v; want bad input with %q", c.text, c.env, err, c.want)
		}
	}
}

func TestPlaceholder(t *testing.T) {
	out, none, standard, shared := "{shard}/p{shard}.json", "", "-", "state.json"
	if _, err := ResolveShard("auto", variables(openMPI), &out, &none, &standard); err != nil || out != "1/p1.json" {
		t.Errorf("got %s, %v", out, err)
	}
	if _, err := ResolveShard("auto", variables(openMPI), &shared); err == nil || !strings.Contains(err.Error(), shared) {
		t.Errorf("two ranks may share a file: %v", err)
	}
	for _, text := range []string{"1/2", "auto"} {
		if _, err := ResolveShard(text, variables("PMI_RANK=0 PMI_SIZE=1"), &shared); err != nil {
			t.Errorf("%s needs no placeholder: %v", text, err)
		}
	}
}

func TestGrantedCores(t *testing.T) {
	for env, want := range map[string]int{
		"":                      0,
		"SLURM_CPUS_ON_NODE=x":  0,
		"SLURM_CPUS_ON_NODE=6":  6,
		"SLURM_CPUS_PER_TASK=3": 3,
		"SLURM_CPUS_ON_NODE=4 SLURM_CPUS_PER_TASK=4" + inherited:                  4,
		"SLURM_CPUS_ON_NODE=8 SLURM_CPUS_PER_TASK=2":                              2,
		"SLURM_CPUS_ON_NODE=8 SLURM_CPUS_PER_TASK=8 OMPI_COMM_WORLD_LOCAL_SIZE=4": 2,
		"SLURM_CPUS_ON_NODE=2 MPI_LOCALNRANKS=4":                                  1,
		"SLURM_CPUS_ON_NODE=8 SLURM_STEP_TASKS_PER_NODE=4(x3),2 SLURM_NODEID=2":   2,
		"SLURM_CPUS_ON_NODE=8 SLURM_STEP_TASKS_PER_NODE=4(x3),2 SLURM_NODEID=3":   4,
	} {
		if got := (&environment{get: variables(env)}).cores(); got != want {
			t.Errorf("%s: got %d cores, want %d", env, got, want)
		}
	}
	if got := GrantedCores(variables("SLURM_CPUS_ON_NODE=100000")); got != runtime.GOMAXPROCS(0) {
		t.Errorf("got %d cores, which the process does not have", got)
	}
}
