package framework_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestBackEndsAndLanesGiveTheSameBits(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	for i, e := range bundled {
		e.N = 10_007
		want := bits(run(t, host, e))
		widths := []int{0, 1}
		if i == 0 {
			widths = []int{1, 2, 4, 8, 16}
		}
		for _, e.Tuning.Lanes = range widths {
			if got := bits(run(t, device, e)); got != want {
				t.Errorf("%s in %d lanes:\n%s\nGo gives:\n%s", e.Model, e.Tuning.Lanes, got, want)
			}
		}
	}
}

func TestAnySplitGivesTheSameBits(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	random := rand.New(rand.NewPCG(1, 2))
	layouts := []string{"substreams", "blocked:7", "blocked:1000", "blocked:16", "streams", "inverted", "single"}
	for i := range 70 {
		e := framework.Experiment{
			Model: "inventory", Params: params("days=5 order_up_to=200,120,90"), Generator: rngapi.MRG31k3p, Seed: new(uint64(i)),
			N: 2 + random.Uint64N(1<<(1+random.IntN(14))), Layout: layouts[i%len(layouts)], IRN: i%2 == 0, Baseline: "1", Minimize: "fill_rate",
		}
		e.Antithetic = e.Layout != "single" && i%5 == 0
		want := bits(run(t, host, e))
		for _, h := range []*framework.Host{device, device, host} {
			e.Tuning = framework.Tuning{WorkItems: 1 + random.IntN(300), BatchSize: 1 + random.Uint64N(5000)}
			if got := bits(run(t, h, e)); got != want {
				t.Fatalf("%+v:\n%s\nwant:\n%s", e, got, want)
			}
		}
	}
}

// With one stream for all roles, the order of draws across roles matters too.
func TestSequentialLayoutGivesTheSameBitsOnBothBackEnds(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	for _, e := range bundled {
		e.N, e.Layout = 300, "single"
		if got, want := bits(run(t, device, e)), bits(run(t, host, e)); got != want {
			t.Errorf("%s:\n%s\nGo gives:\n%s", e.Model, got, want)
		}
	}
}

// Philox stops in the middle of a block, which the device must hand from batch to batch.
func TestSequentialLayoutCarriesEveryGenerator(t *testing.T) {
	device, host := open(t, "opencl"), open(t, "host")
	for _, g := range rngapi.Generators() {
		e := framework.Experiment{Model: "gammacdf", N: 3001, Generator: g, Layout: "single", Tuning: framework.Tuning{BatchSize: 256}}
		if got, want := bits(run(t, device, e)), bits(run(t, host, e)); got != want {
			t.Errorf("%v:\n%s\nGo gives:\n%s", g, got, want)
		}
	}
}

func TestLayoutsPlaceEveryReplication(t *testing.T) {
	h := open(t, "opencl")
	const n, roles, first = 300, 2, 1 << 33
	g := rngapi.MRG32k3a
	for layout, place := range map[string]func(c, r, i int64) (stream, substream int64){
		"substreams": func(c, r, i int64) (int64, int64) { return c*roles + r, i },
		"blocked:7":  func(c, r, i int64) (int64, int64) { return (c*roles+r)*7 + i%7, i / 7 },
		"streams":    func(c, r, i int64) (int64, int64) { return (c*roles+r)*n + i, 0 },
		"inverted":   func(c, r, i int64) (int64, int64) { return c*n + i, r },
	} {
		for _, irn := range []bool{false, true} {
			_, all := samples(t, h, framework.Experiment{Model: "first", Params: params("unused=1..3"), N: n, Layout: layout, IRN: irn, FirstStream: first})
			for config := range 3 {
				for i := range n {
					for r := range roles {
						c := 0
						if irn {
							c = config
						}
						stream, substream := place(int64(c), int64(r), int64(i))
						s := g.Jump(first+stream, substream).Apply(g.DefaultState()).Stream()
						if got, want := all[config][i][r], s.Uniform(); got != want {
							t.Fatalf("%s, irn %v, configuration %d, replication %d, role %d: %v, want %v", layout, irn, config, i, r, got, want)
						}
					}
				}
			}
		}
	}
}

// A sweep draws once for all its configurations; a configuration alone does not.
func TestConfigurationInASweepGivesTheBitsOfOneAlone(t *testing.T) {
	h := open(t, "opencl")
	for _, e := range []framework.Experiment{
		{Model: "draws", Params: params("length=45,3,1100,64 pattern=0,1,2,3,1,4,5,6,0 p=0.3,0.6")},
		{Model: "draws", Params: params("pattern=6,3,0 p=0.6,0.3 length=600,33"), Generator: rngapi.Philox4x32, Antithetic: true},
		{Model: "inventory", Params: params("days=600,20 max_demand=100,50 arrival_prob=0.95,0.5,1 reorder_point=80,300"), Generator: rngapi.MRG31k3p},
		{Model: "inventory-gamma-poisson", Params: params("shape=9,20 order_up_to=200,150")},
		{Model: "inventory-truncated-normal", Params: params("sd_demand=10,20 order_up_to=200,150")},
		{Model: "asianoption", Params: params("fixings=12,4,24 volatility=0.5,0.2")},
	} {
		e.N, e.Tuning.WorkItems = 100, 2
		sweep := run(t, h, e)
		for _, c := range sweep.Configs {
			e.Params = nil
			for name, value := range c.Params {
				e.Params = append(e.Params, framework.Param{Name: name, Values: value.String()})
			}
			if got, want := asJSON(c.Estimates), asJSON(run(t, h, e).Configs[0].Estimates); got != want {
				t.Fatalf("%s at %v:\n%s\nalone:\n%s", e.Model, c.Params, got, want)
			}
		}
	}
}

// The sweeps fill a pass wholly, partly or too little, and meet each limit of the inventory's own way of filling one.
func TestPoliciesTogetherGiveTheBitsOfGo(t *testing.T) {
	host, device := open(t, "host"), open(t, "opencl")
	for _, settings := range []string{
		"reorder_point=0..16",
		"days=1,31,32,129,1100 reorder_point=0,70,200,201,1e9",
		"arrival_prob=0,0.5,1 reorder_point=150..153",
		"days=128 max_demand=0,3,16777215,1e9 order_up_to=0,1,131072,16777215,16777216,1e9 reorder_point=0,131071,1e9",
		"demand=poisson days=130 order_up_to=0..100:10",
	} {
		e := framework.Experiment{Model: "inventory", Params: params(settings), N: 70, Antithetic: true}
		if got, want := run(t, device, e), run(t, host, e); asJSON(got.Configs) != asJSON(want.Configs) {
			t.Errorf("%s: the back ends differ", settings)
		}
	}
}

// Alone, a policy queues the outcomes of its orders. These order never, daily, and long enough for the lanes to drift apart.
func expectLonePoliciesOfGo(t *testing.T, host, device *framework.Host, e framework.Experiment) {
	t.Helper()
	for _, settings := range []string{
		"days=1", "days=21 reorder_point=0", "days=129 reorder_point=201 arrival_prob=0.5", "days=5000 arrival_prob=0.3",
		"max_demand=4194302 order_up_to=9e6 reorder_point=3e6", "max_demand=1e9 order_up_to=1e9 reorder_point=1e8",
	} {
		e.Model, e.Params, e.N = "inventory", params(settings), 70
		if got, want := run(t, device, e), run(t, host, e); bits(got) != bits(want) {
			t.Errorf("%+v: the back ends differ", e)
		}
	}
}

func TestLonePoliciesGiveTheBitsOfGo(t *testing.T) {
	expectLonePoliciesOfGo(t, open(t, "host"), open(t, "opencl"), framework.Experiment{})
}

// Past the first blocks, a CPU keeps no values unless the host wants some. A batch of one block has no queue.
func TestQueuedBlocksKeepTheirBits(t *testing.T) {
	h := open(t, "opencl")
	for _, quantiles := range []bool{false, true} {
		e := framework.Experiment{Model: "inventory", Params: params("days=3 order_up_to=100..107"), N: 1<<16 + 1<<14 - 3, Maximize: "profit"}
		if quantiles {
			e.Quantiles = levels("profit", 0.9)
		}
		queued := bits(run(t, h, e))
		if e.Tuning.BatchSize = 256; queued != bits(run(t, h, e)) {
			t.Errorf("with quantiles %v, the queue changed the result", quantiles)
		}
	}
}

func TestAHundredThousandConfigurations(t *testing.T) {
	h := open(t, "opencl")
	e := framework.Experiment{Model: "inventory", Params: params("days=3 reorder_point=1..250 order_up_to=101..500"), N: 20, Baseline: "777", Maximize: "profit"}
	r := run(t, h, e)
	if len(r.Configs) != 100_000 {
		t.Fatal(len(r.Configs))
	}
	for _, config := range []int{0, 255, 256, 776, 778, 54_321, 99_999} {
		// Beside the same baseline, in a sweep that is one group.
		c := r.Configs[config]
		e.Params = params(fmt.Sprintf("days=3 reorder_point=2,%v order_up_to=478,%v", c.Params["reorder_point"], c.Params["order_up_to"]))
		e.Baseline = ""
		if got, want := asJSON(c), asJSON(run(t, h, e).Configs[3]); got != want {
			t.Errorf("configuration %d:\n%s\nwant:\n%s", config, got, want)
		}
	}
}

func TestConcurrentRunsKeepTheirBits(t *testing.T) {
	for _, device := range devices {
		h := open(t, device)
		experiments := []framework.Experiment{bundled[0], bundled[1], {Model: "asianoption"}, {Model: "asianoption", Tolerance: "1%"}}
		got := make([]string, 3*len(experiments))
		var runs sync.WaitGroup
		for i := range got {
			runs.Go(func() {
				e := experiments[i%len(experiments)]
				e.N = 30_000
				results, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e, {Model: "gammacdf", N: 1000}}},
					framework.RunOptions{Progress: func(_, _ float64) {}, Checkpoint: fmt.Sprint(t.TempDir(), "/checkpoint")})
				if err != nil {
					t.Error(err)
					return
				}
				got[i] = bits(&results.Experiments[0])
			})
		}
		runs.Wait()
		for i := range got {
			e := experiments[i%len(experiments)]
			if e.N = 30_000; got[i] != bits(run(t, h, e)) {
				t.Errorf("%s: %s differs beside other runs", device, e.Model)
			}
		}
	}
}

func TestIndependentExperimentsKeepTheirStreams(t *testing.T) {
	h := open(t, "host")
	e := framework.Experiment{Model: "asianoption", N: 1000}
	means := func(independent bool, experiments ...framework.Experiment) (means []float64) {
		results, _ := h.RunStudy(t.Context(), framework.Study{Experiments: experiments, Independent: independent}, framework.RunOptions{})
		for _, r := range results.Experiments {
			if r.Error != "" {
				means = append(means, -1)
				continue
			}
			if again := run(t, h, r.Definition()); bits(again) != bits(&r) {
				t.Errorf("a result's definition does not repeat it: %s", bits(again))
			}
			means = append(means, r.Configs[0].Estimates["value"].Mean)
		}
		return means
	}
	common, three := means(false, e, e), means(true, e, e, e)
	if common[0] != common[1] || three[0] != common[0] || len(slices.Compact(slices.Sorted(slices.Values(three)))) != 3 {
		t.Errorf("common %v, independent %v", common, three)
	}
	if five := means(true, e, framework.Experiment{Model: "missing"}, e, e, e); five[0] != three[0] || five[1] != -1 || five[2] != three[2] {
		t.Errorf("with a failure and more experiments: %v, before: %v", five, three)
	}
}

func TestAntitheticTwinsMirrorEachOther(t *testing.T) {
	h := open(t, "opencl")
	for _, precision := range []string{"double", "single"} {
		_, all := samples(t, h, framework.Experiment{Model: "first", N: 1000, Antithetic: true, Precision: precision})
		for i, outputs := range all[0] {
			if math.Abs(outputs[0]-0.5) > 1e-16 || math.Abs(outputs[1]-0.5) > 1e-16 {
				t.Fatalf("%s precision, pair %d: %v", precision, i, outputs)
			}
		}
	}
}

func TestFillMatchesGo(t *testing.T) {
	h := open(t, "opencl")
	for _, g := range rngapi.Generators() {
		ours := g.Seed(5).Stream()
		theirs := ours
		for _, n := range []int{0, 3, 1<<20 + 17_001} {
			got, want := make([]float64, n), make([]float64, n)
			if err := h.Fill(t.Context(), &ours, got); err != nil {
				t.Fatal(err)
			}
			theirs.Fill(want)
			if !slices.Equal(got, want) {
				t.Errorf("%v: %d uniforms differ", g, n)
			}
		}
	}
}
