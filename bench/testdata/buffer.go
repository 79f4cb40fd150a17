// Package buffer passes 2,000 parts through a store to one machine.
package buffer

import (
	"math"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct{}

type Streams struct{ Arrival, Work *rngapi.Stream }

type Outputs struct{ Stay model.Tally }

func Replicate(p *Params, s *Streams, out *Outputs) {
	process.Run(0, process.Forever, func(me *process.Process) {
		buffer := process.NewStore[float64](me, math.MaxInt)
		me.Go(func(me *process.Process) {
			for range 2000 {
				me.Wait(draw.Exponential(s.Arrival, 0.9))
				buffer.Put(me, me.Now())
			}
		})
		for {
			came := buffer.Get(me)
			me.Wait(draw.Exponential(s.Work, 1))
			me.Observe(&out.Stay, me.Now()-came)
		}
	})
}
