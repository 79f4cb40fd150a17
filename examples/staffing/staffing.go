// Package staffing is a call centre whose calls and agents change by the hour.
//
//	tirage run examples/staffing -p calls=@examples/staffing/monday.csv:calls -p agents=@examples/staffing/monday.csv:agents
package staffing

import (
	"fmt"
	"slices"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const hours, maxAgents = 8, 24

type Params struct {
	Calls    []float64 `default:"[60, 60, 60, 60, 60, 60, 60, 60]" range:"(0, 1e4]" doc:"expected in each hour"`
	Agents   []int     `default:"[6, 6, 6, 6, 6, 6, 6, 6]" range:"[1, 24]" doc:"on duty in each hour"`
	Patience float64   `default:"3" range:"(0, inf)" doc:"mean minutes before a caller hangs up"`
}

type Streams struct{ Arrival, Talk, Patience *rngapi.Stream }

type Outputs struct {
	Calls, Lost float64
	LostIn      [hours]float64
}

var Estimates = []model.Estimate{
	model.Ratio("lost_share", "lost", "calls", "share of the callers who hang up"),
	model.Quantile("bad_day", "lost", 0.95, "calls lost on the worst day in 20"),
	model.Mean("lost_in", "lost_in", "calls lost in each hour"),
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	if len(p.Calls) != hours || len(p.Agents) != hours {
		return fmt.Errorf("calls and agents need %d values each, one for each hour", hours)
	}
	return nil
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	var free [maxAgents]float64 // when each agent is next free, in minutes
	for hour, calls := range p.Calls {
		onDuty, end := free[:p.Agents[hour]], 60*float64(hour+1)
		for now := end - 60 + draw.Exponential(s.Arrival, calls/60); now < end; now += draw.Exponential(s.Arrival, calls/60) {
			out.Calls++
			// Every caller draws both, so that each gets the same numbers whatever the staffing.
			talk, patience := draw.Triangular(s.Talk, 1, 4, 10), draw.Exponential(s.Patience, 1/p.Patience)
			soonest := slices.Min(onDuty)
			if soonest > now+patience {
				out.Lost++
				out.LostIn[hour]++
				continue
			}
			onDuty[slices.Index(onDuty, soonest)] = max(soonest, now) + talk
		}
	}
}
