// Package points is for runs on Sobol' points.
package points

import "github.com/tirage-sim/tirage/rngapi"

type Params struct{}

type Streams struct{ First, Second *rngapi.Stream }

type Outputs struct{ Product, Mixed, Coin float64 }

// Replicate mixes coordinates with raw words and moves, in some lanes only.
func Replicate(_ *Params, s *Streams, out *Outputs) {
	u := s.First.Uniform()
	out.Product = u * s.Second.Uniform()
	out.Coin = 0
	if u < 0.5 {
		out.Coin = 1
		out.Mixed = float64(s.First.Uint32()>>8) + float64(s.First.Uint64()>>40) + s.First.Uniform()
		s.Second.NextSubstream()
	} else {
		out.Mixed = 0
		s.First.Rewind()
	}
	out.Mixed += s.First.Uniform()
	out.Mixed += s.Second.Uniform()
	s.Second.RewindSubstream()
	out.Mixed += s.Second.Uniform()
}
