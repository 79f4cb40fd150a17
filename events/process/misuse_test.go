package process_test

import (
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
)

func failure(end float64, root func(*proc)) (message string) {
	defer func() { message = fmt.Sprint(recover()) }()
	process.Run(0, end, root)
	return ""
}

func TestMisuseIsNamedWithItsLine(t *testing.T) {
	var stale *process.Resource
	process.Run(0, 1, func(me *proc) { stale = me.NewResource(1) })
	spin := func(me *proc, step func()) {
		for me.Wait(1); ; {
			step()
		}
	}
	before := runtime.NumGoroutine()
	_, _, line, _ := runtime.Caller(0)
	for i, c := range []struct {
		want   string
		misuse func(me *proc)
	}{
		{"wait must be 0 or more, not -1", func(me *proc) { me.Wait(-1) }},
		{"wait must be 0 or more, not NaN", func(me *proc) { me.Wait(math.NaN()) }},
		{"patience must be 0 or more, not NaN", func(me *proc) { me.NewResource(1).TakeWithin(me, 0, math.NaN()) }},
		{"does not hold", func(me *proc) { me.NewResource(1).Release(me) }},
		{"process 4 uses the me of process 3", func(me *proc) { me.Go(func(*proc) { me.Wait(1) }) }},
		{"uses the me of", func(me *proc) { me.NewResource(1).Take(me.Go(func(*proc) {}), 0) }},
		{"events never end at time 1,", func(me *proc) { spin(me, func() { me.Wait(1e-300) }) }},
		{"processes at once", func(me *proc) { spin(me, func() { me.Go(func(*proc) {}) }) }},
		{"another Run", func(me *proc) { stale.Take(me, 0) }},
		{"capacity must be 0 or more", func(me *proc) { me.NewResource(1).SetCapacity(-1) }},
		{"capacity of 5, not 6", func(me *proc) { me.NewLevel(0, 5).Drain(me, 6, forever) }},
		{"its own end", func(me *proc) { me.WaitFor(me, 1) }},
		{"may only look", func(me *proc) { me.Watch(new(model.Tally), func() float64 { return me.Wait(1) }) }},
		{"watched level is NaN", func(me *proc) { me.Watch(new(model.Tally), func() float64 { return math.NaN() }) }},
		{"rates[1] must be", func(me *proc) { me.WaitForArrival(stream(), []float64{0, -1}, 1) }},
		{"at least one period", func(me *proc) { me.WaitForArrival(stream(), nil, 1) }},
		{"Goexit", func(me *proc) { runtime.Goexit() }},
		{"index out of range", func(me *proc) { _ = []int{}[int(me.Now())] }},
	} {
		got := failure(9, func(me *proc) {
			at(me, 50, func(*proc) {})
			me.Go(c.misuse)
		})
		if place := fmt.Sprintf("misuse_test.go:%d: ", line+5+i); !strings.Contains(got, place) || !strings.Contains(got, c.want) {
			t.Errorf("got %q, want %s%s", got, place, c.want)
		}
	}
	if after := runtime.NumGoroutine(); after > before {
		t.Errorf("%d goroutines after %d", after, before)
	}
}

func TestStuckProcessesAreReported(t *testing.T) {
	both := func(first, second *process.Resource, patience float64) func(*proc) {
		return func(me *proc) {
			first.Take(me, 0)
			defer first.Release(me)
			me.Wait(1)
			if second.TakeWithin(me, 0, patience) {
				second.Release(me)
			}
		}
	}
	crossed := func(patience float64, more func(me *proc, a *process.Resource)) func(*proc) {
		return func(me *proc) {
			a, b := me.NewResource(1), me.NewResource(1)
			me.Go(both(a, b, forever))
			me.Go(both(b, a, patience))
			more(me, a)
		}
	}
	const none = "<nil>"
	for name, c := range map[string]struct {
		want string
		root func(*proc)
	}{
		"with nothing left to happen": {"for a resource that process 3 holds, and process 3 waits at misuse_test.go:", crossed(forever, func(*proc, *process.Resource) {})},
		"while others go on":          {"2 processes stuck", crossed(forever, func(me *proc, _ *process.Resource) { me.Wait(99) })},
		"with a time limit":           {none, crossed(99, func(*proc, *process.Resource) {})},
		"until the next shift": {none, crossed(forever, func(me *proc, a *process.Resource) {
			a.SetCapacity(2)
			a.SetCapacity(1)
			me.Wait(99)
		})},
		"behind one who has left": {"process 1 did not release before it ended", func(me *proc) {
			desk := me.NewResource(1)
			desk.Take(me, 0)
			me.Go(func(me *proc) { desk.Take(me, 0) })
		}},
		"on a child": {"the end of process 2", func(me *proc) {
			desk := me.NewResource(1)
			desk.Take(me, 0)
			me.WaitFor(me.Go(func(me *proc) { desk.Take(me, 0) }), forever)
		}},
		"behind one who works": {none, func(me *proc) {
			a, b := me.NewResource(1), me.NewResource(1)
			b.Take(me, 0)
			me.Go(both(a, b, forever))
			me.Go(both(a, b, forever))
			me.Wait(99)
		}},
		"at a closed desk": {none, func(me *proc) { me.NewResource(0).Take(me, 0) }},
		"for work to come": {none, func(me *proc) { process.NewStore[int](me, 1).Get(me) }},
	} {
		if got := failure(9, c.root); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
