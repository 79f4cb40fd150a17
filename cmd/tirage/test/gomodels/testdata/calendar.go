// Package calendar fills a calendar to a drawn size and empties it, with many equal times.
package calendar

import (
	"github.com/tirage-sim/tirage/events"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct{}

type Streams struct{ Time *rngapi.Stream }

type Outputs struct{ Order float64 }

func Replicate(p *Params, s *Streams, out *Outputs) {
	var room [100]events.Entry[int]
	calendar, hash := events.NewCalendar(room[:]), uint32(0)
	for range 3 {
		for id := range s.Time.Int(1, len(room)) {
			calendar.Schedule(float64(s.Time.Int(0, 9)), id)
		}
		for calendar.Len() > 0 {
			now, id := calendar.Next()
			if hash = 31*hash + uint32(id); s.Time.Uniform() < 0.3 {
				calendar.Schedule(now+1, id)
			}
		}
	}
	out.Order = float64(hash)
}
