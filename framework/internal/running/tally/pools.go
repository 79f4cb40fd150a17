package tally

import (
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/running/backend"
	"github.com/tirage-sim/tirage/framework/internal/statistics/sketch"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// pools give a group's quantiles and shortfalls of values that have weights: those of the model's tallies, and its outputs under importance sampling.
type pools struct {
	*Tally
	pooling
	group int
	all   []*sketch.Weighted // by reported slot, then by tally, and after the tallies by output
}

// pooling is the same for all groups.
type pooling struct {
	pooled    []int   // the tallies, by their places in the declaration
	weighed   []int   // the outputs
	estimates [][]int // of each of those
}

func keepPools(d *Design) *keeper {
	k, byName, byOutput := new(keeper), map[string][]int{}, map[int][]int{}
	for i, e := range d.Estimates {
		if !e.Pooled() && !(e.OfTail() && d.Weighs(i)) {
			continue
		}
		k.gives, k.costly = append(k.gives, i), k.costly || e.Pooled()
		switch output := d.outputs[i][0]; {
		case d.Only != nil && !slices.Contains(d.Only, i):
		case e.Pooled():
			byName[e.Tally] = append(byName[e.Tally], i)
		default:
			k.gathers, byOutput[output] = append(k.gathers, output, d.weight), append(byOutput[output], i)
		}
	}
	if k.gives == nil {
		return nil
	}
	var p pooling
	for place, t := range d.Model.Tallies {
		if estimates := byName[t.Name]; estimates != nil {
			p.pooled, p.estimates = append(p.pooled, place), append(p.estimates, estimates)
		}
	}
	p.weighed = slices.Sorted(maps.Keys(byOutput))
	for _, output := range p.weighed {
		p.estimates = append(p.estimates, byOutput[output])
	}
	k.bytes = float64(d.Sweep.Len*len(p.estimates)) * sketch.WeightedBytes
	k.start = func(t *Tally, group int) accumulator {
		all := make([]*sketch.Weighted, (len(d.groups[group].configs)-reported(group))*len(p.estimates))
		for i := range all {
			all[i] = sketch.NewWeighted(0)
		}
		return &pools{t, p, group, all}
	}
	return k
}

func (s *pools) ask(b *backend.Batch) {
	s.mu.Lock() // saving settles a sketch
	defer s.mu.Unlock()
	for i, one := range s.all {
		if k := i % len(s.estimates); k < len(s.pooled) {
			b.Pools = append(b.Pools, backend.Pool{Slot: reported(s.group) + i/len(s.estimates), Tally: s.pooled[k], Grain: one.Grain()})
		}
	}
}

func (s *pools) add(_ context.Context, p *pending) (commit func(), err error) {
	for i, asked := range p.batch.Pools {
		t := s.Model.Tallies[asked.Tally]
		column, counted := asked.Slot*p.batch.Shape.Outputs+s.counts[t.Name], uint64(0)
		for _, n := range p.nodes {
			counted += s.Total(n.Moments[column], n.N)
		}
		count, err := sketch.CheckWeighted(p.out.Pools[i])
		if err != nil {
			return nil, err
		} else if count != counted {
			return nil, fault.Inputf("%s: %w", t.Name, wire.ErrTallyCopied)
		}
	}
	return func() {
		inParallel(len(s.all), func(i int) {
			if slot, k := i/len(s.estimates), i%len(s.estimates); k < len(s.pooled) {
				_ = s.all[i].Merge(p.out.Pools[slot*len(s.pooled)+k]) // it has been checked
			} else {
				s.addWeighted(s.all[i], p, slot, s.weighed[k-len(s.pooled)])
			}
		})
	}, nil
}

func (s *pools) join(_ context.Context, later accumulator) error {
	failures := make([]error, len(s.all))
	inParallel(len(s.all), func(i int) { failures[i] = s.all[i].Merge(later.(*pools).all[i].Encode()) })
	return errors.Join(failures...)
}

func (s *pools) save(state *GroupState) {
	state.Pools = make([][]byte, len(s.all))
	inParallel(len(s.all), func(i int) {
		s.all[i].Settle()
		state.Pools[i] = s.all[i].Encode()
	})
}

func (s *pools) restore(state GroupState, _ uint64) error {
	if len(state.Pools) != len(s.all) {
		return errMisfit
	}
	for i, data := range state.Pools {
		if err := s.all[i].Merge(data); err != nil {
			return err
		}
	}
	return nil
}

func (s *pools) read(_ context.Context, r reading) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	figures, sizes := r.figures[reported(s.group):], s.sectionSizes(s.replications(0, s.Begin), s.replications(0, s.next(s.group)))
	var sections []int
	for section, size := range sizes {
		if size > 0 {
			sections = append(sections, section)
		}
	}
	inParallel(len(s.all), func(i int) {
		var sample *pooledSample
		for _, estimate := range s.estimates[i%len(s.estimates)] {
			if own := figures[i/len(s.estimates)]; estimate >= r.first && estimate < r.first+len(own) {
				if sample == nil {
					sample = &pooledSample{s.all[i].Pool(), sections, s.Replications(), s.Confidence}
				}
				if e := s.Estimates[estimate]; e.Pooled() {
					own[estimate-r.first] = sample.figure(e)
				} else {
					own[estimate-r.first] = (&weightedSample{*sample, sizes}).figure(e)
				}
			}
		}
	})
	return checkFinite(figures)
}

// distribution is that of a tally's values in the first slot, if it is pooled and has any.
func (s *pools) distribution(name string) Distribution {
	i := slices.IndexFunc(s.pooled, func(place int) bool { return s.Model.Tallies[place].Name == name })
	if i >= 0 {
		if pool := s.all[i].Pool(); pool.Count > 0 {
			return pool
		}
	}
	return nil
}

// Values is how many values a configuration has given to the tally that an estimate is of, or 0 if it is of none.
func (f *Figures) Values(config, estimate int) uint64 {
	output, ofTally := f.design.counts[f.design.Estimates[estimate].Tally]
	if !ofTally {
		return 0
	}
	at := f.places[config]
	total := f.totals[at.group]
	return f.design.Total(total.Moments[at.slot*total.shape.Outputs+output], total.N)
}

func checkFinite(figures [][]Figure) error {
	for _, own := range figures {
		if slices.ContainsFunc(own, func(f Figure) bool { return f.Undefined == "" && notFinite(f.Mean+f.Variance) }) {
			return errOverflow
		}
	}
	return nil
}
