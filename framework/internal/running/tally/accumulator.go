package tally

import (
	"context"
	"errors"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
)

// Every tally keeps moments. Whatever else a design needs comes from a keeper,
// which gives each group of configurations an accumulator.

// keepers are in the order in which they read. Each returns nil for a design that has no use for it.
var keepers = []func(*Design) *keeper{keepScramblings, keepSketches, keepPools}

// keeper is a kind of state, fitted to a design.
type keeper struct {
	gives    []int   // the estimates that come from it, and not from the moments
	gathers  []int   // the outputs whose values it needs
	needsRaw bool    // it needs the values of all outputs
	costly   bool    // each batch costs it milliseconds, however small
	bytes    float64 // about the most memory that it takes, if that is worth a limit
	start    func(t *Tally, group int) accumulator
}

// accumulator is one group's state of a kind. Its bits must not depend on how the work is split.
// Only save may be called beside the others, and the tally's lock is held for it and for commit.
type accumulator interface {
	// add works out what the next batch brings. Nothing may change until commit is called.
	add(ctx context.Context, p *pending) (commit func(), err error)

	// join takes in an accumulator of its own type, of the blocks that follow.
	join(ctx context.Context, later accumulator) error

	// save sets its own field of a state, to a value that later work does not change.
	save(*GroupState)

	// restore sets a new accumulator to what was saved when the group had reached a block.
	restore(s GroupState, reached uint64) error

	// read fills in or corrects the group's figures.
	read(ctx context.Context, r reading) error
}

// asker is an accumulator that needs more of a batch than its outputs.
type asker interface{ ask(*backend.Batch) }

// reading is a group's figures, by slot and then by estimate from first on.
type reading struct {
	figures [][]Figure
	first   int
	paired  bool // they will be compared with each other
}

var errMisfit = errors.New("its statistics do not fit the experiment")

func (d *Design) findKeepers() {
	d.kept = make([]bool, len(d.Estimates))
	for _, fit := range keepers {
		if k := fit(d); k != nil {
			d.keepers, d.gathered = append(d.keepers, k), append(d.gathered, k.gathers...)
			for _, estimate := range k.gives {
				d.kept[estimate] = true
			}
		}
	}
	slices.Sort(d.gathered)
	d.gathered = slices.Compact(d.gathered)
}

// FromMoments reports whether the plugin reduces an estimate from the moments. Any other comes from the outputs' values.
func (d *Design) FromMoments(estimate int) bool { return !d.kept[estimate] }

// Bytes is about the most memory that a tally takes beside its moments.
func (d *Design) Bytes() (bytes float64) {
	for _, k := range d.keepers {
		bytes += k.bytes
	}
	return bytes
}

func (t *Tally) newAccumulators() [][]accumulator {
	all := make([][]accumulator, len(t.groups))
	for group := range all {
		for _, k := range t.keepers {
			all[group] = append(all[group], k.start(t, group))
		}
	}
	return all
}

// ofBaseline returns the first group's accumulator of a type, if it has one.
func ofBaseline[A accumulator](t *Tally) (a A, has bool) {
	for _, each := range t.accumulators[0] {
		if a, has = each.(A); has {
			break
		}
	}
	return a, has
}

// gatheredValues are those of one of the design's gathered outputs in a block of a batch. The slot counts from the first that is reported.
func (d *Design) gatheredValues(p *pending, slot, output, block int) []float64 {
	i, _ := slices.BinarySearch(d.gathered, output)
	return p.out.Wanted(p.batch, block, slot*len(d.gathered)+i)
}
