// Package refused has functions that cannot be translated. Each comment has part of the message for its line.
package refused

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/rngapi"
)

func Map() float64 {
	seen := map[int]bool{} // a map; use an array
	return float64(len(seen))
}

func MadeMap() float64 {
	seen := make(map[int]float64) // a map; use an array
	return seen[1]
}

var prices = map[string]float64{"a": 1}

func PackageMap() float64 {
	return prices["a"] // a map; use an array
}

func Append(x float64) float64 {
	var all []float64
	all = append(all, x) // append; use an array with a count
	return all[0]
}

func Interface(s *rngapi.Stream) float64 {
	var law distapi.Distribution = distapi.Normal{} // the interface distapi.Distribution; use a concrete type
	return law.Sample(s)
}

type square struct{ side float64 }

func (s *square) area() float64 { return s.side * s.side }

func PointerInInterface(x float64) float64 {
	var shape interface{ area() float64 } = &square{x} // use a concrete type
	return shape.area()
}

func Recursion(x float64) float64 {
	if x < 1 {
		return 0
	}
	return 1 + Recursion(x/2) // recursion; use a loop
}

func RecursiveLiteral(x float64) float64 {
	var f func(float64) float64
	f = func(x float64) float64 {
		return f(x) // recursion; use a loop
	}
	return f(x)
}

func Printing(x float64) float64 {
	fmt.Println(x) // fmt.Println; take that out
	return x
}

func OwnRandom() float64 {
	return rand.Float64() // draw from a stream
}

func Heap() float64 {
	heap.Init(nil) // the calendar or the queue of package events
	return 0
}

func Bessel(x float64) float64 {
	return math.J0(x) // math.J0, which has no translation
}

func Single(x float64) float64 {
	return float64(float32(x)) // float32; use float64
}

func Text(x float64) float64 {
	name := "a"
	name += "b" // works on a string
	return x
}

func Goto(x float64) float64 {
	goto end // goto; use a loop
end:
	return x
}

func Defer(x float64) float64 {
	defer func() {}() // defer
	return x
}

func Goroutine(x float64) float64 {
	go func() {}() // goroutines
	return x
}

func Unbounded(x float64) float64 {
	return make([]float64, int(x))[0] // no known limit on its length
}

type node struct{ next *node }

func LinkedList(x float64) float64 {
	var head *node
	for range int(x) {
		head = &node{head} // made anew in each turn
	}
	return 0
}

func LoopVariable(x float64) float64 {
	var last *int
	for i := 0; i < int(x); i++ {
		last = &i // made anew in each turn
	}
	return float64(*last)
}

func CopiedStream(s *rngapi.Stream) float64 {
	again := *s // copies a rngapi.Stream
	return again.Uniform()
}

var calls int

func Shared() float64 {
	calls++ // which all replications share
	return 0
}
