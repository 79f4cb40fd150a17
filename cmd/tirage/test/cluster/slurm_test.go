//go:build cluster

package cluster_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// A task of longRun takes many seconds on the Go back end. Submitting it again for
// OpenCL, which gives the same bits, ends it quickly.
const (
	longRun = "run inventory -n 12e6"
	slowly  = " --shards 2 --dir parts --device host"
)

var resumed = regexp.MustCompile(`Resuming from \S+ with [1-9]\d* replications`)

func awaitProgress(t *testing.T, folder, shard string) {
	t.Helper()
	eventually(t, "a task saves progress", func() bool { return strings.Contains(read(folder, "parts", "checkpoint-"+shard+".json"), `"moments"`) })
}

func TestKilledAndRequeuedTasksResume(t *testing.T) {
	folder := onCluster(t)
	first := submit(t, folder, args(longRun+slowly))
	killed, requeued := first.arrays+"_0", first.arrays+"_1"
	awaitProgress(t, folder, "0")
	awaitProgress(t, folder, "1")
	command(t, "", "scancel", "--signal=KILL", "--full", killed)
	command(t, "", "scontrol", "requeuehold", requeued)
	eventually(t, "both tasks stop", func() bool { return state(t, killed) == "" && state(t, requeued) == "PENDING" })
	if state(t, first.merge) != "PENDING" {
		t.Error("the merge job did not wait for the requeued task")
	}

	second := submit(t, folder, args(longRun+slowly+" --device opencl"))
	contains(t, second.notices, "1 already in the queue", "Submitted shard 0 of 2")
	eventually(t, "the first merge job is replaced", func() bool { return state(t, first.merge) == "" })

	eventually(t, "the new task ends", func() bool { return state(t, second.arrays+"_0") == "" })
	time.Sleep(3 * time.Second) // a few turns of the scheduler
	if state(t, second.merge) != "PENDING" {
		t.Error("the new merge job did not wait for the requeued task")
	}

	// Slurm starts it once its old credential has expired. Hurried, slurmd may refuse it as revoked.
	command(t, "", "scontrol", "release", requeued)
	second.wait(t)
	for _, log := range []string{"part-0.log", "part-1.log"} {
		if text := read(folder, "parts", log); !resumed.MatchString(text) {
			t.Errorf("%s did not resume:\n%s", log, text)
		}
	}
	sameBits(t, read(folder, "parts", "results.json"), folder, args(longRun+" --device opencl"))
}

func TestOnlyMissingPartsAreSubmittedAgain(t *testing.T) {
	folder := onCluster(t)
	const flags = " --shards 7 --dir parts" // more than the cluster's MaxArraySize
	held := submit(t, folder, args(shortRun+flags+" --sbatch=--hold --partition other --time 7 --cpus-per-task 2"))
	arrays := strings.Split(held.arrays, ", ")
	if len(arrays) != 2 {
		t.Fatalf("want two arrays:\n%s", held.notices)
	}
	contains(t, command(t, "", "scontrol", "show", "job", arrays[0]), "Partition=other", "TimeLimit=00:07:00", "CPUs/Task=2")

	again := submit(t, folder, args(shortRun+flags))
	if again.arrays != "" {
		t.Errorf("queued tasks were doubled:\n%s", again.notices)
	}
	if got := clitest.Run(t, folder, args("submit "+shortRun+flags+" --seed 1")...); got.Status != 2 || !strings.Contains(got.Stderr, "another run") {
		t.Errorf("another run got into the folder: %+v", got)
	}
	command(t, "", "scancel", arrays[0]+"_1", arrays[1]+"_1")
	command(t, "", "scontrol", "release", strings.Join(arrays, ","))
	again.wait(t)
	contains(t, read(folder, "parts", "merge.log"), "missing shard 1, 5 of 7")

	got := clitest.Run(t, folder, args("submit "+shortRun+flags+" --wait --json --out whole.json --report whole.html")...)
	contains(t, got.Stderr, "5 are done", "Submitted shard 1,5 of 7")
	sameBits(t, got.Stdout, folder, args(shortRun))
	sameBits(t, read(folder, "whole.json"), folder, args(shortRun))
	contains(t, read(folder, "whole.html"), "order_up_to")
}

func TestAwkwardNamesAndAnEditedStudy(t *testing.T) {
	folder := filepath.Join(onCluster(t), awkward)
	const study = "[[experiment]]\nname = \"it's \\\"50%\\\"\\nEND\"\nmodel = 'mine'\nn = 2000\n[[experiment]]\nmodel = 'integral'\nn = 999\n"
	write(t, filepath.Join(folder, "study.toml"), study)
	write(t, filepath.Join(folder, awkward+".toml"), "[models.mine]\nbundled = 'inventory'\ndefaults = { days = 4 }\n")
	run := args("study study.toml --device host --registry", awkward+".toml")

	jobs := submit(t, folder, append(run, "--shards=2", "--dir=-"+awkward, "--out", awkward+".json", "--sbatch=--hold", "--sbatch=--comment="+awkward))
	write(t, filepath.Join(folder, "study.toml"), "edited")
	command(t, "", "scontrol", "release", jobs.arrays+","+jobs.merge)
	jobs.wait(t)

	contains(t, read(folder, "-"+awkward, "part-1.log"), "shard 1/2")
	write(t, filepath.Join(folder, "study.toml"), study)
	sameBits(t, read(folder, awkward+".json"), folder, run)
	if files, _ := os.ReadDir(folder); len(files) != 4 {
		t.Errorf("a name was run or expanded: %v", files)
	}
}

func TestDryRunIsAScriptThatWorks(t *testing.T) {
	folder := onCluster(t)
	const parts = awkward + `\e\`
	script := clitest.OK(t, folder, args("submit "+shortRun+" --shards 2 --dry-run --dir", parts)...)
	submitted{merge: strings.TrimSpace(command(t, folder, "sh", "-c", script))}.wait(t)
	sameBits(t, read(folder, parts, "results.json"), folder, args(shortRun))
	contains(t, read(folder, parts, "part-all.log"), "shard 0/2", "shard 1/2")
}

func TestWaitReportsFailedTasks(t *testing.T) {
	got := clitest.Run(t, onCluster(t), args("submit run inventory -n 1e12 --device host --timeout 0.1 --shards 2 --wait")...)
	if got.Status != 1 || got.Stdout != "" {
		t.Errorf("got %+v", got)
	}
	contains(t, got.Stderr, "shard 0-1 of 2 did not finish")
}

func TestSlurmsRefusalIsPassedOn(t *testing.T) {
	folder := onCluster(t)
	for flag, want := range map[string]string{"--partition=none": "partition", "--gpus=1": "gres"} {
		got := clitest.Run(t, folder, args("submit "+shortRun+" --shards 2", flag)...)
		if got.Status != 1 || !strings.Contains(got.Stderr, want) {
			t.Errorf("%s: got %+v", flag, got)
		}
	}
	leftNothing(t, folder)
}
