package distapi_test

import (
	"fmt"
	"log"
	"math"

	"github.com/tirage-sim/tirage/distapi"
)

// evenSource stands in for a random stream: its n uniforms are evenly spaced.
type evenSource struct{ drawn, n float64 }

func (s *evenSource) Uniform() float64 {
	s.drawn++
	return (s.drawn - 0.5) / s.n
}

func Example() {
	height, err := distapi.NewNormal(170, 10)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f\n", height.Quantile(0.975))
	fmt.Printf("%.4e\n", height.Survival(400))
	fmt.Printf("%.4f\n", height.Sample(&evenSource{n: 2}))
	// Output:
	// 189.5996
	// 2.3306e-117
	// 163.2551
}

func ExampleNewTruncatedNormal() {
	tail, err := distapi.NewTruncatedNormal(0, 1, 40, math.Inf(1))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("median %.5f, mean %.5f\n", tail.Quantile(0.5), tail.Mean())
	// Output: median 40.01731, mean 40.02497
}

// Importance sampling of the integral of exp(x) from 0 to 2, which is 6.389.
func ExamplePiecewiseLinear_SampleInverse() {
	outline, err := distapi.NewPiecewiseLinear([]float64{0, 1, 2}, []float64{1, 2.7, 7.4})
	if err != nil {
		log.Fatal(err)
	}
	const n = 1000
	src, sum := &evenSource{n: n}, 0.0
	for range n {
		x, density := outline.SampleInverse(src)
		sum += distapi.Exp(x) / density
	}
	fmt.Printf("%.3f\n", sum/n)
	// Output: 6.389
}
