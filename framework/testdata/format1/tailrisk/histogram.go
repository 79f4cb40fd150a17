package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/framework/model"
)

// histogram counts n values that are not negative. Bin k has those in
// ((k-1) width, k width], so bin 0 has the zeros, and the estimates take the
// values of any other bin as evenly spread.
type histogram struct {
	bins     []float64 // k, count, k, count... by rising k; empty bins are left out
	width, n float64
}

func countBins(values []float64, width float64) (bins []float64) {
	for _, x := range slices.Sorted(slices.Values(values)) {
		bins = addBin(bins, math.Ceil(x/width), 1)
	}
	return bins
}

func mergeBins(a, b []float64) []float64 {
	bins := make([]float64, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if b[0] < a[0] {
			a, b = b, a
		}
		bins, a = addBin(bins, a[0], a[1]), a[2:]
	}
	for bin := range slices.Chunk(slices.Concat(a, b), 2) {
		bins = addBin(bins, bin[0], bin[1])
	}
	return bins
}

// addBin takes a k that is at least the last.
func addBin(bins []float64, k, count float64) []float64 {
	if last := len(bins) - 2; last >= 0 && bins[last] == k {
		bins[last+1] += count
		return bins
	}
	return append(bins, k, count)
}

// at is the value that has a share of the sample below it.
func (h histogram) at(share float64) (x float64) {
	rank := float64(share * h.n)
	for bin := range slices.Chunk(h.bins, 2) {
		x = float64(max(bin[0]-1+min(rank/bin[1], 1), 0) * h.width)
		if rank -= bin[1]; rank <= 0 {
			break
		}
	}
	return x
}

// checkTail refuses a sample whose tail is too short for an honest standard error.
func (h histogram) checkTail(level float64) error {
	const least = 20
	if h.n*(1-level) < least {
		return fmt.Errorf("fewer than %d replications lie beyond the level; raise n to %.0f", least, math.Ceil(least/(1-level)))
	}
	return nil
}

// quantile has the variance level (1 - level) / density². The slope of the
// sample's quantiles, over two standard errors each way, stands for 1 / density.
func (h histogram) quantile(level float64) (model.Value, error) {
	if err := h.checkTail(level); err != nil {
		return model.Value{}, err
	}
	spread := level * (1 - level)
	step := float64(2 * math.Sqrt(spread/h.n))
	slope := (h.at(level+step) - h.at(level-step)) / (2 * step)
	return model.Value{Mean: h.at(level), Variance: spread * slope * slope}, nil
}

// shortfall is q + E[max(X - q, 0)] / (1 - level) at the quantile q, as
// Rockafellar and Uryasev write it. That is least at the true q, so an error in
// q adds no variance to first order.
func (h histogram) shortfall(level float64) (model.Value, error) {
	if err := h.checkTail(level); err != nil {
		return model.Value{}, err
	}
	q := h.at(level)
	var excess, square float64 // the means of max(X - q, 0) and of its square
	for bin := range slices.Chunk(h.bins, 2) {
		// The conversions keep a processor from fusing, which would change the last bit.
		high := float64(bin[0]*h.width) - q
		if low := max(high-h.width, 0); high > 0 {
			share := bin[1] / h.n * (high - low) / h.width
			excess += float64(share * (low + high) / 2)
			square += share * (float64(low*low) + float64(high*(low+high))) / 3
		}
	}
	tail := 1 - level
	return model.Value{Mean: q + excess/tail, Variance: (square - float64(excess*excess)) / (tail * tail)}, nil
}
