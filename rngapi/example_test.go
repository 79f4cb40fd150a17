package rngapi_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/tirage-sim/tirage/rngapi"
)

// Give each source of randomness a stream, and each replication a substream.
func Example() {
	creator := rngapi.MRG32k3a.DefaultState().Creator()
	demand, err := creator.Next()
	if err != nil {
		log.Fatal(err)
	}
	for range 2 {
		fmt.Println(demand.Int(0, 100), demand.Int(0, 100), demand.Int(0, 100))
		demand.NextSubstream()
	}
	// Output:
	// 12 32 31
	// 8 48 86
}

func ExampleGenerator_Seed() {
	state := rngapi.Philox4x32.Seed(0)
	fmt.Println(state)
	// Output: 1,0,0,0,2065550767,3793791033
}

func ExampleGenerator_Jump() {
	g := rngapi.MRG31k3p
	s := g.Jump(1000, 4097).Apply(g.DefaultState()).Stream()
	fmt.Println(s.Uniform())
	// Output: 0.6106000514701009
}

func ExampleStream_Advance() {
	s := rngapi.MRG32k3a.DefaultState().Stream()
	s.Advance(rngapi.Distance(127, 2)) // two draws into the next stream
	s.Advance(rngapi.Distance(0, -2))
	fmt.Println(s.Uniform())
	// Output: 0.7595818622487196
}

// A *Stream is a math/rand/v2 Source, as gonum's distributions take too.
func ExampleStream_Uint64() {
	s := rngapi.MRG32k3a.Seed(42).Stream()
	fmt.Println(rand.New(&s).Perm(5))
	// Output: [1 3 0 4 2]
}

func ExampleStream_UnmarshalText() {
	var s rngapi.Stream
	saved := "tirage-stream/1 mrg32k3a start=1,2,3,4,5,6 substream=1,2,3,4,5,6 position=1,2,3,4,5,6 antithetic=false"
	if err := s.UnmarshalText([]byte(saved)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Uniform())
	// Output: 0.0010094978404174444
}
