package framework_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

func TestBadInputNamesItsCause(t *testing.T) {
	h := open(t, "host")
	type e = framework.Experiment
	for want, experiment := range map[string]e{
		`did you mean "inventory"`:        {Model: "inventry"},
		`did you mean "order_up_to"`:      {Params: params("order_upto=1")},
		`did you mean "poisson"`:          {Params: params("demand=poison")},
		`did you mean "profit"`:           {Maximize: "proft"},
		`did you mean "inverted"`:         {Layout: "invertd"},
		"must be in [0, 1]":               {Params: params("arrival_prob=0.5,1.5")},
		"not a finite number":             {Params: params("price=NaN")},
		"whole number":                    {Params: params("days=1.5")},
		"set twice":                       {Params: params("days=1 days=2")},
		"over the limit of 250000":        {Params: params("days=1..1000 order_up_to=1..1000")},
		"configuration with days=2000000": {Params: params("demand=gamma-poisson days=1,2e6")},
		"at least 2":                      {N: 1},
		"between 0 and 1":                 {Confidence: math.NaN()},
		"needs a width":                   {Layout: "blocked:0"},
		"8388608 streams":                 {Generator: rngapi.LFSR113, Layout: "streams", N: 1 << 22},
		"34359738368 substreams":          {Generator: rngapi.LFSR113, N: 1 << 35},
		"past the capacity":               {Layout: "blocked:2^62", IRN: true, Params: params("days=1..9")},
		"lower first-stream":              {FirstStream: math.MaxUint64},
		"limit of 2^53":                   {Generator: rngapi.MRG31k3p, N: 1 << 60},
		"generator number 9":              {Generator: 9},
		"seed or a state":                 {Seed: new(uint64(1)), State: []uint32{1, 2, 3, 4, 5, 6}},
		"mrg32k3a":                        {State: []uint32{0, 0, 0, 1, 1, 1}},
		"matches 2 configurations":        {Params: params("days=1,2 price=1,2"), Baseline: "days=2"},
		"an index from 0 to 0":            {Baseline: "1"},
		"not both":                        {Maximize: "profit", Minimize: "profit"},
		"positive number":                 {Tolerance: "0"},
		"use another layout":              {Layout: "single", Antithetic: true},
		"only in double":                  {Precision: "single"},
		"3 lanes":                         {Tuning: framework.Tuning{Lanes: 3}},
		"no Go version":                   {Model: "first"},
		"prices overflow":                 {Model: "asianoption", Params: params("rate=1e4")},
	} {
		if experiment.Model == "" {
			experiment.Model = "inventory"
		}
		if _, err := h.Run(t.Context(), experiment); !errors.Is(err, framework.ErrBadInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: %v, want bad input with %q", experiment, err, want)
		}
	}
}

func TestTheLastSubstreamsAreUsable(t *testing.T) {
	r := &framework.Result{Experiment: framework.Experiment{Model: "asianoption", Generator: rngapi.LFSR113}, PlannedN: 1<<35 - 1}
	var outputs []string
	for _, device := range devices {
		values, err := open(t, device).Replay(t.Context(), r, 0, 1<<35-2)
		if err != nil {
			t.Fatal(err)
		}
		outputs = append(outputs, asJSON(values))
	}
	if outputs[0] != outputs[1] {
		t.Error(outputs)
	}
}

func TestOverflowIsAnError(t *testing.T) {
	for _, device := range devices {
		for spot, want := range map[string]string{"1e200": "variance overflows", "1.5e308": "payoff is +Inf in replication"} {
			_, err := open(t, device).Run(t.Context(), framework.Experiment{Model: "asianoption", Params: params("spot=" + spot), N: 1000})
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s, spot %s: %v", device, spot, err)
			}
		}
	}
}

func TestHostOutlivesACancelledRun(t *testing.T) {
	for _, device := range devices {
		h := open(t, device)
		ctx, cancel := context.WithCancel(t.Context())
		_, err := h.RunStudy(ctx, framework.Study{Experiments: []framework.Experiment{{Model: "inventory", N: 1e12}}}, framework.RunOptions{
			Progress: func(done, _ float64) {
				if done > 0 {
					cancel()
				}
			},
		})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", device, err)
		}
		run(t, h, framework.Experiment{Model: "inventory", N: 10})
		h.Close()
		if _, err := h.Run(t.Context(), framework.Experiment{Model: "inventory"}); err == nil || !strings.Contains(err.Error(), "closed") {
			t.Errorf("%s after Close: %v", device, err)
		}
	}
}

func TestResultsKeepTheirSeed(t *testing.T) {
	h, seed := open(t, "host"), uint64(1)
	first := run(t, h, framework.Experiment{Model: "asianoption", N: 10, Seed: &seed})
	seed++
	again := first.Definition()
	again.Seed = &seed
	if second := run(t, h, again); *first.Seed != 1 || asJSON(second.Configs) == asJSON(first.Configs) {
		t.Errorf("seed %d, then %s", *first.Seed, bits(second))
	}
}

func TestFillFollowsTheAntitheticSwitch(t *testing.T) {
	for _, device := range devices {
		s := rngapi.MRG32k3a.DefaultState().Stream()
		s.SetAntithetic(true)
		twin, got, want := s, make([]float64, 100), make([]float64, 100)
		twin.Fill(want)
		h := open(t, device)
		if err := h.Fill(t.Context(), &s, got); err != nil || asJSON(got) != asJSON(want) || s != twin {
			t.Errorf("%s: %v, %v", device, got, err)
		}
		if err := h.Fill(t.Context(), new(rngapi.Stream), got); !errors.Is(err, framework.ErrBadInput) {
			t.Errorf("a zero stream: %v", err)
		}
	}
}
