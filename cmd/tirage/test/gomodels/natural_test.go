package gomodels

import (
	"reflect"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func TestAppendAndInterfacesKeepTheirBitsWhateverHasNoRoom(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	e := framework.Experiment{Model: "testdata/natural.go", N: 3000}
	e.Tuning.Lanes = 1
	long := with(e, "long", "0.002") // in some blocks, and not in others
	expectBitsOfGo(t, host, device, e, 1)
	expectBitsOfGo(t, host, device, long, 1)
	if got, want := config(t, device, long).Estimates, config(t, host, long).Estimates; !reflect.DeepEqual(got, want) || want["dates"].Mean < 7 {
		t.Errorf("%+v, want %+v", got, want)
	}

	_, want := outcome(t, host, with(long, "fails", "true"))
	if _, got := outcome(t, device, with(long, "fails", "true")); got != want || !strings.Contains(got, "interface conversion") {
		t.Errorf("%q, want %q", got, want)
	}
	if _, failure := outcome(t, device, with(e, "generic", "true")); !strings.Contains(failure, "a type that is generic") {
		t.Errorf("a type that the kernel does not know: %q", failure)
	}

	auto := open(t, "auto")
	expectBitsOfGo(t, host, auto, with(e, "generic", "true"), 1)
	expectBitsOfGo(t, host, auto, with(e, "missing", "true"), 1)

	long.Layout, long.N = "single", 1000
	expectBitsOfGo(t, host, device, long, 1)
}
