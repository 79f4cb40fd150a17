package process_test

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
)

func TestAResourceServesByPriorityAndArrival(t *testing.T) {
	tells(t, "0 true@0, 4 true@2, 3 false@3, 2 true@4, 5 true@6, 1 true@8", func(me *proc, say say) {
		desk := me.NewResource(1)
		for i, priority := range []int{9, math.MaxInt, 1, 1, math.MinInt, 1} {
			me.Go(func(me *proc) {
				served := desk.TakeWithin(me, priority, map[bool]float64{true: 3, false: 50}[i == 3])
				say(me, i, served)
				if served {
					me.Wait(2)
					desk.Release(me)
				}
			})
		}
	})
}

func TestHoldersKeepTheirUnitsAtAChangeOfShift(t *testing.T) {
	tells(t, "0@1, 1@1, 2 2@2, 2@6, 3@11", func(me *proc, say say) {
		desks := me.NewResource(0)
		for i := range 4 {
			me.Go(func(me *proc) {
				desks.Take(me, 0)
				say(me, i)
				me.Wait(float64(3 + min(2*i, 2)))
				desks.Release(me)
			})
		}
		me.Wait(1)
		desks.SetCapacity(2)
		me.Wait(1)
		desks.SetCapacity(1)
		say(me, desks.Busy(), desks.Waiting())
	})
}

func TestPreemption(t *testing.T) {
	job := func(machine *process.Resource, say say, name string, priority int, work float64) func(*proc) {
		return func(me *proc) {
			for left := work; left > 0; {
				machine.Preempt(me, priority)
				left = me.Wait(left)
				machine.Release(me)
			}
			say(me, name)
		}
	}
	tells(t, "urgent@3, old@10, equal@11, new@20", func(me *proc, say say) {
		machines := me.NewResource(2)
		at(me, 0, job(machines, say, "old", 5, 10))
		at(me, 0, job(machines, say, "new", 5, 11))
		at(me, 1, job(machines, say, "urgent", 0, 2))
		at(me, 0.5, job(machines, say, "equal", 5, 8))
	})
	// The unit is lost between being given and being used.
	tells(t, "urgent@3, slow@8", func(me *proc, say say) {
		machine := me.NewResource(1)
		machine.Take(me, 0)
		me.Go(job(machine, say, "slow", 5, 5))
		me.Wait(1)
		machine.Release(me)
		job(machine, say, "urgent", 0, 2)(me)
	})
}

func TestStores(t *testing.T) {
	tells(t, "false 3@1, b@1, d@1, a@1, c@1, e@1, false@3", func(me *proc, say say) {
		shelf := process.NewStore[string](me, 3)
		shelf.Put(me, "a")
		shelf.PutWithin(me, "b", -1, 0)
		shelf.Put(me, "c")
		me.Go(func(me *proc) { shelf.PutWithin(me, "d", -1, forever) })
		me.Go(func(me *proc) { shelf.Put(me, "e") })
		say(me, shelf.PutWithin(me, "f", 0, 1), shelf.Len())
		for range 5 {
			say(me, shelf.Get(me))
		}
		_, got := shelf.GetWithin(me, nil, 2)
		say(me, got)
	})
	tells(t, "4 true@4, 2@9, 1@9, 3@9, 5@9", func(me *proc, say say) {
		shelf := process.NewStore[int](me, math.MaxInt)
		me.Go(func(me *proc) {
			x, got := shelf.GetWithin(me, func(x int) bool { return x > 3 }, 8)
			say(me, x, got)
		})
		for i := 1; i <= 5; i++ {
			me.Wait(1)
			shelf.Put(me, i)
		}
		me.Wait(4)
		even, _ := shelf.GetWithin(me, func(x int) bool { return x%2 == 0 }, 0)
		say(me, even)
		for {
			say(me, shelf.Get(me))
		}
	})
	tells(t, "1@2, put@2, put@5, 2@5", func(me *proc, say say) {
		hatch := process.NewStore[int](me, 0)
		at(me, 2, func(me *proc) {
			for {
				say(me, hatch.Get(me))
			}
		})
		for i := 1; i <= 2; i++ {
			hatch.Put(me, i)
			say(me, "put")
			me.Wait(3)
		}
	})
}

func TestLevels(t *testing.T) {
	tells(t, "large false@2, small true@2, filled true 10@3, overflow false@4, true true true 0@4", func(me *proc, say say) {
		tank := me.NewLevel(5, 10)
		me.Go(func(me *proc) { say(me, "large", tank.Drain(me, 8, 2)) })
		me.Go(func(me *proc) { // it waits behind the large one
			say(me, "small", tank.Drain(me, 1, forever))
			me.Wait(1)
			tank.Drain(me, 1, 0)
		})
		say(me, "filled", tank.Fill(me, 7, forever), tank.Amount())
		say(me, "overflow", tank.Fill(me, 1, 1))
		cup := me.NewLevel(0.3, 1)
		say(me, cup.Drain(me, 0.1, 0), cup.Drain(me, 0.1, 0), cup.Drain(me, 0.1, 0), cup.Amount())
	})
}

func TestLevelsAreWeighedByTimeAfterTheWarmUp(t *testing.T) {
	for end, want := range map[float64][][2]float64{
		20:      {{4, 18}, {1, 18}, {1*3 + 7*15, 18}, {1*2 + 7*8, 10}, {1 + 7*7, 8}, {9, 1}},
		forever: {{4, 4}, {1, 4}, {1*3 + 7*1, 4}, {1 * 2, 2}, {1 + 7, 2}, {9, 1}},
	} {
		var got [6]model.Tally
		process.Run(2, end, func(me *proc) {
			desk, stock := me.NewResource(1), 1.0
			desk.Watch(&got[0], &got[1])
			me.Watch(&got[2], func() float64 { return stock })
			me.WatchByPeriod(got[3:5], 4, func() float64 { return stock })
			for range 2 {
				me.Go(func(me *proc) {
					desk.Take(me, 0)
					defer desk.Release(me)
					me.Wait(3)
				})
			}
			me.Observe(&got[5], 100)
			me.Wait(2)
			me.Observe(&got[5], 9)
			me.Wait(3)
			stock = 7
		})
		for i := range got {
			if sum, weight := read(&got[i]); math.Abs(sum-want[i][0])+math.Abs(weight-want[i][1]) > 1e-12 {
				t.Errorf("until %v, tally %d has the sum %v and the weight %v, want %v", end, i, sum, weight, want[i])
			}
		}
	}
}
