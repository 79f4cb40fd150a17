// Package workshop is a discrete-event model of machines that break down, and wait in line for a mechanic.
package workshop

import (
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const maxMachines = 32

type Params struct {
	Machines   int     `default:"20" range:"[1, 32]"`
	Mechanics  int     `default:"3" range:"[1, 32]"`
	Hours      float64 `default:"100" range:"(0, 1e6]" doc:"length of a replication, which starts with all machines running"`
	MeanLife   float64 `default:"30" range:"(0, inf)" doc:"hours from a repair to the next breakdown"`
	MeanRepair float64 `default:"4" range:"(0, inf)" doc:"hours"`
}

type Streams struct{ Life, Repair *rngapi.Stream }

type Outputs struct{ Running, Waited, Repairs float64 }

var Estimates = []model.Estimate{
	model.Mean("availability", "running", "share of the time that a machine runs"),
	model.Ratio("wait", "waited", "repairs", "hours from a breakdown to the start of its repair"),
}

type event uint8

const (
	breakdown event = iota
	repaired
)

func Replicate(p *Params, s *Streams, out *Outputs) {
	var calendarRoom [maxMachines]events.Entry[event]
	var lineRoom [maxMachines]float64
	calendar, line := events.NewCalendar(calendarRoom[:]), events.NewQueue(lineRoom[:])

	start := func(now float64) {
		life := draw.Exponential(s.Life, 1/p.MeanLife)
		out.Running += min(life, p.Hours-now) / (p.Hours * float64(p.Machines))
		calendar.Schedule(now+life, breakdown)
	}
	for range p.Machines {
		start(0)
	}
	for idle := p.Mechanics; ; {
		now, what := calendar.Next()
		switch {
		case now > p.Hours:
			return
		case what == breakdown:
			line.Push(now)
		default:
			idle++
			start(now)
		}
		if idle > 0 && line.Len() > 0 {
			idle--
			out.Waited += now - line.Pop()
			out.Repairs++
			calendar.Schedule(now+draw.Exponential(s.Repair, 1/p.MeanRepair), repaired)
		}
	}
}
