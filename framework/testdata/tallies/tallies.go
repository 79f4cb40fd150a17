// Package tallies is an M/M/1 queue with services of mean 1, which starts in its steady state.
package tallies

import (
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Load      float64 `default:"0.7" range:"(0, 1)"`
	Customers int     `default:"50" range:"[1, 1e8]"`
	Fault     int     `default:"0" range:"[0, 4]"`
}

type Streams struct{ Arrival, Service, Length *rngapi.Stream }

type Outputs struct {
	Wait      model.Tally     `doc:"time in the queue"`
	Stay      [2]model.Tally  `doc:"time in the system, of even and of odd customers"`
	Length    model.Tally     `doc:"customers in the system, over time"`
	Last      [16]model.Tally `doc:"the wait after the last, by its whole part"`
	Never     model.Tally
	WaitCount float64 `doc:"named like an output of the tally"`
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	wait := max(0, math.Log(p.Load/s.Service.Uniform())/(1-p.Load))
	for i := range p.Customers {
		stay := wait + draw.Exponential(s.Service, 1)
		out.Wait.Observe(wait)
		out.Stay[i%2].Observe(stay)
		if wait > 0 {
			out.WaitCount++
		}
		wait = max(0, stay-draw.Exponential(s.Arrival, p.Load))
	}
	out.Last[min(int(wait), 15)].Observe(wait)
	watch(p, s.Length, &out.Length)
	out.Never.Weigh(1, 0)
	switch p.Fault {
	case 1:
		out.Wait.Observe(math.NaN())
	case 2:
		out.Wait.Weigh(1, math.Inf(1))
	case 3:
		out.Wait.Weigh(1, -wait-1)
	case 4:
		out.Wait = model.Tally{}
		out.Wait.Observe(3)
	}
}

// watch follows the number in another such queue, for as long as there are customers.
func watch(p *Params, s *rngapi.Stream, length *model.Tally) {
	n := math.Floor(math.Log(s.Uniform()) / math.Log(p.Load))
	for left := float64(p.Customers); left > 0; {
		lasts := draw.Exponential(s, 1+p.Load)
		length.Weigh(n, min(lasts, left))
		left -= lasts
		if s.Uniform()*(1+p.Load) < p.Load {
			n++
		} else if n > 0 {
			n--
		}
	}
}
