package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/device"
)

type workload struct {
	name, arguments string
	n, configs      int
	plain           plain
}

var workloads = []workload{
	{"inventory, uniform", "inventory --generator mrg31k3p", 1 << 25, 1, plainUniform},
	{"inventory, poisson", "inventory -p demand=poisson", 1 << 23, 1, plainPoisson},
	{"inventory, gamma-poisson", "inventory -p demand=gamma-poisson", 1 << 23, 1, plainPoisson},
	{"inventory, truncated-normal", "inventory -p demand=truncated-normal", 1 << 23, 1, plainNormal},
	{"Asian option", "asianoption", 1 << 26, 1, plainAsian},
	{"144 policies under CRN", "inventory --generator mrg31k3p -p reorder_point=50..61 -p order_up_to=156..167", 1 << 18, 144, plainUniform},
}

func (b *bench) command(arguments string, n int) *exec.Cmd {
	cmd := exec.Command(b.binary, strings.Fields(fmt.Sprintf("run --device opencl --json -n %d %s %s", n, b.flags, arguments))...)
	cmd.Env = append(os.Environ(), b.env...)
	cmd.Stderr = new(strings.Builder) // its notices matter only if it fails
	return cmd
}

func wall(cmd *exec.Cmd) time.Duration {
	start := time.Now()
	if err := cmd.Run(); err != nil {
		log.Fatal(cmd, ": ", err, "\n", cmd.Stderr)
	}
	return time.Since(start)
}

// seconds is the time of a whole process, with a warm kernel cache.
func (b *bench) seconds(arguments string, n int) float64 {
	return fastest(func() time.Duration { return wall(b.command(arguments, n)) })
}

func (w workload) rate(b *bench, more string, n int) float64 {
	return float64(n*w.configs) / b.seconds(w.arguments+" "+more, n)
}

func (b *bench) models() {
	header("workload", "n", "Tirage, M/s", "baseline, M/s", "ratio", "with AVX2: Tirage", "baseline", "ratio")
	for _, w := range workloads {
		cells := []string{w.name, fmt.Sprint(w.n)}
		for _, side := range []*bench{b, b.avx2} {
			if side == nil {
				cells = append(cells, "-", "-", "-")
				continue
			}
			ours, theirs := w.rate(side, "", w.n), side.rate(side.device, w.plain)
			cells = append(cells, millions(ours), millions(theirs), times(ours/theirs))
		}
		row(cells...)
	}
}

func (b *bench) goBackEnd() {
	core := must(device.Open(b.ctx, device.Options{Index: b.device.Index, Threads: 1}))
	defer core.Close()
	header("workload", "Go on one core, M/s", "baseline on one core, M/s", "ratio", "Go on all cores, M/s")
	for _, w := range workloads[:5] {
		ours, theirs := w.rate(b, "--device host --threads 1", w.n/8), b.rate(core, w.plain)
		row(w.name, millions(ours), millions(theirs), times(ours/theirs), millions(w.rate(b, "--device host", w.n/8)))
	}
}

func (b *bench) start() {
	header("workload at n = 1000", "cold cache, s", "warm cache, s")
	for _, w := range workloads {
		cold := fastest(func() time.Duration {
			cache := must(os.MkdirTemp("", "cold"))
			defer os.RemoveAll(cache)
			cmd := b.command(w.arguments, 1000)
			cmd.Env = append(cmd.Env, "POCL_CACHE_DIR="+cache)
			return wall(cmd)
		})
		row(w.name, fmt.Sprintf("%.1f", cold), fmt.Sprintf("%.2f", b.seconds(w.arguments, 1000)))
	}
}

func (b *bench) hostShare() {
	header("workload at 8 times its n", "host and plugin, share of the CPU time", "cores busy")
	for _, w := range workloads {
		wall(b.command(w.arguments, 1000))
		u := watch(b.command(w.arguments, 8*w.n))
		row(w.name, fmt.Sprintf("%.1f%%", 100*u.outsideDevice/u.cpu), fmt.Sprintf("%.2f of %d", u.cpu/u.wall, runtime.GOMAXPROCS(0)))
	}
}

func (b *bench) scaling() {
	header("inventory --generator mrg31k3p", "n", "s", "ns per day and configuration", "peak memory of all processes, MB")
	for _, c := range []struct{ n, days, configs int }{
		{1e6, 100, 1}, {1e7, 100, 1}, {1e8, 100, 1}, {1e9, 100, 1}, {1e7, 1000, 1}, {1e6, 10_000, 1},
		{1e7, 100, 10}, {1e6, 100, 100}, {1e5, 100, 1000}, {1e4, 100, 10_000}, {1e3, 100, 100_000},
	} {
		arguments := fmt.Sprintf("-p days=%d -p order_cost=1..%d", c.days, c.configs)
		wall(b.command(workloads[0].arguments+" "+arguments, 2))
		u := watch(b.command(workloads[0].arguments+" "+arguments, c.n))
		row("`"+arguments+"`", fmt.Sprintf("%.0e", float64(c.n)), fmt.Sprintf("%.2f", u.wall),
			fmt.Sprintf("%.3f", 1e9*u.wall/float64(c.n*c.days*c.configs)), fmt.Sprintf("%.0f", u.memory/1e6))
	}
}

func (b *bench) layouts() {
	inventory, asian := workloads[0], workloads[4]
	header("layout", inventory.name+", M/s", asian.name+", M/s")
	for _, layout := range []string{"substreams", "blocked:4096", "blocked:7", "streams", "inverted", "single"} {
		fewer := 1
		if layout == "single" {
			fewer = 32
		}
		row("`"+layout+"`", millions(inventory.rate(b, "--layout "+layout, inventory.n/fewer)), millions(asian.rate(b, "--layout "+layout, asian.n/fewer)))
	}
}

func (b *bench) precision() {
	header("workload", "double, M/s", "single, M/s", "ratio")
	philox := workload{"Asian option, `philox4x32`", "asianoption --generator philox4x32", 1 << 26, 1, plainAsian}
	for _, w := range append(workloads[:5:5], philox) {
		double, single := w.rate(b, "", w.n), w.rate(b, "--precision single", w.n)
		row(w.name, millions(double), millions(single), times(single/double))
	}
}
