package process_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
)

type (
	proc = process.Process
	say  = func(me *proc, what ...any)
)

const forever = process.Forever

func Example() {
	process.Run(0, 10, func(me *process.Process) {
		teller := me.NewResource(1)
		for _, name := range []string{"first", "second"} {
			me.Go(func(me *process.Process) {
				teller.Take(me, 0)
				fmt.Println(name, "is served at", me.Now())
				me.Wait(3)
				teller.Release(me)
			})
		}
	})
	// Output:
	// first is served at 0
	// second is served at 3
}

// tells runs a model until time 100, and compares what it says, and when.
func tells(t *testing.T, want string, root func(me *proc, say say)) {
	t.Helper()
	var said []string
	process.Run(0, 100, func(me *proc) {
		root(me, func(me *proc, what ...any) {
			said = append(said, fmt.Sprintf("%s@%v", strings.TrimSpace(fmt.Sprintln(what...)), me.Now()))
		})
	})
	if got := strings.Join(said, ", "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

// at starts a process that first waits for a time.
func at(me *proc, time float64, body func(*proc)) *proc {
	return me.Go(func(me *proc) {
		me.Wait(time)
		body(me)
	})
}

func TestEventsGoByTimeAndThenInTheOrderOfScheduling(t *testing.T) {
	type event struct {
		time float64
		turn int
	}
	var happened []event
	random, turns := rand.New(rand.NewPCG(1, 2)), 0
	schedule := func() int { turns++; return turns }
	var body func(turn int) func(*proc)
	body = func(turn int) func(*proc) {
		return func(me *proc) {
			happened = append(happened, event{me.Now(), turn})
			for range 4 {
				if turns < 5000 && random.IntN(2) == 0 {
					me.Go(body(schedule()))
				}
				turn = schedule()
				me.Wait(float64(random.IntN(4)))
				happened = append(happened, event{me.Now(), turn})
			}
		}
	}
	process.Run(0, math.Inf(1), body(schedule()))
	inOrder := slices.IsSortedFunc(happened, func(a, b event) int { return int(a.time-b.time)*1e6 + a.turn - b.turn })
	if !inOrder || len(happened) != turns || turns < 5000 {
		t.Errorf("%d of %d events happened; in order: %v", len(happened), turns, inOrder)
	}
}

func TestWhatIsDueAtTheEndDoesNotHappen(t *testing.T) {
	tells(t, "early@99", func(me *proc, say say) {
		at(me, 100, func(me *proc) { say(me, "late") })
		at(me, 99, func(me *proc) { say(me, "early") })
	})
}

func TestInterruptCutsOnlyAWait(t *testing.T) {
	tells(t, "7@3, +Inf@4, false@9, 0@11, 0@21", func(me *proc, say say) {
		closed := me.NewResource(0)
		p := me.Go(func(me *proc) {
			say(me, me.Wait(10))
			say(me, me.Wait(math.Inf(1)))
			say(me, closed.TakeWithin(me, 0, 5))
			say(me, me.Wait(2))
		})
		p.Interrupt() // it has not started
		for _, gap := range []float64{3, 1, 1} {
			me.Wait(gap)
			p.Interrupt()
			p.Interrupt()
		}
		me.WaitFor(p, forever)
		me.Go(func(me *proc) { say(me, me.Wait(10)) }) // on the goroutine that p had
		me.Wait(1)
		p.Interrupt()
	})
}

func TestWaitingForSignalsProcessesAndConditions(t *testing.T) {
	tells(t, "b false@1, a true@2, c true@2, a false@7", func(me *proc, say say) {
		bell := me.NewSignal()
		bell.Fire() // nobody hears it
		me.Go(func(me *proc) {
			say(me, "a", bell.Wait(me, forever))
			say(me, "a", bell.Wait(me, 5))
		})
		me.Go(func(me *proc) { say(me, "b", bell.Wait(me, 1)) })
		me.Go(func(me *proc) { say(me, "c", bell.Wait(me, 3)) })
		me.Wait(2)
		bell.Fire()
	})
	tells(t, "false false@2, true true@5, true@5", func(me *proc, say say) {
		p := at(me, 5, func(*proc) {})
		say(me, me.WaitFor(p, 2), p.Ended())
		say(me, me.WaitFor(p, 9), p.Ended())
		say(me, me.WaitFor(p, 0))
	})
	tells(t, "true@1, true@2, false@9", func(me *proc, say say) {
		tokens := 0
		for range 3 {
			me.Go(func(me *proc) {
				got := me.WaitUntil(func() bool { return tokens > 0 }, 9)
				tokens--
				say(me, got)
			})
		}
		for range 2 {
			me.Wait(1)
			tokens++
		}
	})
}

func TestNoGoroutineOutlivesARun(t *testing.T) {
	before, served, unwound := runtime.NumGoroutine(), 0, 0
	var late model.Tally
	process.Run(0, 50_000.5, func(me *proc) {
		desk := me.NewResource(1)
		for i := range 100_000 {
			me.Go(func(me *proc) {
				defer func() {
					unwound++
					if recover() != nil {
						t.Error("the end of the run can be recovered from")
					}
				}()
				defer func() {
					if me.Now() > 50_000 {
						me.Observe(&late, 1)
						me.Go(func(*proc) { t.Error("a process starts after the end") })
						me.Wait(1)
						t.Error("a process goes on after the end")
					}
				}()
				desk.Take(me, -i%7)
				defer desk.Release(me)
				me.Wait(1)
				served++
			})
		}
	})
	if _, weight := read(&late); served != 50_000 || unwound != 100_000 || weight != 0 || runtime.NumGoroutine() > before {
		t.Errorf("%d served, %d unwound, %v observed late, and %d goroutines after %d", served, unwound, weight, runtime.NumGoroutine(), before)
	}
}

func TestARunMayLieInsideAProcess(t *testing.T) {
	tells(t, "3@2", func(me *proc, say say) {
		me.Wait(2)
		inner := 0.0
		process.Run(0, 4, func(me *proc) {
			at(me, 3, func(me *proc) { inner = me.Now() })
			me.Wait(9)
		})
		say(me, inner)
	})
}
