package process

import (
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/internal/simulated/origin"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
	"github.com/tirage-sim/tirage/internal/simulated/timeline"
)

// Observe gives a tally a value, unless the warm-up is still going on.
func (me *Process) Observe(t *model.Tally, x float64) {
	if r := me.run; r.admit(me) {
		r.record(t, x, 1)
	}
}

// record gives a tally a value of the current period.
func (r *run) record(t *model.Tally, x, weight float64) {
	if r.period >= timeline.Early {
		t.Weigh(x, weight)
	}
	if course := (*pool.Tally)(t).Course(); course != nil && x-x == 0 {
		course.Add(r.span, r.period, x, weight)
	}
}

// Watch weighs a level of the model's own by time, from the warm-up to the end, even if me ends
// before. The function is called whenever the clock moves, and may only look at the model.
//
//	me.Watch(&out.Stock, tank.Amount)
func (me *Process) Watch(t *model.Tally, level func() float64) {
	if t == nil || level == nil {
		panic("process: Watch needs a tally and a function, not nil")
	}
	me.sample(&watch{tally: t, level: level})
}

// WatchByPeriod is [Process.Watch] with a tally for each period from time 0, such as each hour of
// a day. After the last they start again.
func (me *Process) WatchByPeriod(tallies []model.Tally, period float64, level func() float64) {
	checkPeriods(len(tallies), period)
	if level == nil {
		panic("process: WatchByPeriod needs a function, not nil")
	}
	me.sample(&watch{tallies: tallies, period: period, level: level})
}

func (me *Process) sample(w *watch) {
	if r := me.run; r.admit(me) {
		r.sampled, r.calmUntil = append(r.sampled, r.watch(w)), 0
	}
}

// watch is a level that has had one value for a while.
type watch struct {
	value, since float64
	level        func() float64 // nil if the watch is told of each change
	tally        *model.Tally
	tallies      []model.Tally // in its place, by period
	period       float64
}

func (r *run) watch(w *watch) *watch {
	w.since, r.watches = r.now, append(r.watches, w)
	return w
}

func (w *watch) set(r *run, value float64) {
	if value != w.value {
		w.flush(r)
		w.value = value
	}
}

// flush weighs the value up to now.
func (w *watch) flush(r *run) {
	switch {
	case w.since == r.now:
	case w.tally != nil:
		r.record(w.tally, w.value, r.now-w.since)
	case r.period >= timeline.Early:
		w.flushByPeriod(r.now)
	}
	w.since = r.now
}

func (w *watch) flushByPeriod(now float64) {
	if now/w.period > 1e9 {
		refuse("time %v is over a billion periods of %v; watch by longer ones", now, w.period)
	}
	for k := math.Floor(w.since / w.period); w.since < now; k++ {
		if until := min((k+1)*w.period, now); until > w.since {
			w.tallies[int(k)%len(w.tallies)].Weigh(w.value, until-w.since)
			w.since = until
		}
	}
}

// moveTo moves the clock.
func (r *run) moveTo(time float64) {
	if time >= r.calmUntil {
		r.watchUntil(time)
	}
	r.now, r.steps = time, 0
}

// watchUntil samples the watches that have a function, and lets no stretch of time cross the end of a period.
func (r *run) watchUntil(time float64) {
	for _, w := range r.sampled {
		value := w.level()
		if value-value != 0 {
			panic(&origin.Panic{Line: origin.LineOf(w.level), Cause: fmt.Sprintf("process: a watched level is %v at time %v", value, r.now)})
		}
		w.set(r, value)
	}
	for time >= r.periodEnd && r.period < timeline.Periods-1 {
		r.now = r.periodEnd
		r.flushWatches()
		r.period++
		r.periodEnd = r.span.Start(r.period + 1)
	}
	if len(r.sampled) == 0 {
		r.calmUntil = r.periodEnd
	}
}

func (r *run) flushWatches() {
	for _, w := range r.watches {
		w.flush(r)
	}
}
