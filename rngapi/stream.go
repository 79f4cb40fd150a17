package rngapi

import (
	"iter"
	"math/big"
)

// A Stream deals random numbers and remembers where it and its current
// substream start. Assignment makes an independent copy. One Stream must not be
// used by two goroutines at once.
//
// The zero Stream is not valid, and a draw from it panics: get one from a
// [Creator] or a [State].
type Stream struct {
	position   State
	antithetic bool
	diversion  Generator // onPoint or inBlock, while the uniforms do not come straight from the generator
	hasBlock   bool      // whether block belongs to the position's counter
	block      [4]uint32 // Philox4x32 only

	dimension, firstDimension int32
	point                     *Point

	// While the diversion is inBlock, the position is that of the block's start.
	ahead  *Lookahead
	serial uint64 // of the block
	dealt  int    // from the block

	start, substreamStart State
}

// Stream returns a stream that starts at s.
func (s State) Stream() Stream { return Stream{position: s, start: s, substreamStart: s} }

// State returns the stream's current position.
func (s *Stream) State() State {
	if s.diversion != inBlock {
		return s.position
	}
	return s.positionInBlock()
}

// SetAntithetic sets whether [Stream.Uniform] returns 1-u in place of u.
// [Stream.Int] and the fills follow it. Moving the stream keeps the setting.
func (s *Stream) SetAntithetic(on bool) {
	s.leaveBlocks()
	s.antithetic = on
}

// Antithetic reports what [Stream.SetAntithetic] has set.
func (s *Stream) Antithetic() bool { return s.antithetic }

// Rewind goes back to the start of the stream's first substream.
func (s *Stream) Rewind() {
	s.substreamStart = s.start
	s.RewindSubstream()
}

// RewindSubstream goes back to the start of the current substream.
func (s *Stream) RewindSubstream() {
	if s.diversion == inBlock { // as leaveBlocks, without finding a position that is of no use
		s.ahead = nil
	}
	s.moveTo(s.substreamStart)
	s.rewindPoint()
}

// NextSubstream goes to the start of the next substream.
func (s *Stream) NextSubstream() {
	substreamJumps[s.position.generator].move(&s.substreamStart.words)
	s.RewindSubstream()
}

// Substreams yields n copies of the stream, placed at the starts of the current
// substream and those after it. The stream itself does not move. To get a
// slice, pass the result to slices.Collect.
func (s *Stream) Substreams(n int) iter.Seq[Stream] {
	first := *s
	first.RewindSubstream()
	return func(yield func(Stream) bool) {
		next := first
		for i := 0; i < n && yield(next); i++ {
			next.NextSubstream()
		}
	}
}

// Advance moves the position by any number of draws, backwards if it is
// negative, in a time that grows with its logarithm. The starts of the stream
// and of the substream stay where they are.
func (s *Stream) Advance(draws *big.Int) {
	s.leaveBlocks()
	if !s.advanceInPoint(draws) {
		s.moveTo(s.position.generator.jumpDraws(draws).Apply(s.position))
	}
}

// Distance returns 2^e + c for a positive e, c for e = 0, and -2^-e + c for a
// negative e: the way in which clRNG and RngStreams write a number of draws.
func Distance(e int16, c int64) *big.Int {
	d := new(big.Int)
	if e > 0 {
		d = shifted(big.NewInt(1), int(e))
	} else if e < 0 {
		d = shifted(big.NewInt(-1), -int(e))
	}
	return d.Add(d, big.NewInt(c))
}

func (s *Stream) moveTo(position State) { s.position, s.hasBlock = position, false }
