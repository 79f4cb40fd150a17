package framework_test

import (
	"errors"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func exploring(budget uint64, estimate string, inputs ...string) framework.Experiment {
	return framework.Experiment{Model: optionsModel, Budget: budget, Estimate: estimate, Uncertain: inputs}
}

// The mean of the orders is the product of two uniform inputs, and their Poisson noise is as large as what each input causes.
func TestIndicesCoverTheirValues(t *testing.T) {
	t.Parallel()
	h, e := open(t, "host"), exploring(5e4, "orders", "spot=uniform(50,150)", "vol=uniform(0.1,0.3)", "coupon=exponential(2)")
	const seeds = 20
	covered := 0
	for seed := range uint64(seeds) {
		e.Seed = &seed
		r := run(t, h, e)
		x := r.Exploration["orders"]
		if idle := x.Indices["coupon"]; idle.First.Mean != 0 || idle.Total.Mean != 0 || r.Explored.Replications > e.Budget || x.Indices["vol"].Total.StdError > 0.1 {
			t.Errorf("seed %d: %+v after %d replications", seed, x, r.Explored.Replications)
		}
		for _, c := range []struct {
			got  framework.Estimate
			want float64
		}{{x.Overall, 20}, {x.Indices["spot"].First, 0.48}, {x.Indices["spot"].Total, 0.52}, {x.Indices["vol"].First, 0.48}, {x.Indices["vol"].Total, 0.52}} {
			if covers(c.got, c.want) {
				covered++
			}
		}
	}
	if covered < 88 { // 95% intervals do worse once in 700 times
		t.Errorf("%d of %d intervals cover", covered, 5*seeds)
	}
}

// The mean price is the spot. At this budget the noise of each draw is larger than the spot's own spread.
func TestTheSpreadLeavesOutTheNoise(t *testing.T) {
	t.Parallel()
	e := exploring(1e6, "", "spot=normal(100,1)")
	e.Quantiles = levels("price", 0.5)
	x := run(t, open(t, "host"), e).Exploration["price_q0.5"]
	centre, half := x.Spread[0]/2+x.Spread[1]/2, (x.Spread[1]-x.Spread[0])/2
	if median := math.Exp(-0.02); math.Abs(centre-100*median) > 4*x.Overall.StdError || math.Abs(half/(1.96*median)-1) > 0.1 {
		t.Errorf("got %+v", x)
	}
}

func TestExplorationsKeepTheirBits(t *testing.T) {
	t.Parallel()
	rows := write(t, []byte("Order Cost;arrival_prob\n10;0,9\n20;1\n15;0,5\n"))
	e := framework.Experiment{Model: "inventory", Params: params("days=5"), Budget: 3e4, Uncertain: []string{"@" + rows, "max_demand=int(80,120)", "demand=uniform,poisson", "price=normal(1,1)"}}
	h := open(t, "host")
	r := run(t, h, e)
	if bits(inShards(t, h, e, 3)) != bits(r) {
		t.Error("the shards differ")
	}
	options := framework.RunOptions{Checkpoint: filepath.Join(t.TempDir(), "saved.json")}
	for range 2 {
		if got, err := h.RunStudy(t.Context(), framework.Study{Experiments: []framework.Experiment{e}}, options); err != nil || bits(&got.Experiments[0]) != bits(r) {
			t.Errorf("with a checkpoint: %v", err)
		}
	}
	if _, together := r.Exploration["profit"].Indices["order_cost,arrival_prob"]; !together || len(r.Explored.Trends) != 5 {
		t.Errorf("got %+v", r.Explored)
	}
}

func TestRefusedDrawsAreCounted(t *testing.T) {
	t.Parallel()
	r := run(t, open(t, "host"), exploring(1e5, "orders", "vol=uniform(-0.1,0.3)"))
	x, share := r.Exploration["orders"], float64(r.Skipped.Refused)/float64(r.Skipped.Refused+r.Explored.Draws)
	if math.Abs(share-0.25) > 0.01 || !strings.Contains(r.Skipped.Refusal, "vol") || !strings.Contains(x.Doubtful, "refused") || math.Abs(x.Overall.Mean-15) > 4*x.Overall.StdError {
		t.Errorf("got %+v and %+v", r.Skipped, x)
	}
}

func TestBadExplorationsAreRefused(t *testing.T) {
	h := open(t, "host")
	for input, want := range map[string]string{
		"price=unifrom(1,2)": "uniform", "price=normal(1)": "normal(mu,sigma)", "days=normal(100,5)": "whole numbers", "price=1..2": "uniform(1,2)",
		"demand=normal(0,1)": "list its values", "price=uniform(2,1)": "lower", "price=3": "only one value", "prize=normal(2,1)": "price", "price": "write it like",
		"days=int(3,1)": "the least and the greatest", "price=normal(2,1": "closing",
	} {
		_, err := h.Run(t.Context(), framework.Experiment{Model: "inventory", Uncertain: []string{input}})
		if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", input, err, want)
		}
	}
	_, err := h.Run(t.Context(), framework.Experiment{Model: "inventory", Uncertain: []string{"price=1,2"}, Budget: 500})
	if !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), "too small") {
		t.Error(err)
	}
}
