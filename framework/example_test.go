package framework_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/rngapi"
)

func Example() {
	host, err := framework.Open(framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer host.Close()

	result, err := host.Run(context.Background(), framework.Experiment{
		Model: "inventory", N: 1 << 22, Generator: rngapi.MRG31k3p, Layout: "blocked:4096",
	})
	if err != nil {
		log.Fatal(err)
	}
	profit := result.Configs[0].Estimates["profit"]
	fmt.Printf("%.6f, in %.3f\n", profit.Mean, profit.CI)
	// Output: 36.587004, in [36.584 36.590]
}

// Common random numbers make the difference between two policies far more precise than either.
func ExampleHost_Run_compare() {
	host, err := framework.Open(framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer host.Close()

	result, err := host.Run(context.Background(), framework.Experiment{
		Model: "inventory", Params: []framework.Param{{Name: "order_up_to", Values: "200,198"}}, Maximize: "profit",
	})
	if err != nil {
		log.Fatal(err)
	}
	best := result.Configs[result.Selection.Best]
	gain := best.Differences["profit"]
	fmt.Printf("%v gains %.2f a day, with variance %.2f\n", best.Params["order_up_to"], gain.Mean, gain.Variance)
	// Output: 198 gains 0.06 a day, with variance 0.19
}

// Two models share the device, and each gets the numbers that it would get alone.
func ExampleHost_RunStudy() {
	host, err := framework.Open(framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer host.Close()

	results, err := host.RunStudy(context.Background(), framework.Study{Experiments: []framework.Experiment{
		{Model: "asianoption", N: 1 << 21, Layout: "blocked:4096"},
		{Model: "inventory-poisson", N: 1000},
	}}, framework.RunOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results.Experiments {
		fmt.Printf("%s: %.6f\n", r.Estimate, r.Configs[0].Estimates[r.Estimate].Mean)
	}
	// Output:
	// value: 13.101355
	// profit: 37.185503
}

func ExampleHost_Fill() {
	host, err := framework.Open(framework.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer host.Close()

	stream, u := rngapi.MRG32k3a.DefaultState().Stream(), make([]float64, 1<<20)
	if err := host.Fill(context.Background(), &stream, u); err != nil {
		log.Fatal(err)
	}
	fmt.Println(u[:2])
	// Output: [0.12701112204657714 0.3185275653967945]
}
