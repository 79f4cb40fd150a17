// Package failing panics in some replications.
package failing

import (
	"fmt"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	How string `default:"idle" choices:"idle,index,division,panic,law,nil,queue,endless,message"`
}

type Streams struct{ U *rngapi.Stream }

type Outputs struct{ X float64 }

func Replicate(p *Params, s *Streams, out *Outputs) {
	var array [40]float64
	k := s.U.Int(0, 40) // 40 now and then
	switch p.How {
	case "index":
		array[k] = 1 // index: index out of range [40] with length 40
	case "division":
		out.X = float64(7 / (40 - k)) // division: integer divide by zero
	case "panic":
		if k == 40 {
			panic("no luck") // panic: no luck
		}
	case "law":
		out.X = draw.Exponential(s.U, 39.5-float64(k)) // law: exponential: rate must be positive
	case "nil":
		var x *float64
		if k < 40 {
			x = &out.X
		}
		*x = 1 // nil: nil pointer dereference
	case "queue":
		line := events.NewQueue(array[:39])
		for range k {
			line.Push(1) // queue: the queue is full
		}
	case "endless":
		for i := 0; k == 40; i++ {
			out.X += array[i] // endless: index out of range
		}
	case "message":
		_ = fmt.Errorf("%v", array[k]) // message: index out of range
	default: // no lane may do what only an idle one would fail at
		if k < 40 {
			array[k] = float64(7 / (40 - k))
		}
		if k > 40 {
			for {
				out.X += array[len(array)-k]
			}
		}
	}
	out.X += array[3]
}
