package main

import (
	"encoding/json"
	"fmt"
	"math"
	"time"

	"github.com/tirage-sim/tirage/framework"
)

// processes times the models of peers/processes_simpy.py. The means show that both sides simulate the same thing.
func (b *bench) processes() {
	folder, remove := peerFolder()
	defer remove()
	header("model, on one core", "Tirage, replications/s", "SimPy, replications/s", "ratio", "Tirage's first mean", "SimPy's")
	simpy := peer(folder, "python3-simpy3", debianPython+" processes_simpy.py")
	if simpy == nil {
		return
	}
	product := 1.0
	for i, w := range []workload{
		{name: "impatient customers at three tellers", arguments: "bench/testdata/tellers.go"},
		{name: "a store and one machine", arguments: "bench/testdata/buffer.go"},
		{name: "emergency department", arguments: "examples/emergency"},
	} {
		arguments := w.arguments + " --device host --threads 1"
		var results framework.Results
		must(0, json.Unmarshal(must(b.command(arguments, 1024).Output()), &results))
		r, ours, theirs := results.Experiments[0], 2048/(b.cpuSeconds(arguments, 2050)-b.cpuSeconds(arguments, 2)), simpy[2*i]
		row(w.name, fmt.Sprintf("%.0f", ours), fmt.Sprintf("%.1f", theirs), times(ours/theirs),
			fmt.Sprintf("%.3g", r.Configs[0].Estimates[r.Quantities[0].Name].Mean), fmt.Sprintf("%.3g", simpy[2*i+1]))
		product *= ours / theirs
	}
	row("geometric mean", "", "", times(math.Cbrt(product)), "", "")
}

// cpuSeconds is the CPU time of the host and its plugin together.
func (b *bench) cpuSeconds(arguments string, n int) float64 {
	return fastest(func() time.Duration {
		cmd := b.command(arguments, n)
		wall(cmd)
		return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
	})
}
