package main

import (
	"embed"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

//go:embed peers
var peerFiles embed.FS

// debianPython sees Debian's packages, which another python3 on the PATH may not.
const debianPython = "/usr/bin/python3"

// peer returns the numbers that the last of some commands prints, or nil if the peer is not installed.
func peer(folder, packages string, commands ...string) (numbers []float64) {
	for _, line := range commands {
		words := strings.Fields(line)
		cmd := exec.Command(words[0], words[1:]...)
		cmd.Dir, cmd.Stderr = folder, os.Stderr
		text, err := cmd.Output()
		if err != nil {
			row(line, "failed; it needs "+packages, "", "")
			return nil
		}
		numbers = nil
		for i := range strings.Fields(string(text)) {
			numbers = append(numbers, field(string(text), i))
		}
	}
	return numbers
}

func peerFolder() (folder string, remove func()) {
	top := must(os.MkdirTemp("", "peers"))
	must(0, os.CopyFS(top, peerFiles))
	return filepath.Join(top, "peers"), func() { _ = os.RemoveAll(top) }
}

func (b *bench) peers() {
	folder, remove := peerFolder()
	defer remove()
	header("task", "peer", "Tirage in Go", "Tirage on the device")

	if got := peer(folder, "gcc and librandom123-dev", "cc -O3 -march=native philox.c -o philox", "./philox"); got != nil {
		row("Philox uniforms, M/s", "Random123 on one core: "+millions(got[0]), "one core: "+inGo(rngapi.Philox4x32, nil), b.uniformsOnDevice(rngapi.Philox4x32))
	}
	if got := peer(folder, "python3-numba", debianPython+" models_numba.py"); got != nil {
		for i, w := range []workload{workloads[0], workloads[4]} {
			row(w.name+", M/s", "Numba: "+millions(got[i]), millions(w.rate(b, "--device host", w.n/16)), millions(w.rate(b, "", w.n)))
		}
	}
	if got := peer(folder, "quantlib-python", debianPython+" asian_quantlib.py"); got != nil {
		for i, estimate := range []string{"value", "value_cv"} {
			seconds, stdError := got[2*i], got[2*i+1]
			var results framework.Results
			must(0, json.Unmarshal(must(b.command("asianoption", 1<<20).Output()), &results))
			n := int(results.Experiments[0].Configs[0].Estimates[estimate].Variance / (stdError * stdError))
			row(fmt.Sprintf("Asian `%s` to a standard error of %.2g, s", estimate, stdError), fmt.Sprintf("QuantLib on one core: %.2f", seconds),
				fmt.Sprintf("one core: %.2f", b.seconds("asianoption --device host --threads 1", n)), fmt.Sprintf("%.2f", b.seconds("asianoption", n)))
		}
	}
}
