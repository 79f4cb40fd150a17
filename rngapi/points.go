package rngapi

import (
	"math/big"

	"github.com/tirage-sim/tirage/rngapi/sobol"
)

// A Point is a Sobol' point that streams can deal in place of their uniforms.
// Several streams share it by taking every Stride-th coordinate.
type Point struct {
	Set    sobol.Set // scrambled, or the coordinates may be 0
	Index  uint32
	Stride int // at least 1
}

// onPoint makes the generator of a stream that has a point match no case in Uniform.
const onPoint Generator = 0x80

// UsePoint makes the stream's uniforms the coordinates first, first + Stride...
// of a point, which must not change while the stream is in use. Call it at the
// start of a stream: rewinding goes back to the first coordinate.
//
// The generator still gives the uniforms past the point's last coordinate and
// those of later substreams, and all the words of [Stream.Uint32] and
// [Stream.Uint64]. [Stream.State] and the encodings know only the generator.
func (s *Stream) UsePoint(p *Point, first int) {
	if p.Stride < 1 || first < 0 {
		panic("rngapi: a point needs a stride of at least 1 and a first coordinate of at least 0")
	}
	s.leaveBlocks()
	s.point, s.diversion = p, onPoint
	s.firstDimension = int32(min(first, sobol.MaxDimensions))
	s.dimension = s.firstDimension
}

func (s *Stream) pointUniform() float64 {
	if s.diversion == 0 {
		panic(noDrawMessage)
	}
	p := s.point
	if int(s.dimension) >= p.Set.Dimensions() {
		s.diversion = 0
		return s.Uniform()
	}
	u := p.Set.Coordinate(p.Index, int(s.dimension))
	s.dimension += int32(min(p.Stride, sobol.MaxDimensions))
	if s.antithetic {
		return 1 - u
	}
	return u
}

// rewindPoint follows a move to the start of a substream. Only the first has the point.
func (s *Stream) rewindPoint() {
	s.diversion = 0
	if s.point != nil && s.substreamStart == s.start {
		s.diversion, s.dimension = onPoint, s.firstDimension
	}
}

// advanceInPoint moves among the point's coordinates, or else leaves the point and reports false.
func (s *Stream) advanceInPoint(draws *big.Int) bool {
	if s.diversion != 0 && draws.BitLen() < 31 {
		to := int64(s.dimension) + draws.Int64()*int64(min(s.point.Stride, sobol.MaxDimensions))
		if to >= int64(s.firstDimension) && to < int64(s.point.Set.Dimensions()) {
			s.dimension = int32(to)
			return true
		}
	}
	s.diversion = 0
	return false
}
