package tally

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// fewestBeyond is how many values must lie past a level for the standard error to mean much.
const fewestBeyond = 10

// Sketched reports whether an estimate is a quantile or a shortfall, which the host computes by itself.
func Sketched(e *wire.Estimate) bool { return e.Quantile != 0 || e.Shortfall != 0 }

// pairsSketches reports whether the sketches count by section, which takes more memory.
func (d *Design) pairsSketches() bool {
	return !d.Points.Sobol() && d.Layout.Common() && d.Sweep.Len > 1 && d.Sweep.Len <= GroupSize
}

// SketchBytes is about the most memory that the sketches take.
func (d *Design) SketchBytes() float64 {
	return float64(d.Sweep.Len*len(d.sketched)*d.sketchParts()) * sketch.Bytes(d.N/uint64(d.sketchParts()), d.pairsSketches())
}

func (d *Design) newSketches() [][]*sketch.Sketch {
	sketches := make([][]*sketch.Sketch, len(d.groups))
	for i, g := range d.groups {
		for range (len(g.configs) - reported(i)) * len(d.sketched) * d.sketchParts() {
			sketches[i] = append(sketches[i], sketch.New(d.pairsSketches()))
		}
	}
	return sketches
}

// hasten trades memory for speed, if the run has few sketches.
func (d *Design) hasten(s *sketch.Sketch) {
	if d.Sweep.Len*len(d.sketched)*d.sketchParts() <= 64 {
		s.Hasten()
	}
}

// inParallel calls f for 0 to count - 1, on all cores.
func inParallel(count int, f func(int)) {
	var running sync.WaitGroup
	workers := min(count, runtime.GOMAXPROCS(0))
	for worker := range workers {
		running.Go(func() {
			for i := worker; i < count; i += workers {
				f(i)
			}
		})
	}
	running.Wait()
}

// Distribution is all the baseline's values of the chosen estimate's first output, if that is sketched.
func (t *Tally) Distribution() (_ sketch.Sample, sketched bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if i, found := slices.BinarySearch(t.sketched, t.outputs[t.Chosen][0]); found {
		whole, _ := t.wholeSketch(0, i)
		return whole.Sample(), true
	}
	return sketch.Sample{}, false
}

// readSketches fills in the sketched ones among a group's figures, which are by reported slot and by estimate from first on.
func (t *Tally) readSketches(group int, figures [][]Figure, first int, paired bool) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	wanted := make([][]int, len(t.sketched)) // the estimates of each sketched output
	for k := range figures[0] {
		if Sketched(t.Estimates[first+k]) {
			i, _ := slices.BinarySearch(t.sketched, t.outputs[first+k][0])
			wanted[i] = append(wanted[i], first+k)
		}
	}
	inParallel(len(t.sketches[group])/t.sketchParts(), func(i int) {
		estimates := wanted[i%len(wanted)]
		if estimates == nil {
			return
		}
		s, scramblings := t.wholeSketch(group, i)
		all := s.Sample()
		var rest []sketch.Sample
		if paired {
			rest = s.Jackknife(all)
		}
		for _, estimate := range estimates {
			f := &figures[i/len(wanted)][estimate-first]
			if *f = t.fromSample(t.Estimates[estimate], all, rest); scramblings != nil {
				t.scrambleSketched(f, t.Estimates[estimate], all, scramblings)
			}
		}
	})
	for _, own := range figures {
		if slices.ContainsFunc(own, func(f Figure) bool { return f.Undefined == "" && notFinite(f.Mean+f.Variance) }) {
			return errOverflow
		}
	}
	return nil
}

func (t *Tally) fromSample(e *wire.Estimate, all sketch.Sample, rest []sketch.Sample) Figure {
	var found sketch.Figure
	value, level := sketch.Sample.ShortfallValue, e.Shortfall
	if e.Quantile != 0 {
		value, level = sketch.Sample.QuantileValue, e.Quantile
		found = all.Quantile(level, -distapi.StandardNormalQuantile((1-t.Confidence)/2))
	} else {
		found = all.Shortfall(level)
	}
	n := t.Replications()
	f := Figure{N: n, Freedom: n - 1, Mean: found.Value, Variance: found.Variance, Blur: found.Blur, Jump: found.Jump}
	for _, sample := range rest {
		f.leftOut = append(f.leftOut, value(sample, level))
	}
	if f.Ranked = e.Quantile != 0; f.Ranked {
		f.Bounds = &found.Interval
	}
	switch scale := max(math.Abs(f.Mean), math.Sqrt(f.Variance)); {
	case found.Beyond < fewestBeyond || found.Open:
		f.Doubt = fmt.Sprintf("only %d of the %d values lie beyond its level", found.Beyond, n)
	case scale > 0 && scale < leastScale || f.Variance > mostScale*mostScale:
		f.Doubt = OutOfScale
	case f.Ranked: // its interval holds for any distribution
	case f.Variance == 0:
		f.Doubt = NoSpread
	case tooSkewed(found.Third, f.Variance, n):
		f.Doubt = "the tail is too skewed for the number of values in it"
	}
	return f
}
