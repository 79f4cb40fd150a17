package framework_test

import (
	"fmt"
	"math"
	"os"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

// The test binary also serves a model with an event whose chance is 2^-level.
func init() {
	if len(os.Args) != 3 || os.Args[1] != "serve-rare" {
		return
	}
	type params struct {
		Level int `default:"40"`
	}
	var estimates []model.Estimate
	if os.Args[2] == "late" {
		estimates = append(estimates, model.Estimate{Name: "late", Outputs: []string{"u"}, Reduce: func(s model.Summary) (model.Value, error) {
			return model.Value{Mean: s.Mean[0], Variance: float64(s.N) - 5000}, nil
		}})
	}
	outputs := []string{"event", "loss", "uptime", "cost", "u"}
	for _, name := range outputs {
		estimates = append(estimates, model.Mean(name, name, ""))
	}
	model.Serve(model.Spec[params]{
		Name: "rare", Version: "1", Streams: []string{"s"}, Outputs: outputs, Estimates: estimates,
		Prepare: func(p params, _ *rngapi.Stream) (model.Plan, error) {
			return model.Plan{Replicate: func(s []*rngapi.Stream, out []float64) {
				u, event := s[0].Uniform(), 0.0
				if u < math.Ldexp(1, -p.Level) {
					event = 1
				}
				copy(out, []float64{event, 1e9 * event, 100 - 100*event, float64(p.Level), u})
			}}, nil
		},
	})
	os.Exit(0)
}

func rare(t *testing.T, form string) *framework.Host {
	registry := write(t, fmt.Appendf(nil, "[models.rare]\ncommand = %q\nargs = ['serve-rare', %q]\n", os.Args[0], form))
	return openWith(t, framework.Options{Device: "host", Registry: registry})
}

func TestNoEventProvesOnlyWhatItsCountDoes(t *testing.T) {
	h := rare(t, "plain")
	const yes, open = framework.Feasible, framework.Undecided
	for _, c := range []struct {
		levels, bound string
		want          framework.Feasibility // of the last
	}{
		{"40", "event<=1e-9", open}, {"40", "event<=0", open},
		{"40", "event<=0.0003", open}, {"40", "event<=0.0004", yes}, // -ln(0.025) / n is 0.00037
		{"40", "uptime>=99.99", open}, {"40", "uptime>=99.9", yes},
		{"40", "loss<=100", open}, {"3,40", "loss<=0.5", open}, {"3,40", "loss<=1e5", open}, {"3,40", "loss<=1e6", yes},
		{"40", "event_q0.99999<=0.5", open}, {"40", "event_q0.9995<=0.5", yes},
		{"40", "event_es0.99<=0.01", open}, {"40", "event_es0.99<=0.1", yes},
		{"40", "cost<=41", yes}, {"39,40", "cost<=40", yes},
	} {
		for _, points := range []string{"random", "sobol"} {
			e := framework.Experiment{Model: "rare", N: 10_000, Params: params("level=" + c.levels), SubjectTo: []string{c.bound}}
			if e.Points = points; points == "sobol" {
				e.Randomizations = 5 // which makes n 10,240
			}
			if r := run(t, h, e); r.Configs[len(r.Configs)-1].Feasibility != c.want {
				t.Errorf("%s at %s, with %s points, is %s", c.bound, c.levels, points, r.Configs[len(r.Configs)-1].Feasibility)
			}
		}
	}
}

func TestSearchDoesNotTakeNoEventForProof(t *testing.T) {
	h := rare(t, "plain")
	e := framework.Experiment{Model: "rare", Vary: params("level=5..40"), Minimize: "cost", Budget: 1e6, SubjectTo: []string{"event<=1e-9"}}
	if r := run(t, h, e); r.Selection != nil || r.Search.Guaranteed {
		t.Errorf("it answers %v", answer(r).Params)
	}
	e.SubjectTo = []string{"event<=0.005"}
	if level := answer(run(t, h, e)).Params["level"].Number; level < 8 || level > 14 {
		t.Errorf("it answers %v, where 8 is the least that meets the bound", level)
	}
	e.Minimize, e.Maximize, e.SubjectTo = "", "cost", []string{"cost<=17"}
	if level := answer(run(t, h, e)).Params["level"].Number; level != 17 {
		t.Errorf("it answers %v, though a cost of 17 is known exactly", level)
	}
}

func TestNoEventMeetsOnlyAToleranceThatItsCountProves(t *testing.T) {
	h := rare(t, "plain")
	for _, c := range []struct {
		estimate, tolerance string
		met                 bool
	}{{"event", "10%", false}, {"event", "1e-9", false}, {"event", "1e-4", true}, {"cost", "0.1%", true}} {
		r := run(t, h, framework.Experiment{Model: "rare", N: 9 << 17, Estimate: c.estimate, Tolerance: c.tolerance})
		if *r.ToleranceMet != c.met {
			t.Errorf("%s within %s: met is %v at n = %d", c.estimate, c.tolerance, *r.ToleranceMet, r.N)
		}
	}
}

func TestAnEstimateThatNeedsALargeSampleLosesOnlyEarlyPoints(t *testing.T) {
	r := run(t, rare(t, "late"), framework.Experiment{Model: "rare", N: 20_000})
	if len(r.Convergence) != 3 || r.Convergence[0].N != 8192 || math.Abs(r.Configs[0].Estimates["late"].Mean-0.5) > 0.01 {
		t.Errorf("got %s", asJSON(r))
	}
}

// One run in 2,300 loses a sale. Computed from all values, the skewness over √n is 0.123 at 2^19, where the limit is 0.113, and 0.085 at 2^20.
func TestTheDoubtOfARareShortageLiftsWithItsSkewness(t *testing.T) {
	h := open(t, "opencl")
	for n, doubted := range map[uint64]bool{1 << 19: true, 1 << 20: false} {
		r := run(t, h, framework.Experiment{Model: "inventory-gamma-poisson", N: n})
		if why := r.Configs[0].Doubtful["fill_rate"]; (why != "") != doubted {
			t.Errorf("at n = %d the doubt is %q", n, why)
		}
	}
}
