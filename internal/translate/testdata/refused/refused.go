// Package refused has functions that cannot be translated. Each comment has part of the message for its line.
package refused

import (
	"container/heap"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"unsafe"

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

func TwoAppends(x float64) float64 {
	all := append([]float64{}, x)
	one := append(all, 1) // another slice that may lie in the same array
	all[0] = 2
	return one[0]
}

func PointerOverAppend(x float64) float64 {
	all := append([]float64{}, x)
	first := &all[0]
	all = append(all, 1) // another slice that may lie in the same array
	*first = 2
	return all[0]
}

func AppendToClone(x float64) float64 {
	all := slices.Clone([]float64{x, x, x, x, x})
	more := append(all, 1) // another slice that may lie in the same array
	more[0] = 2
	return all[0]
}

func KeptFromLastTurn(x float64) float64 {
	var last []float64
	for i := range int(x) {
		var row []float64
		row = append(row, x) // another slice that may lie in the same array
		if i > 0 {
			x += last[0]
		}
		last = row
	}
	return x
}

func SeveralQueues(x float64) float64 {
	var queues [2][]float64
	for i := range int(x) {
		queues[i%2] = append(queues[i%2], x) // keep each growing slice in one variable
	}
	return queues[0][0]
}

func CapacityAfterAppend(x float64) float64 {
	return float64(cap(append([]float64{}, x))) // which Go leaves open
}

var history = make([]float64, 0, 8)

func AppendToShared(x float64) float64 {
	return append(history, x)[0] // made before the replication
}

type square struct{ side float64 }

func (s square) area() float64 { return s.side * s.side }

type shape interface{ area() float64 }

func ComparedInterfaces(x float64) float64 {
	if shape(square{x}) == shape(square{1}) { // compares an interface
		return 1
	}
	return 0
}

func OrderOfConversion(x float64) float64 {
	a := square{x}
	grow := func() shape { a.side++; return a }
	return []shape{a, grow()}[0].area() // a call changes what a reads
}

var anything any = 1.5

func PreparedAny() float64 {
	return anything.(float64) // cannot tell what the interface any holds
}

func LocalType(x float64) float64 {
	type metres float64
	return float64(any(metres(x)).(metres)) // outside any function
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

type limitError struct{}

func (*limitError) Error() string { return "over the limit" }

func noLimit() *limitError { return nil }

func TypedNilCompared() float64 {
	var err error
	if err == noLimit() { // compares an interface
		return 1
	}
	return 0
}

func NilStreamInInterface(s *rngapi.Stream, x float64) float64 {
	if x > 0 {
		s = nil
	}
	if distapi.Source(s) == nil { // an interface that holds a stream
		return 1
	}
	return 0
}

func OrderOfComparison(x float64) float64 {
	a, b := square{x}, square{x}
	grow := func() bool { a.side++; return true }
	if (a == b) == grow() { // a call changes what a == b reads
		return 1
	}
	return 0
}

func OrderOfBounds(x float64) float64 {
	a, i := [4]float64{}, int(x)
	next := func() int { i++; return 4 }
	return a[i+1 : next()][0] // a call changes what i + 1 reads
}

type quantity[Unit any] float64

func OrderOfProduct(x float64) float64 {
	q := quantity[int](x)
	next := func() quantity[int] { q++; return q }
	return float64(q*q + next()) // a call changes what q * q reads
}

func CapacityOfClone(x float64) float64 {
	return float64(cap(slices.Clone([]float64{x})[1:])) // the capacity of a slice from slices.Clone
}

func SignAfterSort(x float64) float64 {
	all := [13]float64{x, -x}
	slices.Sort(all[:])
	least := -all[0]
	return math.Atan2(least, -1) // the order of 0 and -0
}

func QuotientAfterSort(x float64) float64 {
	all := make([]float64, 20)
	all[7] = x
	slices.Sort(all)
	return 1 / all[3] // the order of 0 and -0
}

func CountedComparisons(x float64) float64 {
	all, count := [30]float64{x}, 0.0
	slices.SortStableFunc(all[:], func(a, b float64) int { count++; return int(a - b) }) // how often it is called
	return count
}

func Unsafe(x float64) float64 {
	return float64(*(*int)(unsafe.Pointer(&x))) // package unsafe
}
