package rngapi

import "github.com/tirage-sim/tirage/internal/blockwise"

// A Lookahead holds a stream whose exponentials and normals are made in blocks, before they are asked for.
// The stream and its copies behave as any other. It is only for Tirage's own packages, and must not be copied.
type Lookahead struct {
	stream Stream

	serial    uint64 // counts the blocks, so that a stream that is put back from a copy knows if its own has gone
	size      int    // of the block
	maker     Stream // stands at its end
	uniforms  blockwise.Block
	quantiles [blockwise.Laws]blockwise.Block
	inverted  [blockwise.Laws]bool

	// The uniforms of this replication before the block, and all those of the last one, which is the best guess of what is needed.
	before, expected int
}

// inBlock makes the generator of a stream that deals from a block match no case in Uniform.
const inBlock Generator = 0x40

// leastBlock is the fewest draws that repay a block.
const leastBlock = 4

// Stream returns the stream, which is always the same one.
func (l *Lookahead) Stream() *Stream { return &l.stream }

// Restart makes the stream a new one that starts at a state.
func (l *Lookahead) Restart(start *State, antithetic bool) {
	s := &l.stream
	l.expected, l.before = l.before+s.dealt, 0
	*s = Stream{antithetic: antithetic}
	s.position, s.start, s.substreamStart = *start, *start, *start
	if blockwise.Available {
		s.ahead = l
	}
}

// Ahead draws the law's quantile at the next uniform, if a [Lookahead] has it.
// Otherwise it draws nothing. It is only for Tirage's own packages.
func (s *Stream) Ahead(law blockwise.Law) (x float64, made bool) {
	l := s.ahead
	if !(s.hasOwnBlock() && s.dealt < l.size) && !s.nextBlock() {
		return 0, false
	}
	if !l.inverted[law] {
		law.Invert(&l.quantiles[law], &l.uniforms, l.size)
		l.inverted[law] = true
	}
	x = l.quantiles[law][s.dealt]
	if x != x {
		return 0, false
	}
	s.dealt++
	return x, true
}

// hasOwnBlock is false for a copy, which may be in another goroutine and must read nothing of the Lookahead.
func (s *Stream) hasOwnBlock() bool {
	return s.diversion == inBlock && s == &s.ahead.stream && s.serial == s.ahead.serial
}

// nextBlock reports false if the next draw is better made alone.
func (s *Stream) nextBlock() bool {
	l := s.ahead
	if l == nil || s != &l.stream || s.diversion == onPoint {
		return false
	}
	s.endBlock()
	if max(l.before, l.expected) < leastBlock {
		l.before++
		return false
	}
	l.size = l.expected - l.before
	if l.size <= 0 {
		l.size = -l.size + leastBlock // the blocks double
	}
	l.size = min(l.size, blockwise.Size)
	l.maker.moveTo(s.position)
	l.maker.antithetic = s.antithetic
	l.maker.Fill(l.uniforms[:l.size])
	l.inverted = [blockwise.Laws]bool{}
	l.serial++
	s.diversion, s.serial, s.dealt = inBlock, l.serial, 0
	return true
}

// blockUniform begins no block: uniforms alone gain nothing from one.
func (s *Stream) blockUniform() float64 {
	if !s.hasOwnBlock() || s.dealt == s.ahead.size {
		s.endBlock()
		return s.Uniform()
	}
	s.dealt++
	return s.ahead.uniforms[s.dealt-1]
}

// endBlock brings the position up to date, and forgets the rest of the block.
func (s *Stream) endBlock() {
	if s.diversion != inBlock {
		return
	}
	if s == &s.ahead.stream {
		s.ahead.before += s.dealt
	}
	s.moveTo(s.positionInBlock())
	s.diversion, s.dealt = 0, 0
}

// leaveBlocks comes before whatever reads the generator itself. No more blocks are made, since they too might be thrown away.
func (s *Stream) leaveBlocks() {
	if s.diversion == inBlock {
		s.endBlock()
		s.ahead = nil
	}
}

func (s *Stream) positionInBlock() State {
	if s.hasOwnBlock() && s.dealt == s.ahead.size {
		return s.ahead.maker.position
	}
	again := Stream{position: s.position}
	for range s.dealt {
		again.Uniform()
	}
	return again.position
}
