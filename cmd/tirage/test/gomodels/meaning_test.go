package gomodels

import (
	"fmt"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/rngapi"
)

const examples = "../../../../examples/"

func expectBitsOfGo(t *testing.T, host, device *framework.Host, e framework.Experiment, lanes ...int) {
	t.Helper()
	want, failure := outcome(t, host, e)
	if failure != "" {
		t.Fatal(failure)
	}
	for _, e.Tuning.Lanes = range lanes {
		got, failure := outcome(t, device, e)
		for i := range want {
			if failure != "" || math.Float64bits(got[i]) != math.Float64bits(want[i]) {
				t.Fatalf("%s in %d lanes: %s%v, want %v", e.Model, e.Tuning.Lanes, failure, got[min(i, len(got)):min(i+1, len(got))], fmt.Sprint(want[i], " as value ", i))
			}
		}
	}
}

// The means are from calling Replicate in a plain loop, with Go's own package math.
func TestModelsHaveTheirMeansAndTheSameBitsOnBothBackEnds(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	for model, means := range map[string]map[string]float64{
		examples + "barrier":     {"knocked_out": 0.012592444533280027, "value": 8.446817128239914},
		examples + "queue":       {"late": 0.2199020587647412, "wait": 3.034846585186312},
		"testdata/callcentre.go": {"calls": 239.58744753148068, "lost": 27.024985008994026, "waited": 64.06331788224874},
		"testdata/claims.go":     {"largest": 17.756124287515096, "loss": 63.607148013355605},
		"testdata/project.go":    {"duration": 32.221265486793776, "first_critical": 0.5364781131320997, "overrun": 0.6673995602638135},
		"testdata/shop.go":       {"profit": 36.66890725564663},
	} {
		e := framework.Experiment{Model: model, N: 5003}
		r, err := host.Run(t.Context(), e)
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range means {
			if got := r.Configs[0].Estimates[name].Mean; !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("%s: %s is %v, want %v", model, name, got, want)
			}
		}
		expectBitsOfGo(t, host, device, e, 0)
	}
}

func TestTheRestOfTheLanguageAndItsLibraries(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	expectBitsOfGo(t, host, device, framework.Experiment{Model: "testdata/language.go", N: 500}, 1, 16)
	expectBitsOfGo(t, host, device, framework.Experiment{Model: "testdata/language.go", N: 99, Generator: rngapi.LFSR113, Layout: "single"}, 1)
	expectBitsOfGo(t, host, device, framework.Experiment{Model: "testdata/functions.go", N: 500, Generator: rngapi.MRG31k3p}, 4)
	expectBitsOfGo(t, host, device, framework.Experiment{Model: "testdata/tasks.go", N: 99, Antithetic: true}, 8)
}

func TestSlicesOfAnyLengthRun(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	with := func(steps string) framework.Experiment {
		return framework.Experiment{Model: "testdata/slices.go", N: 40, Params: []framework.Param{{Name: "steps", Values: steps}}}
	}
	expectBitsOfGo(t, host, device, with("5,128"), 1, 16)
	if _, failure := outcome(t, device, with("5,129")); !regexp.MustCompile(`slices.go:\d+: .* limit of 128 on .*steps`).MatchString(failure) {
		t.Errorf("past its room: %q", failure)
	}
	expectBitsOfGo(t, host, open(t, "auto"), with("5,5000"), 0)
	if _, failure := outcome(t, device, with("-9")); !strings.Contains(failure, "out of range") {
		t.Errorf("a negative length: %q", failure)
	}
}

// In 16 lanes the first 32 elements are read in another way than the rest.
func TestTablesOfAnyLengthGiveTheirElements(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	e := framework.Experiment{Model: "testdata/lookups.go", N: 200, Params: []framework.Param{{Name: "length", Values: "1,3,17,32,33,70"}}}
	expectBitsOfGo(t, host, device, e, 16)
	e.Precision, e.Tuning.Lanes = "single", 1
	expectBitsOfGo(t, device, device, e, 16)
}

func TestSweepsShareTheirDrawsAndKeepTheirBits(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	for model, params := range map[string][]framework.Param{
		"testdata/shop.go": {{Name: "reorder_point", Values: "50..56"}, {Name: "days", Values: "9,40"}, {Name: "arrival_prob", Values: "0.5,0.9"}},
		examples + "queue": {{Name: "service_rate", Values: "1..6"}},
	} {
		expectBitsOfGo(t, host, device, framework.Experiment{Model: model, N: 100, Params: params}, 0)
	}
}

// With so long a replication the workshop is near its steady state, a birth-and-death chain.
func TestTheWorkshopAgreesWithItsMarkovChain(t *testing.T) {
	const machines, mechanics, life, repair = 20, 3, 30.0, 4.0
	weight, total, running := 1.0, 0.0, 0.0
	for broken := range machines + 1 {
		total, running = total+weight, running+weight*float64(machines-broken)/machines
		weight *= float64(machines-broken) / life * repair / float64(min(broken+1, mechanics))
	}
	e := framework.Experiment{Model: examples + "workshop", N: 64, Params: []framework.Param{{Name: "hours", Values: "2e4"}}}
	device := open(t, "opencl")
	r, err := device.Run(t.Context(), e)
	if err != nil {
		t.Fatal(err)
	}
	if got := r.Configs[0].Estimates["availability"]; math.Abs(got.Mean-running/total) > 4*got.StdError || got.StdError > 1e-3 {
		t.Errorf("%+v, want %v", got, running/total)
	}
	expectBitsOfGo(t, open(t, "host"), device, e, 0)
}

func TestACalendarKeepsItsBitsWhereOnlySomeLanesHaveAHeap(t *testing.T) {
	e := framework.Experiment{Model: "testdata/calendar.go", N: 200}
	expectBitsOfGo(t, open(t, "host"), open(t, "opencl"), e, 1, 16)
}

func TestAPanicFailsTheRunAndNamesItsLineAndReplication(t *testing.T) {
	text, err := os.ReadFile("testdata/failing.go")
	if err != nil {
		t.Fatal(err)
	}
	first := 0
	for s := rngapi.MRG32k3a.DefaultState().Stream(); s.Int(0, 40) < 40; s.NextSubstream() {
		first++
	}
	host, device := open(t, "host"), open(t, "opencl")
	e := framework.Experiment{Model: "testdata/failing.go", N: 1000}
	expectBitsOfGo(t, host, device, e, 16)
	cases := 0
	for i, line := range strings.Split(string(text), "\n") {
		m := regexp.MustCompile(` // (\w+): (.*)`).FindStringSubmatch(line)
		if m == nil || strings.Contains(line, "default:") {
			continue
		}
		cases++
		e.Params = []framework.Param{{Name: "how", Values: m[1]}}
		for _, h := range []*framework.Host{host, device} {
			_, got := outcome(t, h, e)
			want := []string{fmt.Sprintf("failing.go:%d:", i+1), m[2], fmt.Sprint("replication ", first)}
			if slices.ContainsFunc(want, func(part string) bool { return !strings.Contains(got, part) }) {
				t.Errorf("%q, want %q", got, want)
			}
		}
	}
	if cases != 8 {
		t.Errorf("%d cases", cases)
	}
}

func TestOtherRuntimes(t *testing.T) {
	e := framework.Experiment{Model: "testdata/callcentre.go", N: 8, Params: []framework.Param{{Name: "minutes", Values: "10"}, {Name: "agents", Values: "3"}}}
	host := open(t, "host")
	t.Run("Oclgrind finds no bad access", func(t *testing.T) {
		devicetest.Setenv(t, devicetest.OclgrindEnv(t))
		expectBitsOfGo(t, host, open(t, "opencl"), e, 4)
	})
	t.Run("Mesa has no doubles", func(t *testing.T) {
		devicetest.Setenv(t, devicetest.RusticlEnv())
		want, _ := outcome(t, host, e)
		got, failure := outcome(t, open(t, "opencl"), e)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
			t.Errorf("%s%v, want %v", failure, got, want)
		}
	})
}
