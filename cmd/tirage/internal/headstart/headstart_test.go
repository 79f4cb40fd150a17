package headstart

import (
	"strings"
	"testing"
)

func TestOnlyRunsOnTheDefaultWorkerGetAHeadStart(t *testing.T) {
	for line, want := range map[string]bool{
		"run inventory": true, "study s.toml --device opencl:1": true, "optimize m.go -p host=1": true,
		"": false, "run": false, "list --json": false, "__complete run x": false, "run x --help": false,
		"run x --device host": false, "run x --device=HOST": false, "run x --threads=1": false,
	} {
		if wantsWorker(strings.Fields(line)) != want {
			t.Errorf("%q: want %v", line, want)
		}
	}
}
