package framework_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sys/cpu"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/devicetest"
	"github.com/tirage-sim/tirage/rngapi"
)

// Oclgrind fails the test if it sees a race or a bad access.
func TestEveryKernelUnderOclgrind(t *testing.T) {
	devicetest.Setenv(t, devicetest.OclgrindEnv(t))
	device, host := open(t, "opencl"), open(t, "host")
	experiments := append([]framework.Experiment{
		{Model: "inventory", Params: params("days=40 order_up_to=200,100"), Layout: "blocked:3", Antithetic: true, Maximize: "fill_rate"},
		{Model: "inventory", Params: params("days=3 order_up_to=200,100"), Layout: "single", IRN: true},
		{Model: "asianoption", Params: params("fixings=2 strike=90,100"), N: 259, Quantiles: levels("control", 0.5)},
	}, bundled...)
	for i, e := range experiments {
		e.N, e.Generator = max(e.N, 5), rngapi.Generators()[i%5]
		e.Tuning = framework.Tuning{Lanes: []int{4, 1, 16}[i%3], WorkItems: 2}
		r := run(t, device, e)
		if !strings.Contains(r.Device, "Oclgrind") || bits(r) != bits(run(t, host, e)) {
			t.Errorf("%+v on %s differs from Go: %s", e, r.Device, bits(r))
		}
	}
	s, u := rngapi.MRG31k3p.DefaultState().Stream(), make([]float64, 3)
	if err := device.Fill(t.Context(), &s, u); err != nil || u[2] != 0.11007806099951267 {
		t.Error(u, err)
	}
}

func TestTheKernelsOfAVX2GiveTheBitsOfGo(t *testing.T) {
	if !cpu.X86.HasAVX2 {
		t.Skip("this processor cannot run them")
	}
	t.Setenv("POCL_KERNELLIB_NAME", "avx2")
	host, device := open(t, "host"), open(t, "opencl")
	for lanes, g := range map[int]rngapi.Generator{4: rngapi.LFSR113, 8: rngapi.MRG31k3p, 16: rngapi.MRG31k3p} {
		expectLonePoliciesOfGo(t, host, device, framework.Experiment{Generator: g, Antithetic: lanes == 16, Tuning: framework.Tuning{Lanes: lanes}})
	}
	e := framework.Experiment{Model: "inventory-gamma-poisson", Params: params("days=130 order_up_to=20,200"), N: 70, Tuning: framework.Tuning{Lanes: 8}}
	if r := run(t, device, e); strings.Contains(r.Device, "avx512") || bits(r) != bits(run(t, host, e)) {
		t.Errorf("on %s: %s", r.Device, bits(r))
	}
}

func TestDeviceWithoutDoubles(t *testing.T) {
	devicetest.Setenv(t, devicetest.RusticlEnv())
	var notices strings.Builder
	device, host := openWith(t, framework.Options{Device: "opencl", Notices: &notices}), open(t, "host")
	for i, e := range slices.Concat(bundled, []framework.Experiment{{Model: "inventory", Layout: "single"}}) {
		e.N, e.Generator = 3001, rngapi.Generators()[i%5]
		single, double := run(t, device, e), run(t, host, e)
		for config, c := range double.Configs {
			for name, want := range c.Estimates {
				// The streams are the same, so the two are much closer than their errors.
				got := single.Configs[config].Estimates[name]
				if single.Precision != "single" || math.Abs(got.Mean-want.Mean) > 0.1*want.StdError+1e-6*math.Abs(want.Mean) {
					t.Errorf("%+v in %s precision: %s is %+v, in double %+v", e, single.Precision, name, got, want)
				}
			}
		}
		if count := strings.Count(notices.String(), "single precision is used"); count != 1 {
			t.Errorf("notices: %q", &notices)
		}
		e.Tuning = framework.Tuning{Lanes: 4, BatchSize: 512}
		if i == 0 && bits(run(t, device, e)) != bits(single) {
			t.Errorf("%s changes with the lanes", e.Model)
		}
		notices.Reset()
	}
	for _, e := range []framework.Experiment{
		{Model: "inventory", N: 2, Params: params("days=1e5")}, {Model: "inventory", N: 2048, Tuning: framework.Tuning{WorkItems: 1, BatchSize: 2048}},
	} {
		// Mesa 22 ends long loops early. A later one may not, but no wrong result may pass.
		if r, err := device.Run(t.Context(), e); err != nil && !strings.Contains(err.Error(), "loops short") ||
			err == nil && math.Abs(r.Configs[0].Estimates["profit"].Mean-36.4) > 0.6 {
			t.Errorf("%+v: %v, %s", e, err, asJSON(r))
		}
	}
	auto := open(t, "auto")
	for precision, want := range map[string]string{"": "host", "double": "host", "single": "opencl"} {
		if r := run(t, auto, framework.Experiment{Model: "inventory", N: 10, Precision: precision}); !strings.HasPrefix(r.Device, want) {
			t.Errorf("precision %q ran on %s", precision, r.Device)
		}
	}
	if _, err := device.Run(t.Context(), framework.Experiment{Model: "inventory", N: 10, Precision: "double"}); !errors.Is(err, framework.ErrBadInput) {
		t.Errorf("double precision on the device: %v", err)
	}
}

func TestAutoFallsBackFromATranslatedKernelThatDoesNotCompile(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("POCL_EXTRA_BUILD_FLAGS", "-Dreplicate=1")
	var notices strings.Builder
	auto, e := openWith(t, framework.Options{Notices: &notices}), framework.Experiment{Model: "asianoption", N: 3000}
	want := run(t, open(t, "host"), e)
	for runs := 1; runs <= 2; runs++ { // the second knows it beforehand, and says so again
		if r := run(t, auto, e); bits(r) != bits(want) || r.Device != want.Device || strings.Count(notices.String(), "cannot compile") != runs {
			t.Errorf("run %d on %s, with notices %q", runs, r.Device, &notices)
		}
	}
	if _, err := open(t, "opencl").Run(t.Context(), e); err == nil || !strings.Contains(err.Error(), "does not compile") {
		t.Errorf("on the device alone: %v", err)
	}
}

// The states give the smallest and the largest uniform there is.
func TestSinglePrecisionNormalsAreFinite(t *testing.T) {
	h := open(t, "opencl")
	for _, state := range [][]uint32{{0, 0, 1, 0, 1, 0}, {0, 3747216340, 0, 0, 1, 0}} {
		_, all := samples(t, h, framework.Experiment{Model: "draws", Params: params("pattern=1 length=1"), N: 2, State: state, Precision: "single"})
		if z := math.Abs(all[0][0][0]); z < 3 || z > 8 {
			t.Errorf("from %v: %v, want a far normal plus at most 2", state, z)
		}
	}
}

func TestSinglePrecisionAtExtremes(t *testing.T) {
	h := open(t, "opencl")
	e := framework.Experiment{Model: "inventory-truncated-normal", Params: params("mean_demand=1e9"), N: 300}
	want := run(t, open(t, "host"), e).Configs[0].Estimates["profit"]
	e.Precision = "single"
	if got := run(t, h, e).Configs[0].Estimates["profit"]; math.Abs(got.Mean-want.Mean) > 0.1*want.StdError {
		t.Errorf("with sales far below demand: %+v, in double %+v", got, want)
	}
	e.Params = params("sd_demand=1e-50")
	if _, err := h.Run(t.Context(), e); !errors.Is(err, framework.ErrBadInput) {
		t.Errorf("a parameter that underflows: %v", err)
	}
}
