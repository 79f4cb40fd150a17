// Package rngtest is a small battery of statistical tests for uniform random
// numbers, and for the independence of neighbouring streams and substreams. It
// finds gross defects in seconds; it does not replace TestU01 or PractRand.
package rngtest

import (
	"fmt"
	"math"
)

// The number of draws that [Run] tests.
const (
	DefaultDraws = 1 << 22
	MinDraws     = 1 << 16 // with fewer, the statistics stray from their limiting laws
	MaxDraws     = 1 << 25 // the draws are held in memory
)

// Neighbours is how many streams, and substreams of stream 0, [Run] reads.
const Neighbours = 9

// A Source returns the first n uniforms of a substream. [Run] calls it 17 times
// and does not change what it returns.
type Source func(stream, substream uint64, n int) ([]float64, error)

// A Verdict says how far a p-value lies in either tail.
type Verdict string

const (
	Pass    Verdict = "pass"
	Suspect Verdict = "suspect" // outside [1e-4, 1 - 1e-4]
	Failed  Verdict = "failed"  // outside [1e-10, 1 - 1e-10]
)

// A Result is the outcome of one test. P is the chance that true random numbers
// give a statistic at least as large: near 0 they fit too badly, near 1 too well.
type Result struct {
	Name    string  `json:"name"`
	P       float64 `json:"p"`
	Verdict Verdict `json:"verdict"`
}

func judge(name string, p float64) Result {
	verdict := Failed
	if tail := math.Min(p, 1-p); tail >= 1e-4 {
		verdict = Pass
	} else if tail >= 1e-10 {
		verdict = Suspect
	}
	return Result{name, p, verdict}
}

// Worst returns the gravest verdict among the results.
func Worst(results []Result) Verdict {
	worst := Pass
	for _, r := range results {
		if r.Verdict == Failed || worst == Pass {
			worst = r.Verdict
		}
	}
	return worst
}

// CheckDraws returns an error unless [Run] can test that many draws.
func CheckDraws(n int) error {
	if n < MinDraws || n > MaxDraws {
		return fmt.Errorf("cannot test %d draws: the number must be from %d to %d", n, MinDraws, MaxDraws)
	}
	return nil
}

// Run tests n draws of stream 0, then n/32 draws of each of its neighbouring
// streams and substreams against each other.
func Run(source Source, n int) ([]Result, error) {
	if err := CheckDraws(n); err != nil {
		return nil, err
	}
	u, err := source.read(0, 0, n)
	if err != nil {
		return nil, err
	}
	streams, substreams := [][]float64{u[:n/32]}, [][]float64{u[:n/32]}
	for k := uint64(1); k < Neighbours; k++ {
		stream, err := source.read(k, 0, n/32)
		if err != nil {
			return nil, err
		}
		substream, err := source.read(0, k, n/32)
		if err != nil {
			return nil, err
		}
		streams, substreams = append(streams, stream), append(substreams, substream)
	}
	results := []Result{
		judge("chi-square", serial(u, 1)),
		judge("serial 2D", serial(u, 2)),
		judge("serial 3D", serial(u, 3)),
		judge("Kolmogorov-Smirnov", kolmogorovSmirnov(u)),
		judge("collision", collision(u)),
		judge("birthday spacings", birthdaySpacings(u)),
	}
	results = append(results, independence("streams", streams)...)
	return append(results, independence("substreams", substreams)...), nil
}

func (source Source) read(stream, substream uint64, n int) ([]float64, error) {
	u, err := source(stream, substream, n)
	if err == nil && len(u) != n {
		err = fmt.Errorf("got %d draws in place of %d", len(u), n)
	}
	if err == nil {
		err = checkUniforms(u)
	}
	if err != nil {
		return nil, fmt.Errorf("reading stream %d, substream %d: %w", stream, substream, err)
	}
	return u, nil
}

func checkUniforms(u []float64) error {
	for i, x := range u {
		if !(0 <= x && x < 1) {
			return fmt.Errorf("draw %d is %v, outside [0, 1)", i+1, x)
		}
	}
	return nil
}
