//go:build linux

package faults

import (
	"strings"
	"testing"
)

// Where unruly panics in Go, its kernel gives NaN, as one derived from Go does.
func TestANaNOnADeviceGetsTheErrorOfGo(t *testing.T) {
	for _, flags := range []string{"-n 1e4", "--antithetic", "--layout single --batch-size 256", "--irn --layout streams"} {
		t.Run(flags, func(t *testing.T) {
			l := newLab(t, "")
			run := func(device string) string {
				outcome := l.run(strings.Fields("run unruly -p fault=none,panic --device " + device + " " + flags)...)
				l.failed(outcome, 1, "unruly", `plugins_test.go:\d+: out of cheese, in replication \d+ with fault=panic`)
				return outcome.Stderr
			}
			if onDevice, inGo := run("opencl"), run("host"); onDevice != inGo {
				t.Errorf("on the device: %sin Go: %s", onDevice, inGo)
			}
		})
	}
}
