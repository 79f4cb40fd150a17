package distapi_test

import (
	"fmt"
	"log"

	"github.com/tirage-sim/tirage/distapi"
)

func ExampleGamma() {
	g, err := distapi.NewGamma(9, 0.5)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %g, median %.4f\n", g.Mean(), g.Quantile(0.5))
	// Output: mean 18, median 17.3379
}

func ExamplePoisson_Table() {
	p, err := distapi.NewPoisson(50)
	if err != nil {
		log.Fatal(err)
	}
	table := p.Table()
	fmt.Println(p.Quantile(0.99), table.Quantile(0.99))
	fmt.Printf("P(X > 100) = %.4g\n", p.Survival(100))
	// Output:
	// 67 67
	// P(X > 100) = 1.57e-10
}

func ExampleDiscrete() {
	packSize, err := distapi.NewDiscrete([]float64{1, 6, 24}, []float64{5, 2, 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(packSize.Mean(), packSize.CDF(6), packSize.Quantile(0.9))
	// Output: 5.125 0.875 24
}

// A larger uniform can give a smaller outcome.
func ExampleAlias() {
	a, err := distapi.NewAlias([]float64{1, 1, 6})
	if err != nil {
		log.Fatal(err)
	}
	rising := &gridSource{size: 8} // gives 1/16, 3/16, ..., 15/16
	var outcomes []float64
	for range 8 {
		outcomes = append(outcomes, a.Sample(rising))
	}
	fmt.Println(outcomes)
	// Output: [0 2 2 1 2 2 2 2]
}
