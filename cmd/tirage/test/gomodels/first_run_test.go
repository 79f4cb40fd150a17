package gomodels

import (
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

// runOn expects a command to end on a back end, and returns its bits.
func runOn(t *testing.T, backEnd, command string) string {
	t.Helper()
	printed := clitest.OK(t, examples, append(strings.Fields(command), "--json")...)
	if r := clitest.Results(t, printed).Experiments[0]; !strings.HasPrefix(r.Device, backEnd) || (r.Lanes == 0) != (backEnd == "host") {
		t.Errorf("%s ran on %s in %d lanes, want %s", command, r.Device, r.Lanes, backEnd)
	}
	return clitest.Bits(t, printed)
}

func TestOnlyTheFirstRunOfAKernelIsMadeInGo(t *testing.T) {
	t.Setenv("POCL_CACHE_DIR", t.TempDir())
	// A search places many designs, and all of them belong to its one run.
	for _, command := range []string{"run ./queue -n 999", "optimize ./queue --minimize wait --vary service_rate=1..2 --budget 2000 --generator mrg31k3p"} {
		if first, second := runOn(t, "host", command), runOn(t, "opencl", command); first != second {
			t.Errorf("%s gave\n%s\nand then\n%s", command, first, second)
		}
	}
	// Who tunes the device wants it, and that run counts as the kernel's first.
	runOn(t, "opencl", "run ./queue -n 999 --generator lfsr113 --work-items 4")
	runOn(t, "opencl", "run ./queue -n 999 --generator lfsr113")
}

// In Go alone this would take many times as long as the build.
func TestALongFirstRunMovesToItsKernelWithTheSameBits(t *testing.T) {
	t.Setenv("POCL_CACHE_DIR", t.TempDir())
	const command = "run ./queue -n 2^21 --threads 2 -p service_rate=1,1.1 --quantile wait=0.9"
	if moved, whole := runOn(t, "opencl", command), runOn(t, "opencl", command+" --device opencl"); moved != whole {
		t.Errorf("got\n%s\nwant\n%s", moved, whole)
	}
}
