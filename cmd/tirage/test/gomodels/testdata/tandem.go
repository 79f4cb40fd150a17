// Package tandem is three queues in line, each with one server. In the long run a customer stays 3 / (1 - load).
package tandem

import (
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Load   float64 `default:"0.5"`
	Night  float64 `default:"1" doc:"share of that load in every other period of 20"`
	Warmup float64 `default:"100"`
	End    float64 `default:"400"`
	Fault  string  `default:"none" choices:"none,wait,release"`
}

type Streams struct{ Arrival, Service *rngapi.Stream }

type Outputs struct {
	Stay  model.Tally
	Queue [3]model.Tally
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	process.Run(p.Warmup, p.End, func(me *process.Process) {
		var servers [3]*process.Resource
		for i := range servers {
			servers[i] = me.NewResource(1)
			servers[i].Watch(nil, &out.Queue[i])
		}
		customer := func(me *process.Process) {
			came := me.Now()
			for _, server := range servers {
				server.Take(me, 0)
				service := draw.Exponential(s.Service, 1)
				if p.Fault == "wait" && service > 9 {
					service = -service
				}
				me.Wait(service)
				if p.Fault != "release" {
					server.Release(me)
				}
			}
			me.Observe(&out.Stay, me.Now()-came)
		}
		for {
			me.WaitForArrival(s.Arrival, []float64{p.Load, p.Load * p.Night}, 20)
			me.Go(customer)
		}
	})
}
