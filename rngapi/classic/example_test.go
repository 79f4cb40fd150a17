package classic_test

import (
	"fmt"
	"log"

	"github.com/tirage-sim/tirage/rngapi/classic"
)

func ExampleOpen() {
	s, err := classic.Open("mt19937", classic.Options{Seed: new(uint64(42))})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Next(), s.Next())
	// Output: 1608637542 3421126067
}

func ExampleSequence_Leapfrog() {
	s, err := classic.Open("lcg:5,3,16", classic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for worker := range 2 {
		share, err := s.Leapfrog(worker, 2)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(share.Next(), share.Next(), share.Next())
	}
	// Output:
	// 8 10 12
	// 11 5 15
}

func ExampleOverlapProbability() {
	s, err := classic.Open("minstd", classic.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", classic.OverlapProbability(s.Period(), 100, 100_000))
	// Output: 0.37
}
