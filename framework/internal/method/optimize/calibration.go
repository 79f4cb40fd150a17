package optimize

import (
	"context"
	"math"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/internal/search"
	"github.com/tirage-sim/tirage/framework/internal/statistics/student"
	"github.com/tirage-sim/tirage/internal/api"
)

// determine says how well the targets determine each real of the answer. What the best fit leaves
// over is taken as independent errors of one size in the targets, as in any regression.
func (s *run) determine(ctx context.Context, r *api.Result, outcome search.Outcome) error {
	answer, c := outcome.Finalists[r.Selection.Best], r.Calibration
	doubts, rank, err := search.Determine(s.problem(ctx, s.afterwards), answer, outcome.FittedN)
	spare := len(c.Residuals) - rank
	misfit, critical := math.Sqrt(c.Squares[r.Selection.Best]/float64(max(spare, 1))), -distapi.StandardNormalQuantile((1-s.Confidence)/2)
	if spare > 0 {
		critical = student.Above((1-s.Confidence)/2, uint64(spare))
	}
	for _, doubt := range doubts {
		d, p := s.space.Dimensions[doubt.Dimension], api.Determined{Name: s.space.names[doubt.Dimension], Value: answer[doubt.Dimension]}
		data, sampling := float64(misfit*doubt.PerMisfit), doubt.Sampling
		wide, sampled := float64(critical*data), float64(student.Above((1-s.Confidence)/2, search.Repeats)*sampling)
		half := math.Sqrt(float64(wide*wide) + float64(sampled*sampled))
		if p.Undetermined = doubt.Loose || !(half < d.High-d.Low); p.Undetermined {
			p.CI = [2]float64{d.Low, d.High}
		} else {
			p.StdError, p.CI = math.Sqrt(float64(data*data)+float64(sampling*sampling)), [2]float64{p.Value - half, p.Value + half}
		}
		c.Parameters = append(c.Parameters, p)
	}
	return err
}
