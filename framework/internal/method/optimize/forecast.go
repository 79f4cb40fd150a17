package optimize

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/tally"
	"github.com/tirage-sim/tirage/internal/notice"
)

// forecast says at once if the default budget would take hours. Its few replications are only timed, and change no result.
func (s *run) forecast(ctx context.Context) {
	n, budget := s.Sampling.LeastN(), float64(s.Definition.Budget)
	if s.Parts.Count == 1 { // with several, a smaller sample would need a kernel of its own
		n = 2
	}
	for slow := 0; ; {
		took, ran := s.time(ctx, n)
		hours := took.Hours() / float64(n) * budget
		switch {
		case !ran || hours < 1:
			return
		case took < time.Second/2 || took < time.Second && n < 32: // a run has a fixed cost, and lanes make a few replications as slow as one
			n, slow = 4*n, 0
		case slow < 2: // the first runs may build the kernel
			slow++
		default:
			s.driver.Placer.Notices.Once(notice.Input, fmt.Sprintf(
				"A replication of %s takes about %v, so the default budget of %.0e could take %.0f hours on one core; --budget %.0f would take about %.0f min",
				s.Definition.Model, (took/time.Duration(n)).Round(10*time.Microsecond), budget, math.Ceil(hours), s.quickBudget(hours), math.Ceil(s.quickBudget(hours)/budget*hours*60)))
			return
		}
	}
}

// quickBudget is a round one that takes some minutes, if the whole takes so many hours.
func (s *run) quickBudget(hours float64) float64 {
	return max(math.Pow(10, math.Floor(math.Log10(float64(s.Definition.Budget)/hours/6))), float64(s.leastBudget()))
}

// time runs the first point. Any fault is left for the search to meet.
func (s *run) time(ctx context.Context, n uint64) (_ time.Duration, ran bool) {
	d, err := s.at(s.Design, s.sample(n), [][]float64{s.space.first()}, design.Options{})
	if err != nil {
		return 0, false
	}
	placed, err := s.driver.Placer.Place(ctx, d)
	if err != nil {
		return 0, false
	}
	defer placed.Close()
	start, runner := time.Now(), tally.Runner{Tally: d.New(0, 1), Backend: placed}
	err = runner.Advance(ctx, runner.End)
	return time.Since(start), err == nil
}
