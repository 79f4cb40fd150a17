// Package tellers has three tellers, and customers who run out of patience.
package tellers

import (
	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct{}

type Streams struct{ Arrival, Customer *rngapi.Stream }

type Outputs struct{ Wait, Left, Busy, Queue model.Tally }

func Replicate(p *Params, s *Streams, out *Outputs) {
	process.Run(20, 500, func(me *process.Process) {
		tellers := me.NewResource(3)
		tellers.Watch(&out.Busy, &out.Queue)
		customer := func(me *process.Process) {
			came, work, patience := me.Now(), draw.Exponential(s.Customer, 1), draw.Exponential(s.Customer, 0.5)
			if !tellers.TakeWithin(me, 0, patience) {
				me.Observe(&out.Left, 1)
				return
			}
			defer tellers.Release(me)
			me.Observe(&out.Left, 0)
			me.Observe(&out.Wait, me.Now()-came)
			me.Wait(work)
		}
		for {
			me.Wait(draw.Exponential(s.Arrival, 2.7))
			me.Go(customer)
		}
	})
}
