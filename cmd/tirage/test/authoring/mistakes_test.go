package authoring

import (
	"math"
	"os"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestConditionsOnParametersAreMasks(t *testing.T) {
	folder := declare(t, "lane_safe = true\nparams.on.default = true\nparams.cap.default = 0.5", `#include "tirage/math.cl"
`+header+` {
    mask low = to_mask(uniform(s->a) < 0.5), assigned = p->on;
    fail_if(s->a, p->cap < 0);
    out->x = choose(p->cap > 0, 1, 0) + choose(to_mask(p->on), 2, 0) + choose(assigned, 4, 0) + 8 * any_lane(p->on);
    out->x += to_real(16 * one_if(mask_and(low, p->on)) + 32 * one_if(p->on) + choose_integer(p->on, 64, 0));
    out->x += choose(chance_if(s->a, p->on, to_scalar(real_exp(-p->cap))), 128, 0);
    uniform_if(s->a, p->on);
    out->x += to_real(512 * one_if(to_mask(as_word(uniform_integer(s->a, 0, 3)) & 2u)));
    out->x += choose(uniform(s->a) < 0.5, 256, 0);
}`)
	run := func(lanes string) string {
		return clitest.OK(t, folder, "run", "m", "-p", "on=true,false", "-p", "cap=0,0.5", "-n", "50", "--lanes", lanes, "--samples", "-")
	}
	if one, many := run("1"), run("16"); one != many {
		t.Errorf("1 lane:\n%s\n16 lanes:\n%s", one, many)
	}
}

func TestKernelsCanPrint(t *testing.T) {
	folder := declare(t, "", `OUTLINE void show(real u) { printf("drew %.5f\n", u); }
`+header+` { show(out->x = uniform(s->a)); }`)
	expect(t, clitest.Run(t, folder, "run", "m", "-n", "2"), 0, "drew 0.12701")
}

func TestMistakesWithChoicesAreRefused(t *testing.T) {
	const kind = "params.kind = { default = 'low', choices = ['low', 'high'] }\n"
	describe := func(declaration, kernel string) clitest.Outcome {
		return clitest.Run(t, declare(t, declaration, kernel+oneUniform), "describe", "m")
	}
	expect(t, describe(kind, "#if KIND_IS_LOW || \\\n KIND_IS_HGH\n#endif\n"), 2, `did you mean "KIND_IS_HIGH"`)
	expect(t, describe(kind, "#define KIND_IS_ANY 1\n#if KIND_IS_ANY // KIND_IS_OLD\n#endif\n"), 0)
	expect(t, describe("params.servers = { default = 2, choices = [2, 4] }", ""), 2, "make it an integer")
	expect(t, describe(kind+"params.a = { default = 1, when = 'kind=high' }", ""), 0, "(with kind=high)")
	expect(t, describe(kind+"params.a = { default = 1, when = 'kind=hihg' }", ""), 2, `did you mean "high"`)
	expect(t, describe(kind+"params.a = { default = 1, when = 'a=1' }", ""), 2, "for a choice or a bool")
}

func TestSharedSubstreamsAndFalseControlsAreNoticed(t *testing.T) {
	folder := declare(t, "", header+" { next_substream(s->a); out->u = uniform(s->a), out->x = out->u * out->u; }")
	write(t, folder, "m.toml", "kernel = 'm.cl'\nstreams = ['a']\noutputs = ['x', 'u']\nestimates.x.control = 'u'")
	expect(t, clitest.Run(t, folder, "run", "m", "-n", "1000"), 0, "use --layout streams", "undefined", "standard errors from 0")
	expect(t, clitest.Run(t, folder, "run", "m", "--tolerance", "1%"), 0, "16,777,216 replications", "not met as x is undefined")
	if o := clitest.Run(t, folder, "run", "m", "-n", "1000", "--layout", "streams"); o.Status != 0 || strings.Contains(o.Stderr, "next_substream") {
		t.Error(o.Stderr)
	}
}

// carelessPlugin makes the mistake that its argument names.
func carelessPlugin() {
	type params struct {
		A float64 `default:"1"`
	}
	shared := make([]float64, 1)
	spec := model.Spec[params]{Streams: []string{"a"}, Outputs: []string{"x"}}
	spec.Prepare = func(p params, _ *rngapi.Stream) (model.Plan, error) {
		shared[0] = p.A
		return model.Plan{
			Arrays:    map[string][]float64{"shared": shared},
			Replicate: func(s []*rngapi.Stream, out []float64) { out[0] = s[0].Uniform() },
		}, nil
	}
	reduce := func(f func(model.Summary) float64) {
		spec.Estimates = []model.Estimate{{Name: "e", Outputs: spec.Outputs, Reduce: func(s model.Summary) (model.Value, error) {
			return model.Value{Mean: f(s)}, nil
		}}}
	}
	switch os.Args[1] {
	case "reused-array":
		spec.Kernel.Source = header + " { out->x = p->shared[0]; }"
	case "no-weights":
		reduce(func(s model.Summary) float64 { return s.Mean[0] })
	case "not-a-number":
		reduce(func(s model.Summary) float64 { return math.Log(-s.Mean[0]) })
	case "misspelt-parameter":
		reduce(func(s model.Summary) float64 { return s.Params.Number("b") })
	case "wrong-table":
		spec.Kernel.Source = "#include \"tirage/normal.cl\"\n" + header + " { out->x = draw_normal_table(s->a, p->law); }"
		spec.Prepare = func(params, *rngapi.Stream) (model.Plan, error) {
			law, err := distapi.NewLognormal(0, 1)
			return model.Plan{Tables: map[string]distapi.Prepared{"law": law}}, err
		}
	}
	model.Serve(spec)
}

func TestMistakesInGoDoNotPassForResults(t *testing.T) {
	run := func(mistake string, more ...string) clitest.Outcome {
		folder := t.TempDir()
		write(t, folder, "models.toml", "[models.m]\ncommand = 'careless'\nargs = ['"+mistake+"']\n")
		return clitest.Run(t, folder, append([]string{"run", "m", "-n", "10"}, more...)...)
	}
	expect(t, run("no-weights"), 0, "undefined", "neither Weights nor a Variance")
	expect(t, run("not-a-number"), 0, "undefined", "its Reduce gives NaN")
	expect(t, run("misspelt-parameter"), 1, "mistakes_test.go:", `no parameter "b"`)
	expect(t, run("wrong-table"), 1, "NaN in replication 0", "table")
	for i, c := range clitest.Results(t, run("reused-array", "-p", "a=0..2", "--json").Stdout).Experiments[0].Configs {
		if got := c.Estimates["x"].Mean; got != float64(i) {
			t.Errorf("configuration %d read %v", i, got)
		}
	}
}

func TestAChangedDefaultIsNoticedUnderTheSameVersion(t *testing.T) {
	folder := declare(t, "version = '1'\nparams.r.default = 1", oneUniform)
	shard := func(i string) []string {
		return []string{"run", "m", "-n", "512", "--shard", i + "/2", "--out", i + ".json"}
	}
	whole := []string{"run", "m", "-n", "512", "--checkpoint", "saved.json", "--out", "whole.json"}
	for _, args := range [][]string{shard("0"), shard("1"), whole} {
		clitest.OK(t, folder, args...)
	}
	write(t, folder, "m.toml", strings.Replace(read(t, folder, "m.toml"), "default = 1", "default = 100", 1))
	expect(t, clitest.Run(t, folder, whole...), 2, "its r is 1, not 100")
	expect(t, clitest.Run(t, folder, "replay", "whole.json", "0"), 2, "the default of r was 1")
	expect(t, clitest.Run(t, folder, "merge", "0.json", "1.json"), 2, "the default of r was 1")
	clitest.OK(t, folder, shard("1")...)
	expect(t, clitest.Run(t, folder, "merge", "0.json", "1.json"), 2, "foreign", "its r is 100, not 1")
}
