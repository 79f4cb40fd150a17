package process_test

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/distapi/draw"
	"github.com/tirage-sim/tirage/events/process"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/internal/simulated/pool"
	"github.com/tirage-sim/tirage/rngapi"
)

func read(t *model.Tally) (sum, weight float64) {
	sum, weight, _ = (*pool.Tally)(t).Totals()
	return sum, weight
}

func stream() *rngapi.Stream {
	s := rngapi.MRG32k3a.DefaultState().Stream()
	return &s
}

// arrive starts a customer at each arrival of a Poisson process.
func arrive(me *proc, s *rngapi.Stream, rate float64, customer func(*proc)) {
	for {
		me.Wait(draw.Exponential(s, rate))
		me.Go(customer)
	}
}

// agrees holds the pooled means of some tallies to exact values, within four standard errors that are under 2% of each.
func agrees(t *testing.T, exact []float64, root func(me *proc, s *rngapi.Stream, out []model.Tally)) {
	t.Helper()
	const n = 60
	s, sums, weights := stream(), make([][n]float64, len(exact)), make([][n]float64, len(exact))
	for i := range n {
		out := make([]model.Tally, len(exact))
		process.Run(120, 4920, func(me *proc) { root(me, s, out) })
		for k := range out {
			sums[k][i], weights[k][i] = read(&out[k])
		}
	}
	for k, want := range exact {
		var sum, weight, squares float64
		for i := range n {
			sum, weight = sum+sums[k][i], weight+weights[k][i]
		}
		mean := sum / weight
		for i := range n {
			squares += math.Pow(sums[k][i]-mean*weights[k][i], 2)
		}
		if se := math.Sqrt(squares) / weight; !(math.Abs(mean-want) <= 4*se && se <= 0.02*want) {
			t.Errorf("tally %d is %v with a standard error of %v, want %v", k, mean, se, want)
		}
	}
}

// With two servers at load 1/2, Erlang's C is 1/3. Cobham's formula shares the wait between two equal classes.
func TestPrioritiesAtTwoServers(t *testing.T) {
	const residual = 1.0 / 3 / 2
	agrees(t, []float64{residual / 0.75, residual / 0.75 / 0.5, 1, 1.0 / 3}, func(me *proc, s *rngapi.Stream, out []model.Tally) {
		servers := me.NewResource(2)
		servers.Watch(&out[2], &out[3])
		arrive(me, s, 1, func(me *proc) {
			came, class := me.Now(), s.Int(0, 1)
			servers.Take(me, class)
			me.Observe(&out[class], me.Now()-came)
			me.Wait(draw.Exponential(s, 1))
			servers.Release(me)
		})
	})
}

// The urgent class has an M/M/1 queue to itself, and both together are one too.
func TestPreemptiveResume(t *testing.T) {
	agrees(t, []float64{1 / 0.7, 2/0.4 - 1/0.7}, func(me *proc, s *rngapi.Stream, out []model.Tally) {
		server := me.NewResource(1)
		arrive(me, s, 0.6, func(me *proc) {
			came, class := me.Now(), s.Int(0, 1)
			for left := draw.Exponential(s, 1); left > 0; server.Release(me) {
				server.Preempt(me, class)
				left = me.Wait(left)
			}
			me.Observe(&out[class], me.Now()-came)
		})
	})
}

// If patience ends at the rate of service, the number present is Poisson. With a mean of 1 and one server, 1/e are in line.
func TestImpatience(t *testing.T) {
	agrees(t, []float64{1 / math.E, 1 - 1/math.E, 1 / math.E}, func(me *proc, s *rngapi.Stream, out []model.Tally) {
		server := me.NewResource(1)
		server.Watch(&out[1], &out[2])
		arrive(me, s, 1, func(me *proc) {
			left := 1.0
			if server.TakeWithin(me, 0, draw.Exponential(s, 1)) {
				left = me.Wait(draw.Exponential(s, 1))
				server.Release(me)
			}
			me.Observe(&out[0], left)
		})
	})
}

// An M/M/1/4 queue at load 1 is equally often in each of its five states.
func TestAFullStoreTurnsItemsAway(t *testing.T) {
	agrees(t, []float64{1.0 / 5, 6.0 / 5}, func(me *proc, s *rngapi.Stream, out []model.Tally) {
		buffer := process.NewStore[int](me, 3)
		me.Watch(&out[1], func() float64 { return float64(buffer.Len()) })
		me.Go(func(me *proc) {
			for {
				buffer.Get(me)
				me.Wait(draw.Exponential(s, 1))
			}
		})
		arrive(me, s, 1, func(me *proc) {
			lost := 1.0
			if buffer.PutWithin(me, 0, 0, 0) {
				lost = 0
			}
			me.Observe(&out[0], lost)
		})
	})
}

// Those who stay for one period are, over a period, half of its arrivals and half of the last one's.
func TestArrivalsFollowTheirRates(t *testing.T) {
	agrees(t, []float64{0.5, 3, 3, 0.5}, func(me *proc, s *rngapi.Stream, out []model.Tally) {
		present := 0.0
		me.WatchByPeriod(out, 2, func() float64 { return present })
		for {
			me.WaitForArrival(s, []float64{0, 3, 0, 0.5}, 2)
			if period := int(me.Now() / 2); period%2 == 0 {
				t.Errorf("an arrival at %v, where the rate is 0", me.Now())
			}
			me.Go(func(me *proc) {
				present++
				me.Wait(2)
				present--
			})
		}
	})
}

func TestRareArrivalsCostNoMore(t *testing.T) {
	want, got := draw.Exponential(stream(), 1e-12), 0.0
	process.Run(0, forever, func(me *proc) {
		me.WaitForArrival(stream(), []float64{0, 3e-12, 0}, 0.1)
		got = me.Now()
		me.WaitForArrival(stream(), []float64{0, 0}, 1)
		t.Error("an arrival without a rate")
	})
	if math.Abs(got-want) > 0.3 {
		t.Errorf("the first arrival is at %v, want %v", got, want)
	}
}

func BenchmarkCustomer(b *testing.B) {
	s := stream()
	var out [3]model.Tally
	for b.Loop() {
		process.Run(20, 1000/2.7, func(me *proc) {
			servers := me.NewResource(3)
			servers.Watch(&out[0], &out[1])
			arrive(me, s, 2.7, func(me *proc) {
				if came := me.Now(); servers.TakeWithin(me, 0, draw.Exponential(s, 0.5)) {
					me.Observe(&out[2], me.Now()-came)
					me.Wait(draw.Exponential(s, 1))
					servers.Release(me)
				}
			})
		})
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/1000, "ns/customer")
}
