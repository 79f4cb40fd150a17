package cluster_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// mockSlurm stands in for what one node cannot show. Its commands note their
// arguments in the file calls, and then run the given shell code.
func mockSlurm(t *testing.T, code map[string]string) (calls func() string) {
	bin := t.TempDir()
	for _, name := range []string{"sbatch", "squeue", "scancel", "scontrol"} {
		write(t, filepath.Join(bin, name), fmt.Sprintf("#!/bin/sh\ncd \"${0%%/*}\"\necho %s \"$@\" >>calls\n%s\n", name, code[name]))
	}
	t.Setenv("PATH", bin+string(filepath.ListSeparator)+os.Getenv("PATH"))
	return func() string { return read(bin, "calls") }
}

const nextJob = "$(grep -c ^sbatch calls)"

func matches(t *testing.T, text string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if !regexp.MustCompile("(?m)" + pattern).MatchString(text) {
			t.Errorf("nothing matches %s in:\n%s", pattern, text)
		}
	}
}

func leftNothing(t *testing.T, folder string) {
	t.Helper()
	if files, _ := os.ReadDir(folder); len(files) > 0 {
		t.Errorf("left behind: %v", files)
	}
}

func TestDryRun(t *testing.T) {
	calls, folder := mockSlurm(t, nil), t.TempDir()
	script := clitest.OK(t, folder, args("submit "+shortRun+
		" --shards 1003 --dry-run --dir a/b --partition big --time 1-2:30 --gpus a100:2 --cpus-per-task 4 --threads 3"+
		" --sbatch=--account=x --sbatch=--mem-per-gpu=1G --merge-sbatch=--partition=small")...)
	matches(t, script,
		`--partition=big --time=1-2:30 --gres=gpu:a100:2 --cpus-per-task=4 --account=x --mem-per-gpu=1G .* --array=0-1000 `,
		`--array=0-1 `, `--threads=3 .* --shard "\$\(\(1001 \+ SLURM_ARRAY_TASK_ID\)\)/1003"`,
		`--partition=big --time=1-2:30 --account=x --partition=small .* --dependency=afterany:`)
	if calls() != "" {
		t.Errorf("it called Slurm:\n%s", calls())
	}
	leftNothing(t, folder)
}

func TestMistakesAreFoundBeforeSubmitting(t *testing.T) {
	calls, folder := mockSlurm(t, nil), t.TempDir()
	for flags, want := range map[string]string{
		"--shards 0":                    "--shards N",
		"--shards 1e6":                  "10000",
		"-p dayz=1":                     "dayz",
		"--layout single":               "cannot be sharded",
		"--tolerance 1%":                "cannot be sharded",
		"--seed random":                 "random seed",
		"--precision single":            "double precision",
		"--device gpu0":                 "gpu0",
		"--registry none.toml":          "none.toml",
		"--time 2h":                     "H:MM:SS",
		"--gpus many":                   "TYPE:N",
		"--cpus-per-task -1":            "positive",
		"--sbatch=-A":                   "long form",
		"--sbatch=--arr=1":              "--arr",
		"--json --csv":                  "not both",
		"--out no/such.json":            "cannot write no/such.json",
		"--dir d --out d/part-1.json":   "named twice",
		"--dir d{shard}":                "{shard}",
		"--dir " + os.DevNull + "/runs": "cannot use the folder",
	} {
		got := clitest.Run(t, folder, args("submit "+shortRun+" --shards 2 "+flags)...)
		if got.Status != 2 || !strings.Contains(got.Stderr, want) {
			t.Errorf("%s: want status 2 and %q, got %+v", flags, want, got)
		}
	}
	leftNothing(t, folder)
	for file, making := range map[string]string{
		"part-1.json":       " --seed 1 --shard 1/2 --out ",
		"part-2.json":       " --shard 2/3 --out ",
		"checkpoint-0.json": " --seed 1 --shard 0/2 --out other.json --checkpoint ",
	} {
		folder := t.TempDir()
		clitest.OK(t, folder, args(shortRun+making+file)...)
		if got := clitest.Run(t, folder, args("submit "+shortRun+" --shards 2 --dir .")...); got.Status != 2 || !strings.Contains(got.Stderr, file) {
			t.Errorf("a foreign %s: got %+v", file, got)
		}
	}
	if strings.Contains(calls(), "sbatch") {
		t.Errorf("it submitted:\n%s", calls())
	}
}

func TestJobsOnAnotherCluster(t *testing.T) {
	calls := mockSlurm(t, map[string]string{
		"sbatch":   `echo "Welcome"; echo "` + nextJob + `;far"`,
		"scontrol": "echo 'MaxArraySize = 1001'; echo 'SchedulerParameters = defer,max_array_tasks=3'",
	})
	folder, submit := t.TempDir(), args("submit "+shortRun+" --shards 5 --sbatch=--clusters=near,far")
	clitest.OK(t, folder, submit...)
	matches(t, calls(), `--array=0-2$`, `--array=0-1 --clusters=far$`, `--dependency=afterany:1:2 --clusters=far$`)
	clitest.OK(t, folder, submit...)
	matches(t, calls(), `^squeue --clusters=far `)
}

func TestRefusedMergeJobTakesTheTasksBack(t *testing.T) {
	calls := mockSlurm(t, map[string]string{"sbatch": `case "$*" in *afterany*) echo "QOSMinGRES" >&2; exit 1;; esac; echo 41`})
	folder := t.TempDir()
	got := clitest.Run(t, folder, args("submit "+shortRun+" --shards 2")...)
	if got.Status != 1 {
		t.Errorf("got %+v", got)
	}
	contains(t, got.Stderr, "QOSMinGRES", "--merge-sbatch")
	matches(t, calls(), `^scancel 41$`)
	leftNothing(t, folder)
}

func TestFinishedShardsNeedNoJob(t *testing.T) {
	calls, folder := mockSlurm(t, nil), t.TempDir()
	submit := "submit " + shortRun + " --shards 2 --dir . --json"
	clitest.OK(t, folder, args(shortRun+" --shard 0/2 --out part-0.json")...)
	contains(t, clitest.OK(t, folder, args(submit+" --dry-run")...), "--array=1 ")
	clitest.OK(t, folder, args(shortRun+" --shard 1/2 --out part-1.json")...)
	sameBits(t, clitest.OK(t, folder, args(submit)...), folder, args(shortRun))
	if strings.Contains(calls(), "sbatch") {
		t.Errorf("it submitted:\n%s", calls())
	}
}

func TestKubernetesVariables(t *testing.T) {
	folder := t.TempDir()
	for _, index := range []string{"0", "1"} {
		t.Setenv("JOB_COMPLETION_INDEX", index)
		clitest.OK(t, folder, args(shortRun+" --shard auto/2 --out {shard}.json")...)
	}
	sameBits(t, clitest.OK(t, folder, args("merge 0.json 1.json --json")...), folder, args(shortRun))
}

func TestJobsInheritNoStepAndTheMergeNoGPU(t *testing.T) {
	calls := mockSlurm(t, map[string]string{"sbatch": `echo "with [$SBATCH_GRES] [$SLURM_STEP_NUM_TASKS]" >>calls; echo ` + nextJob})
	t.Setenv("SBATCH_GRES", "gpu:1")
	t.Setenv("SLURM_STEP_NUM_TASKS", "4")
	submit := "submit " + shortRun + " --shards 2 --sbatch=--tres-per-task=gres/gpu:1"
	clitest.OK(t, t.TempDir(), args(submit)...)
	matches(t, calls(), `--tres-per-task.*--array=0-1\nwith \[gpu:1\] \[\]$`, `append --ntasks=1 .*afterany:1\nwith \[\] \[\]$`)
	matches(t, clitest.OK(t, t.TempDir(), args(submit+" --dry-run")...), `^unset SBATCH_GRES .*\nsbatch .*afterany`)
}

func TestFlagsBeforeTheCommandAreSentBehindIt(t *testing.T) {
	got := clitest.Run(t, t.TempDir(), args("submit --dry-run --shards 2 "+shortRun)...)
	if got.Status != 2 || !strings.Contains(got.Stderr, "put the flags after the command") {
		t.Errorf("%+v", got)
	}
}
