package search

import (
	"math"
	"slices"
)

const (
	mostRescalings = 8
	mostRungs      = 26 // of a ladder, each a quarter of the last: down to the precision of a double
)

// approach evolves a lineage on samples of one size for as long as it gets on, however many scales it must pass.
func (s *searcher) approach(l *lineage, n, until uint64) error {
	until -= min(until, 16*n) // for comparing what comes of it
	for range mostRescalings {
		for going, before := true, 0.0; going; {
			var err error
			if going, before, err = s.stride(l, before, n, until); err != nil {
				return err
			}
		}
		if changed, err := s.rescale(l, n, until); err != nil || !changed {
			return err
		}
	}
	return nil
}

// stride runs some generations. The lineage is getting on if its mean is then plainly better, or
// if the spread of its costs has changed much from that before, since it is then still finding its scale.
func (s *searcher) stride(l *lineage, before float64, n, until uint64) (going bool, spread float64, err error) {
	from, learn := slices.Clone(l.Mean), l.LearnScales
	if s.scant() { // its generations are too small and noisy for the quicker rate
		learn = l.Learn
	}
	for range 10 + len(s.free) {
		if !s.affords(l.size, n, until) || !s.confine(l) {
			return false, 0, nil
		}
		ranked, err := s.breed(l, n, learn)
		if err != nil {
			return false, 0, err
		}
		if ranked = slices.DeleteFunc(slices.Clone(ranked), func(e entry) bool { return e.State != Measured }); len(ranked) > 0 {
			spread = math.Abs(ranked[len(ranked)-1].Cost.Mean - ranked[0].Cost.Mean)
		}
		if before == 0 {
			before = spread
		}
	}
	s.report(l.best)
	if spread > negligible(l.best.Cost) && (spread < before/8 || spread > 8*before) {
		return true, spread, nil
	}
	_, verdict, err := s.between(from, l.Mean, 0, n*uint64(l.size)/2, until)
	return verdict < 0, spread, err
}

// rescale tries steps of all sizes from a lineage's mean, along each axis. Where the best is far from the lineage's
// own, that takes its place: the noise of one number can hide all that another has to gain. It reports whether any did.
func (s *searcher) rescale(l *lineage, n, until uint64) (changed bool, err error) {
	centre := s.places(s.point(l.Mean))
	places, axes := [][]float64{centre}, []int{-1}
	for i, u := range centre {
		d := s.axis(i)
		for rung, step := 0, 0.5; rung < mostRungs && step > 1e-10*math.Abs(u) && (d.count() == 0 || step*d.count() >= 0.5); rung, step = rung+1, step/4 {
			for _, to := range []float64{u - step, u + step} {
				if to == d.within(to) {
					places, axes = append(places, slices.Clone(centre)), append(axes, i)
					places[len(places)-1][i] = to
				}
			}
		}
	}
	if !s.affords(4*len(places), n, until) {
		return false, nil
	}
	entries, err := s.try(places, n)
	if err != nil {
		return false, err
	}
	seen := make([]bool, len(centre))
	for _, k := range ranking(entries, errorsInside(-3)) {
		i := axes[k]
		if i < 0 || seen[i] || entries[k].against(entries[0].Trial) >= 0 {
			continue
		}
		seen[i] = true
		step, deviation := math.Abs(places[k][i]-centre[i]), l.Deviation(i)
		if step < 8*deviation && (step > deviation/8 || s.axis(i).count() > 0) {
			continue
		}
		l.Confine(i, step/2, step/2)
		if !changed { // only the best move is made, since several together may overshoot
			copy(l.Mean, places[k])
		}
		changed = true
	}
	return changed, nil
}
