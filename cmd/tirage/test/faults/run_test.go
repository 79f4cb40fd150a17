//go:build linux

package faults

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestGoCodeThatFails(t *testing.T) {
	for fault, want := range map[string]string{
		"panic": `panicked at .*plugins_test.go:\d+: out of cheese`,
		"throw": `crashed \(exit status 2: panic: out of cheese\)`,
		"exit":  `crashed \(exit status 1: .*out of cheese\)`,
		"kill":  `crashed \(SIGKILL\)`,
		"hang":  "timed out after 2s",
	} {
		for _, in := range []string{"prepare", "replicate", "reduce"} {
			t.Run(fault+" in "+in, func(t *testing.T) {
				t.Parallel()
				l := newLab(t, "")
				args := []string{"run", "unruly", "--device", "host", "-n", "1e4", "-p", "fault=" + fault, "-p", "in=" + in}
				if fault == "hang" {
					args = append(args, "--timeout", "2s")
				}
				outcome := l.run(args...)
				if fault == "throw" || fault == "exit" {
					outcome = l.without(logged, outcome)
				}
				l.failed(outcome, 1, "unruly", want)
				if l.starts() > 1 {
					t.Errorf("%d starts", l.starts())
				}
			})
		}
	}
}

func TestMalformedAnswers(t *testing.T) {
	for forge, c := range map[string]struct {
		status int
		want   string
	}{
		"empty":    {2, "invalid declaration: it has 0 streams"},
		"name":     {2, "invalid declaration: the stream name"},
		"choice":   {2, "invalid declaration: a default is invalid"},
		"rubbish":  {1, "malformed data: a message that is not of the protocol"},
		"planless": {1, "malformed data: 0 plans"},
		"table":    {1, "malformed data: a does not refer to the right tables"},
		"essay":    {1, "its plugin failed: no luck"},
		"short":    {1, "malformed data: 2047 bytes of outputs instead of 2048"},
		"huge":     {1, "too large.* 256 MiB"},
		"late":     {1, `crashed \(exit status 3\)`},
		"state":    {1, "over the limit of 16 MiB"},
		"unfolded": {1, "lacks a call of the protocol .*Fold"},
		"silent":   {1, "malformed data: 0 answers"},
		"weights":  {1, "malformed data: 2 weights"},
		"nan":      {1, "malformed data: x is NaN"},
	} {
		t.Run(forge, func(t *testing.T) {
			l := newLab(t, "")
			l.env = []string{"FORGE=" + forge}
			n := "256"
			if forge == "late" {
				n = "1e6"
			}
			l.failed(l.run("run", "forger", "--device", "host", "-n", n), c.status, "forger", c.want)
		})
	}
}

func TestUnknownFieldsAreIgnored(t *testing.T) {
	l := newLab(t, "")
	l.env = []string{"FORGE=extended"}
	l.succeeded(l.run("run", "forger", "--device", "host", "-n", "256"))
}

func TestWhatAPluginPrintsGoesToStandardError(t *testing.T) {
	l := newLab(t, "")
	outcome := l.run("run", "unruly", "--device", "host", "--json", "-p", "fault=print", "-p", "in=prepare")
	clitest.Results(t, l.succeeded(outcome))
	if !strings.Contains(outcome.Stderr, "still here\n") {
		t.Errorf("standard error has %q", outcome.Stderr)
	}
}

func TestALargeArrayReachesTheKernel(t *testing.T) {
	const length = 50e6 / 8
	l := newLab(t, "")
	stdout := l.succeeded(l.run("run", "unruly", "--device", "opencl", "--json", "-p", fmt.Sprint("length=", int(length))))
	if mean := clitest.Results(t, stdout).Experiments[0].Configs[0].Estimates["x"].Mean; math.Abs(mean-length-0.5) > 0.01 {
		t.Errorf("the mean of a uniform and the last element is %v", mean)
	}
}

func TestKernelsThatFail(t *testing.T) {
	first := 0 // the first replication that goes wrong
	for s := rngapi.MRG32k3a.DefaultState().Stream(); s.Uniform() < 0.999; s.NextSubstream() {
		first++
	}
	for _, c := range []struct{ fault, device, want string }{
		{"nan", "opencl", fmt.Sprintf(`x is NaN in replication %d\b`, first)},
		{"nan", "host", fmt.Sprintf(`x is NaN in replication %d\b`, first)},
		{"infinity", "opencl", fmt.Sprintf(`x is \+Inf in replication %d\b`, first)},
		{"infinity", "host", fmt.Sprintf(`x is \+Inf in replication %d\b`, first)},
		{"divide", "opencl", "divided an integer by zero"},
		{"stray", "opencl", "bad memory access"},
		{"hang", "opencl", "timed out after 2s"},
	} {
		t.Run(c.fault+" on "+c.device, func(t *testing.T) {
			l := newLab(t, "")
			args := []string{"run", "unruly", "--device", c.device, "-p", "fault=" + c.fault}
			if c.fault == "hang" {
				args = append(args, "--timeout", "2s")
			}
			l.failed(l.run(args...), 1, "unruly", c.want)
		})
	}
}

// These would spoil the other faults of a kernel that they shared.
func TestKernelsThatOverflowTheStack(t *testing.T) {
	for name, body := range map[string]string{
		"array":     "volatile double room[1 << 24]; for (int i = (1 << 24) - 1; i >= 0; i--) room[i] = u; return room[(int)(100 * u)];",
		"recursion": "return u > 2 ? 0 : sin(f(u * u)) + f(u / 2);",
	} {
		t.Run(name, func(t *testing.T) {
			l := newLab(t, "deep = { declaration = 'deep.toml' }")
			l.write("deep.toml", "kernel = 'deep.cl'\nstreams = ['u']\noutputs = ['x']")
			l.write("deep.cl", "double f(double u) {"+body+"}\n"+
				"void replicate(const Params *p, const Streams *s, Outputs *out) { out->x = f(uniform(s->u)); }")
			l.failed(l.run("run", "deep", "--device", "opencl"), 1, "deep", "overflowed its stack.*"+name)
		})
	}
}
