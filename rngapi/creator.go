package rngapi

import (
	"errors"
	"fmt"
	"math/big"
)

// A Creator hands out evenly spaced streams, and refuses those that would wrap
// around the period. Assignment makes an independent copy. The zero Creator has
// no streams: get one from [State.Creator].
type Creator struct {
	base     State
	spacing  *big.Int // nil for the default; never written, so copies may share it
	step     Jump
	capacity uint64

	made uint64
	next State
}

var errZeroCreator = errors.New("the creator has no base state; get one from a valid State")

// Creator returns a creator whose stream 0 starts at s.
func (s State) Creator() Creator {
	if s == (State{}) {
		return Creator{}
	}
	g := s.generator
	return Creator{base: s, step: g.Jump(1, 0), capacity: g.Streams(), next: s}
}

// WithSpacing returns a creator with the same base state whose streams start
// the given number of draws apart, and which has made no stream yet.
//
// Substreams keep their length, so a shorter stream holds fewer of them. The
// default spacings were chosen with care; change them only to reproduce other
// work.
func (c *Creator) WithSpacing(draws *big.Int) (Creator, error) {
	if c.capacity == 0 {
		return Creator{}, errZeroCreator
	}
	g := c.base.generator
	span := shifted(new(big.Int).SetUint64(g.Streams()), specs[g].substreamBits+specs[g].lengthBits)
	if draws == nil || draws.Sign() <= 0 || draws.Cmp(span) > 0 {
		return Creator{}, fmt.Errorf("the spacing of %v streams must be from 1 to %v draws, not %v", g, span, draws)
	}
	capacity := uint64(1<<64 - 1)
	span.Div(span, draws)
	if span.IsUint64() {
		capacity = span.Uint64()
	}
	return Creator{
		base: c.base, spacing: new(big.Int).Set(draws), step: g.jumpDraws(draws), capacity: capacity, next: c.base,
	}, nil
}

// Rewind makes stream 0 the next one to be created.
func (c *Creator) Rewind() { c.made, c.next = 0, c.base }

// Next creates the next stream.
func (c *Creator) Next() (Stream, error) {
	var one [1]Stream
	err := c.Fill(one[:])
	return one[0], err
}

// Fill creates the next len(dst) streams, or none if too few are left.
func (c *Creator) Fill(dst []Stream) error {
	if c.capacity == 0 {
		return errZeroCreator
	}
	if left := c.capacity - c.made; uint64(len(dst)) > left {
		return fmt.Errorf("cannot create %d more streams of %v: %d of its %d are left", len(dst), c.base.generator, left, c.capacity)
	}
	for i := range dst {
		dst[i] = c.next.Stream()
		c.step.move(&c.next.words)
	}
	c.made += uint64(len(dst))
	return nil
}

// At returns stream k, counted from 0, in a time that grows with log k. It does
// not change which stream is created next.
func (c *Creator) At(k uint64) (Stream, error) {
	if c.capacity == 0 {
		return Stream{}, errZeroCreator
	}
	g := c.base.generator
	if k >= c.capacity {
		return Stream{}, fmt.Errorf("there is no stream %d of %v: its %d streams count from 0", k, g, c.capacity)
	}
	if c.spacing == nil {
		return g.Jump(int64(k), 0).Apply(c.base).Stream(), nil
	}
	draws := new(big.Int).SetUint64(k)
	return g.jumpDraws(draws.Mul(draws, c.spacing)).Apply(c.base).Stream(), nil
}
