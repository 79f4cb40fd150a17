package optimize

import (
	"context"
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// tooMany is the error, if any, of a search that cannot use an adjoint for some reason.
func (s *run) tooMany(reason string) error {
	if count := len(s.space.numbers); count > search.MaxDimensions {
		return fault.Inputf("the search has %d dimensions, over the limit of %d without an adjoint, and %s; vary single elements", count, search.MaxDimensions, reason)
	}
	return nil
}

// checkSize refuses at once what no adjoint could make possible.
func (s *run) checkSize() error {
	if s.goal() != search.OneCost || s.Bounds != nil || !s.space.Continuous() {
		return s.tooMany("an adjoint serves only one objective of reals, with no bound on an estimate")
	}
	return nil
}

// openAdjoint reports whether the objective has slopes that a search should follow. They are blind to
// jumps, so where there may be one they are followed only if there are too many numbers for anything else.
func (s *run) openAdjoint(ctx context.Context) (bool, error) {
	if !s.FromMoments(s.Chosen) || slices.ContainsFunc(s.Estimates, (*wire.Estimate).Pooled) {
		return false, s.tooMany("quantiles and shortfalls have none")
	}
	request := &wire.Adjoint{Estimate: s.Definition.Estimate}
	for _, n := range s.space.numbers {
		request.Directions = append(request.Directions, &wire.Direction{Moves: []*wire.Move{{Parameter: n.Of, Element: uint32(max(n.Element, 0)), By: 1}}})
	}
	plain, err := s.at(s.Design, s.sample(s.tinyN()), [][]float64{s.space.first()}, design.Options{})
	if err != nil {
		return false, err
	}
	session, whyNot, err := s.driver.Models.OpenAdjoint(ctx, s.Definition.Model, request, s.Model.Sizes())
	if err != nil {
		return false, err
	} else if session == nil {
		return false, s.tooMany("the model has none: " + whyNot)
	}
	if s.adjoint, err = plain.Extend(session); err != nil {
		session.Close()
		return false, err
	}
	prepared, err := s.adjoint.Prepare(ctx, 0, 1)
	if err == nil && len(prepared.Plans[0].Jumps) == 0 {
		return true, nil
	} else if len(s.space.numbers) <= search.MaxDimensions {
		return false, nil
	}
	if err == nil {
		s.driver.Placer.Notices.Once(notice.Model, fmt.Sprintf(
			"The search follows derivatives, which do not see a jump; if the outputs jump at %s, it may stop short of the best", prepared.Plans[0].Jumps[0].Place))
	}
	return true, nil
}

// readSlopes returns so many slopes of a configuration of the adjoint, or nil if it has lost some.
func readSlopes(d *design.Design, figures *tally.Figures, config, count int) []float64 {
	slopes := make([]float64, count)
	if count == 0 {
		return slopes
	} else if figures.Own(config, d.Find(wire.LostName)).Mean > 0 {
		return nil
	}
	first := d.Find(wire.SlopeName(0))
	for i := range slopes {
		slopes[i] = figures.Own(config, first+i).Mean
	}
	return slopes
}
