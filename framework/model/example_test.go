package model_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type stall struct {
	Stock int     `default:"60" range:"[0, 1e6]" doc:"papers bought"`
	Cost  float64 `default:"0.4" range:"[0, 1]" doc:"of a paper that sells for 1"`
}

func newsvendor() model.Model {
	return model.Spec[stall]{
		Name:    "newsvendor",
		Streams: []string{"demand"},
		Outputs: []string{"profit"},
		Kernel: model.Kernel{Source: `
			void replicate(const Params *p, const Streams *s, Outputs *out) {
				out->profit = min(uniform_integer(s->demand, 0, 100), p->stock) - p->cost * p->stock;
			}`},
		Prepare: func(p stall, _ *rngapi.Stream) (model.Plan, error) {
			return model.Plan{Replicate: func(s []*rngapi.Stream, out []float64) {
				out[0] = float64(min(s[0].Int(0, 100), p.Stock)) - float64(p.Cost*float64(p.Stock))
			}}, nil
		},
	}
}

// A plugin's main is only the call of Serve. This program is also its own host.
func init() {
	if len(os.Args) == 2 && os.Args[1] == "serve-newsvendor" {
		model.Serve(newsvendor())
	}
}

// The exact mean profit is 17.88.
func Example() {
	folder, err := os.MkdirTemp("", "newsvendor")
	check(err)
	defer os.RemoveAll(folder)
	self, err := os.Executable()
	check(err)
	registry := filepath.Join(folder, "models.toml")
	check(os.WriteFile(registry, fmt.Appendf(nil, "[models.newsvendor]\ncommand = %q\nargs = ['serve-newsvendor']\n", self), 0o666))

	host, err := framework.Open(framework.Options{Registry: registry})
	check(err)
	defer host.Close()
	result, err := host.Run(context.Background(), framework.Experiment{Model: "newsvendor", N: 1e6})
	check(err)
	profit := result.Configs[0].Estimates["profit"]
	fmt.Printf("%.1f ± %.2f\n", profit.Mean, profit.StdError)
	// Output: 17.9 ± 0.02
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
