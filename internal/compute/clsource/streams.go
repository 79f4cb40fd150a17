package clsource

import (
	"sync"

	"github.com/tirage-sim/tirage/rngapi"
)

// StateWords is the room that the device gives any generator's state.
const StateWords = 10

// No generator has more than 2^63 streams or substreams.
const jumpPowers = 63

// State is s as the device loads it.
func State(s rngapi.State) []uint32 {
	words := make([]uint32, StateWords)
	copy(words, s.Words())
	return words
}

// SavedState reads the words that the device saved.
func SavedState(g rngapi.Generator, words []uint32) (rngapi.State, error) {
	length := len(g.DefaultState().Words())
	if words[length%StateWords] != 0 && length < StateWords {
		length++ // Philox in the middle of a block
	}
	return g.NewState(words[:length]...)
}

// Jumps is the table with which the device reaches any stream and substream. It must not be changed.
func Jumps(g rngapi.Generator) []uint32 {
	table, _ := jumpTables.LoadOrStore(g, sync.OnceValue(func() []uint32 { return makeJumps(g) }))
	return table.(func() []uint32)()
}

var jumpTables sync.Map // by generator

func makeJumps(g rngapi.Generator) []uint32 {
	var words []uint32
	for k := range jumpPowers {
		words = append(words, g.Jump(0, 1<<k).Words()...)
	}
	for k := range jumpPowers {
		words = append(words, g.Jump(1<<k, 0).Words()...)
	}
	return words
}
