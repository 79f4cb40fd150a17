package tally

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/framework/internal/statistics/summary"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// fewestBeyond is how many values must lie past a level for the standard error to mean much.
const fewestBeyond = 10

// sketches give a group's quantiles and shortfalls.
type sketches struct {
	*Tally
	sketching
	group int
	all   []*sketch.Sketch // by reported slot, then by output, then by part of the sample
}

// sketching is the same for all groups.
type sketching struct {
	sketched  []int   // the outputs
	estimates [][]int // of each of those
	each      int     // sketches of one output in one slot
	sectioned bool    // they count by section, which pairs them and takes more memory
	few       bool    // so that they may trade memory for speed
}

func keepSketches(d *Design) *keeper {
	k, byOutput := new(keeper), map[int][]int{}
	for i, e := range d.Estimates {
		if e.OfTail() && e.Tally == "" && !d.Weighs(i) {
			output := d.outputs[i][0]
			k.gives, k.gathers, byOutput[output] = append(k.gives, i), append(k.gathers, output), append(byOutput[output], i)
		}
	}
	if k.gives == nil {
		return nil
	}
	slices.Sort(k.gathers)
	s := sketching{sketched: slices.Compact(slices.Clone(k.gathers)), each: int(d.Parts.Count)}
	for _, output := range s.sketched {
		s.estimates = append(s.estimates, byOutput[output])
	}
	count := d.Sweep.Len * len(s.sketched) * s.each
	s.sectioned, s.few = s.each == 1 && d.Layout.Common() && d.Sweep.Len > 1 && d.Sweep.Len <= GroupSize, count <= 64
	k.bytes = float64(count) * sketch.Bytes(d.N/d.Parts.Count, s.sectioned)
	k.start = func(t *Tally, group int) accumulator {
		all := make([]*sketch.Sketch, (len(d.groups[group].configs)-reported(group))*len(s.sketched)*s.each)
		for i := range all {
			all[i] = sketch.New(s.sectioned)
		}
		return &sketches{t, s, group, all}
	}
	return k
}

func (s *sketches) add(_ context.Context, p *pending) (commit func(), err error) {
	run, count := int(s.Parts.Run()), int(p.batch.Count)
	firstPart := int(p.batch.First >> s.Parts.RunBits % s.Parts.Count)
	return func() {
		inParallel(len(s.all), func(i int) {
			if s.few {
				s.all[i].Hasten()
			}
			column, part := i/s.each, i%s.each
			for at := (part + s.each - firstPart) % s.each * run; at < count; at += s.each * run {
				block := s.gatheredValues(p, column/len(s.sketched), s.sketched[column%len(s.sketched)], at/summary.Block)
				s.all[i].Add(block[at%summary.Block:][:min(run, count-at)])
			}
		})
	}, nil
}

func (s *sketches) join(_ context.Context, later accumulator) error {
	inParallel(len(s.all), func(i int) { s.all[i].Merge(later.(*sketches).all[i]) })
	return nil
}

func (s *sketches) save(state *GroupState) {
	state.Sketches = make([][]byte, len(s.all))
	inParallel(len(s.all), func(i int) { state.Sketches[i] = s.all[i].Encode() })
}

func (s *sketches) restore(state GroupState, reached uint64) (err error) {
	if len(state.Sketches) != len(s.all) {
		return errMisfit
	}
	for i, data := range state.Sketches {
		if s.all[i], err = sketch.Decode(data, s.sectioned, s.values(i%s.each, reached)); err != nil {
			return err
		}
	}
	return nil
}

// values counts those of a part of the sample, up to a block.
func (s *sketches) values(part int, reached uint64) uint64 {
	return s.Parts.Among(s.replications(0, reached), part) - s.Parts.Among(s.replications(0, s.Begin), part)
}

// whole joins the parts of a column. It also returns those that have values, if there are several.
func (s *sketches) whole(column int) (whole *sketch.Sketch, parts []sketch.Sample) {
	if s.each == 1 {
		return s.all[column], nil
	}
	whole = sketch.New(false)
	for part, one := range s.all[column*s.each:][:s.each] {
		if s.values(part, s.next(s.group)) > 0 {
			parts = append(parts, one.Sample())
			whole.Merge(one)
		}
	}
	if len(parts) < 2 {
		return whole, nil
	}
	return whole, parts
}

// Distribution is some values in buckets.
type Distribution interface {
	Range() (least, greatest float64)
	Each(visit func(value float64, count uint64))
}

// Distribution is all the baseline's values of the chosen estimate's tally, or else of its first output. It is nil unless that is sketched.
func (t *Tally) Distribution() Distribution {
	t.mu.Lock()
	defer t.mu.Unlock()
	if name := t.Estimates[t.Chosen].Tally; name != "" {
		if p, has := ofBaseline[*pools](t); has {
			return p.distribution(name)
		}
	} else if s, has := ofBaseline[*sketches](t); has {
		if column, found := slices.BinarySearch(s.sketched, t.outputs[t.Chosen][0]); found {
			whole, _ := s.whole(column)
			return whole.Sample()
		}
	}
	return nil
}

func (s *sketches) read(_ context.Context, r reading) error {
	s.mu.Lock() // reading tidies a sketch
	defer s.mu.Unlock()
	figures := r.figures[reported(s.group):]
	unwanted := func(estimate int) bool { return estimate < r.first || estimate >= r.first+len(figures[0]) }
	inParallel(len(s.all)/s.each, func(column int) {
		estimates := slices.DeleteFunc(slices.Clone(s.estimates[column%len(s.sketched)]), unwanted)
		if len(estimates) == 0 {
			return
		}
		whole, parts := s.whole(column)
		all := whole.Sample()
		var rest []sketch.Sample
		if r.paired {
			rest = whole.Jackknife(all)
		}
		for _, estimate := range estimates {
			f := &figures[column/len(s.sketched)][estimate-r.first]
			if *f = s.fromSample(s.Estimates[estimate], all, rest); parts != nil {
				s.scramble(f, s.Estimates[estimate], all, parts)
			}
		}
	})
	return checkFinite(figures)
}

func (s *sketches) fromSample(e *wire.Estimate, all sketch.Sample, rest []sketch.Sample) Figure {
	var found sketch.Figure
	value, level := sketch.Sample.ShortfallValue, e.Shortfall
	if e.Quantile != 0 {
		value, level = sketch.Sample.QuantileValue, e.Quantile
		found = all.Quantile(level, -distapi.StandardNormalQuantile((1-s.Confidence)/2))
	} else {
		found = all.Shortfall(level)
	}
	n := s.Replications()
	f := Figure{N: n, Freedom: n - 1, Mean: found.Value, Variance: found.Variance, Blur: found.Blur, Jump: found.Jump}
	if rest != nil {
		leftOut := make(bySections, len(rest))
		for i, sample := range rest {
			leftOut[i] = value(sample, level)
		}
		f.source = leftOut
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
