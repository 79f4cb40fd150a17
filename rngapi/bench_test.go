package rngapi

import "testing"

func benchmarkEach(b *testing.B, run func(b *testing.B, g Generator)) {
	for _, g := range Generators() {
		b.Run(g.String(), func(b *testing.B) { run(b, g) })
	}
}

func BenchmarkUniform(b *testing.B) {
	benchmarkEach(b, func(b *testing.B, g Generator) {
		s := g.DefaultState().Stream()
		for b.Loop() {
			s.Uniform()
		}
	})
}

func BenchmarkNewJump(b *testing.B) {
	benchmarkEach(b, func(b *testing.B, g Generator) {
		for b.Loop() {
			g.Jump(1<<20, 1<<30)
		}
	})
}

func BenchmarkApplyJump(b *testing.B) {
	benchmarkEach(b, func(b *testing.B, g Generator) {
		s, j := g.DefaultState(), g.Jump(0, 1)
		for b.Loop() {
			s = j.Apply(s)
		}
	})
}
