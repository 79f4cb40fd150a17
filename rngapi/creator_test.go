package rngapi

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestCreatorHandsOutStreamsInOrder(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		base := drawnState(g, random)
		c := base.Creator()
		streams := make([]Stream, 4)
		if err := c.Fill(streams); err != nil {
			t.Fatal(err)
		}
		for k, s := range streams {
			direct, err := c.At(uint64(k))
			if err != nil || s != direct || s.State() != g.Jump(int64(k), 0).Apply(base) {
				t.Errorf("stream %d is at %v, and directly at %v, %v", k, s.State(), direct.State(), err)
			}
		}
		saved := c
		c.Rewind()
		if s, err := c.Next(); err != nil || s.State() != base {
			t.Errorf("after Rewind: %v, %v", s.State(), err)
		}
		if s, err := saved.Next(); err != nil || s.State() != g.Jump(4, 0).Apply(base) {
			t.Errorf("the copy went on at %v, %v", s.State(), err)
		}
		if _, err := c.At(g.Streams() - 1); err != nil {
			t.Error(err)
		}
		_, err := c.At(g.Streams())
		wantError(t, err, "there is no stream")
	})
}

func TestChangedSpacing(t *testing.T) {
	forEach(t, func(t *testing.T, g Generator, random *rand.Rand) {
		base := drawnState(g, random)
		original, spacing := base.Creator(), big.NewInt(13)
		c, err := original.WithSpacing(spacing)
		if err != nil {
			t.Fatal(err)
		}
		spacing.SetInt64(1) // the creator must have its own
		walker := base.Stream()
		for k := range uint64(5) {
			next, _ := c.Next()
			direct, _ := c.At(k)
			if next.State() != walker.State() || direct != next {
				t.Errorf("stream %d is not %d draws on", k, 13*k)
			}
			uniforms(&walker, 13)
		}
		for _, bad := range []*big.Int{nil, big.NewInt(0), big.NewInt(-1), Distance(200, 0)} {
			_, err := c.WithSpacing(bad)
			wantError(t, err, "must be from 1 to")
		}
	})
}

func TestCreatorRunsOut(t *testing.T) {
	original := Philox4x32.DefaultState().Creator()
	c, err := original.WithSpacing(Distance(128, 0))
	if err != nil {
		t.Fatal(err)
	}
	wantError(t, c.Fill(make([]Stream, 5)), "4 of its 4 are left")
	if err := c.Fill(make([]Stream, 4)); err != nil {
		t.Error(err)
	}
	_, err = c.Next()
	wantError(t, err, "0 of its 4 are left")
}

func TestZeroValuesGiveNoNumbers(t *testing.T) {
	creator := State{}.Creator()
	_, next := creator.Next()
	_, at := creator.At(0)
	_, spaced := creator.WithSpacing(Distance(0, 5))
	if next == nil || at == nil || spaced == nil {
		t.Error(next, at, spaced)
	}
	for _, draw := range []func(*Stream){func(s *Stream) { s.Uniform() }, func(s *Stream) { s.Uint64() }} {
		func() {
			defer func() {
				if recover() == nil {
					t.Error("the zero Stream gave a number")
				}
			}()
			draw(new(Stream))
		}()
	}
}
