package framework

import (
	"context"
	"math/big"

	"github.com/tirage-sim/tirage/framework/internal/place"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/rngapi"
)

// Fill sets dst to the stream's next uniforms and moves the stream past them,
// as [rngapi.Stream.Fill] does, but computes them on the host's device. They are
// the same numbers, except that a device without double precision gives those of
// single precision.
func (h *Host) Fill(ctx context.Context, s *rngapi.Stream, dst []float64) error {
	if s == nil || s.State() == (rngapi.State{}) {
		return fault.Inputf("the stream is not valid; get one from a Creator or a State")
	}
	d, err := place.NewPlacer(h.device, h.notices).ForDraws(ctx) // a caller fills in pieces, so notices come once
	if err != nil {
		return err
	}
	if d == nil {
		s.Fill(dst)
		return nil
	}
	if err := probe.Fill(ctx, d, s.State(), dst); err != nil {
		return err
	}
	for i := 0; s.Antithetic() && i < len(dst); i++ {
		dst[i] = 1 - dst[i]
	}
	s.Advance(big.NewInt(int64(len(dst))))
	return nil
}
