package framework_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/rngapi"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

// drawsInGo is testdata/draws.cl.
func drawsInGo(pattern, length int, mixed, trials *rngapi.Stream) (sum float64) {
	for i := range length {
		kind, x := pattern, 0.5
		if pattern >= 3 {
			kind = i * pattern / 7 % pattern
		}
		switch {
		case kind == 0 || kind == 4 && sum > 0:
			x = mixed.Uniform()
		case kind == 1:
			x = distapi.StandardNormalQuantile(mixed.Uniform())
		case kind == 2:
			x = float64(mixed.Int(-pattern, 3))
		case kind == 3 && mixed.Uniform() < 0.3:
			x = 1
		case kind == 3 || kind == 4:
			x = 0
		case kind == 5:
			mixed.Rewind()
		}
		if sum = float64(0.99*sum) + x; x > 0.2 && trials.Uniform() < 0.3 {
			sum--
		}
	}
	return sum + mixed.Uniform() + trials.Uniform()
}

// The long replications pass the last dimension, each lane at its own time.
func TestKernelsDrawTheCoordinatesOfTheirPoints(t *testing.T) {
	h := open(t, "opencl")
	points, err := sobol.New(sobol.MaxDimensions)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ length, n, run int }{{50, 3 << 9, 256}, {15000, 3 << 4, 16}} {
		e := framework.Experiment{
			Model: "draws", Params: params(fmt.Sprint("pattern=0,1,5,7 length=", c.length)), N: uint64(c.n), Seed: new(uint64(9)), Points: "sobol", Randomizations: 3,
		}
		_, all := samples(t, h, e)
		for config, pattern := range []int{0, 1, 5, 7} {
			for i := range c.n {
				point := rngapi.Point{Set: points.Scrambled(9, uint64(i/c.run%3)), Index: uint32(i/c.run/3*c.run + i%c.run), Stride: 2}
				var roles [2]rngapi.Stream
				for r := range roles {
					roles[r] = e.Generator.Jump(int64(r), int64(i)).Apply(e.Generator.Seed(9)).Stream()
					roles[r].UsePoint(&point, r)
				}
				if got, want := all[config][i][0], drawsInGo(pattern, c.length, &roles[0], &roles[1]); got != want {
					t.Fatalf("%+v, pattern %d, replication %d: %v, want %v", c, pattern, i, got, want)
				}
			}
		}
	}
}

func TestSobolPointsKeepTheirBits(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	for _, e := range []framework.Experiment{
		{Model: "asianoption", Params: params("construction=pca strike=90,100,110"), N: 5 << 11, Randomizations: 5, Maximize: "value_cv", Quantiles: levels("payoff", 0.9)},
		{Model: "asianoption", Params: params("construction=pca strike=90,100"), N: 1000, Shortfalls: levels("payoff", 0.5)},
		{Model: "inventory", Params: params("days=9 order_up_to=200,100"), N: 1 << 13, IRN: true, Antithetic: true, Generator: rngapi.MRG31k3p, Layout: "blocked:3"},
		{Model: "asianoption", Params: params("fixings=21300"), N: 20, Randomizations: 10, Generator: rngapi.Philox4x32},
	} {
		e.Points = "sobol"
		want := run(t, host, e)
		got := map[string]*framework.Result{"the device": run(t, device, e), "shards": inShards(t, host, e, 7)}
		e.Tuning = framework.Tuning{BatchSize: 512, WorkItems: 3}
		got["small batches"] = run(t, device, e)
		for how, r := range got {
			if bits(r) != bits(want) {
				t.Errorf("%s:\n%s\nwant:\n%s", how, bits(r), bits(want))
			}
		}
		_, all := samples(t, host, e)
		if outputs, err := device.Replay(t.Context(), want, 0, want.N-3); err != nil || !slices.Equal(outputs, all[0][want.N-3]) {
			t.Errorf("%s: replay gives %v, %v; want %v", e.Model, outputs, err, all[0][want.N-3])
		}
	}
}

func TestSobolPointsWithoutDoubles(t *testing.T) {
	devicetest.Setenv(t, devicetest.RusticlEnv())
	e := framework.Experiment{Model: "asianoption", Params: params("construction=bridge"), N: 1 << 12, Points: "sobol"}
	single, double := run(t, open(t, "opencl"), e), run(t, open(t, "host"), e)
	if a, b := single.Configs[0].Estimates["value"], double.Configs[0].Estimates["value"]; single.Precision != "single" || !(math.Abs(a.Mean-b.Mean) < 1e-3) {
		t.Errorf("%s precision gives %v, and double %v", single.Precision, a, b)
	}
}

func TestSobolCheckpointResumes(t *testing.T) {
	h := open(t, "host")
	e := framework.Experiment{Model: "asianoption", Points: "sobol", Randomizations: 6, Tolerance: "0.008", Quantiles: levels("payoff", 0.9), Tuning: framework.Tuning{BatchSize: 256}}
	study, options := framework.Study{Experiments: []framework.Experiment{e}}, framework.RunOptions{Checkpoint: filepath.Join(t.TempDir(), "checkpoint.json")}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options.Progress = func(done, _ float64) {
		if done > 0 {
			stop()
		}
	}
	_, _ = h.RunStudy(ctx, study, options) // on a quick machine it may finish
	options.Progress = nil
	resumed, err := h.RunStudy(t.Context(), study, options)
	if want := run(t, h, e); err != nil || bits(&resumed.Experiments[0]) != bits(want) {
		t.Errorf("%v: %s\nwant:\n%s", err, asJSON(resumed), bits(want))
	}
	study.Experiments[0].Randomizations = 12
	if _, err := h.RunStudy(t.Context(), study, options); !errors.Is(err, framework.ErrBadInput) {
		t.Errorf("other scramblings resume: %v", err)
	}
}

func TestSobolFoldsKeepTheirBits(t *testing.T) {
	h := openFolding(t)
	for _, each := range []int{32, 1024} {
		e := framework.Experiment{Model: "folding", Params: params("scale=1,2"), N: uint64(16 * each), Points: "sobol"}
		want := run(t, h, e)
		// Every scrambling has a point in the last cell.
		if c := want.Configs[1]; c.Estimates["greatest"].StdError > 2/float64(each) || c.Differences["greatest"].Unpaired {
			t.Errorf("%+v", c)
		}
		if got := inShards(t, h, e, 3); bits(got) != bits(want) {
			t.Errorf("%s\nwant:\n%s", bits(got), bits(want))
		}
	}
}

func TestSobolPointsThatCannotWorkAreRefused(t *testing.T) {
	h := open(t, "host")
	for cause, e := range map[string]framework.Experiment{
		`did you mean "sobol"`: {Points: "sobl"},
		"add --points sobol":   {Randomizations: 8},
		"give 2 to 4096":       {Points: "sobol", Randomizations: 1},
		"only 2^32":            {Points: "sobol", N: 1<<36 + 1},
		"layout single":        {Points: "sobol", Layout: "single"},
		"lower randomizations": {Points: "sobol", Randomizations: 4096, Params: params("strike=1..3000")},
		"at most 512 fixings":  {Params: params("construction=pca fixings=513")},
	} {
		e.Model = "asianoption"
		if _, err := h.Run(t.Context(), e); !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%v, want %q", err, cause)
		}
	}
}

// Oclgrind fails the test if it sees a race or a bad access.
func TestSobolPointsUnderOclgrind(t *testing.T) {
	devicetest.Setenv(t, devicetest.OclgrindEnv(t))
	device, host := open(t, "opencl"), open(t, "host")
	for _, e := range []framework.Experiment{
		{Model: "inventory", Params: params("days=9 arrival_prob=0.5"), Tuning: framework.Tuning{Lanes: 4, WorkItems: 2}},
		{Model: "asianoption", Params: params("construction=bridge fixings=17"), Tuning: framework.Tuning{Lanes: 1, WorkItems: 2}},
	} {
		e.Points, e.Randomizations, e.N = "sobol", 2, 16
		if r := run(t, device, e); !strings.Contains(r.Device, "Oclgrind") || bits(r) != bits(run(t, host, e)) {
			t.Errorf("%+v on %s differs from Go: %s", e, r.Device, bits(r))
		}
	}
}
