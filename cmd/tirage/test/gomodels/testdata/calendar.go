// Package calendar fills a calendar to a drawn size and empties it, with many equal times and some cancelling.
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
			hash = 31*hash + uint32(id)
			if u := s.Time.Uniform(); u < 0.3 {
				calendar.Schedule(now+1, id)
			} else if u > 0.9 {
				hash += uint32(calendar.Cancel(func(other int) bool { return other%16 == id%16 }))
			}
		}
	}
	out.Order = float64(hash)
}
