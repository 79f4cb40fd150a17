package pack

import (
	"fmt"

	"github.com/tirage-sim/tirage/internal/protocol/derived"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
)

// The internal types that generated code must name, though it lies outside Tirage's module.
type (
	Facts      = derived.Facts
	Caption    = derived.Caption
	Rows       = derived.Rows
	TallyNames = derived.Tally
	Adjoint    = derived.Adjoint
	Jump       = derived.Jump
	Tally      = pool.Tally
	Recorder   = pool.Recorder
)

// KeepRows copies an output that has a number for each row, in case the model has replaced it.
func KeepRows(name string, to, from []float64) {
	if len(from) != len(to) {
		panic(fmt.Sprintf("the output %s has %d elements for %d rows; it has its length from the start, so set its elements, and do not append", name, len(from), len(to)))
	}
	copy(to, from)
}
