//go:build cluster

package cluster_test

import (
	"path/filepath"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestLaunchersGiveShards(t *testing.T) {
	const (
		shard  = " tirage " + shortRun + " --shard auto --out part-{shard}.json"
		mpirun = "mpirun --allow-run-as-root --oversubscribe --bind-to none --mca plm isolated --mca oob_tcp_if_include lo -n 2"
	)
	for _, c := range []struct {
		name, sbatch, script string
		parts                int
	}{
		{"mpirun", "", mpirun + shard, 2},
		{"mpirun in a one-task job", "--ntasks=1", mpirun + shard, 2},
		{"mpirun in an array", "--array=0-1", mpirun + shard, 4},
		{"srun", "--ntasks=3", "srun" + shard, 3},
		{"array sent from inside srun", "--ntasks=4",
			`srun sh -c '[ $SLURM_PROCID != 2 ] || sbatch --wait --ntasks=1 --array=0-1 --wrap="` + shard + `"'`, 2},
		{"array from 1", "--array=1-3", shard, 3},
	} {
		t.Run(c.name, func(t *testing.T) {
			folder := onCluster(t)
			t.Cleanup(func() {
				logs, _ := filepath.Glob(filepath.Join(folder, "slurm-*.out"))
				for i := 0; t.Failed() && i < len(logs); i++ {
					t.Log(read(logs[i]))
				}
			})
			if c.sbatch == "" {
				command(t, folder, args(c.script)...)
			} else {
				command(t, folder, "sbatch", "--wait", c.sbatch, "--wrap="+c.script)
			}
			parts, _ := filepath.Glob(filepath.Join(folder, "part-*.json"))
			if len(parts) != c.parts {
				t.Fatalf("got the parts %q, want %d", parts, c.parts)
			}
			sameBits(t, clitest.OK(t, folder, args("merge --json", parts...)...), folder, args(shortRun))
		})
	}
}
