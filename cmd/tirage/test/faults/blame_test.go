//go:build linux

package faults

import (
	"fmt"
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

// Each configuration has streams of its own, so a later one may fail before the first does.
func TestBothBackEndsNameTheFirstFailureOfASweep(t *testing.T) {
	l, named := newLab(t, ""), map[bool]int{}
	for seed := range 2 {
		run := func(device string) string {
			return l.run(strings.Fields(fmt.Sprint("run unruly -p fault=panic -p zero=0..7 --irn --batch-size 8192 --device ", device, " --seed ", seed))...).Stderr
		}
		onDevice, inGo := run("opencl"), run("host")
		named[strings.Contains(inGo, "zero=0")]++
		if onDevice != inGo || !strings.Contains(inGo, "out of cheese") {
			t.Errorf("on the device: %sin Go: %s", onDevice, inGo)
		}
	}
	if named[false] == 0 {
		t.Error("only the first configuration was ever named")
	}
}
