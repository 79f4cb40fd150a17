package inventory

import (
	"sync"

	"github.com/tirage-sim/tirage/rngapi"
)

const trialsAhead = 12

type amount interface{ int | float64 }

// drawer fills in the demands of some days, from the first on.
type drawer[Amount amount] func(s *rngapi.Stream, first int, demands []Amount)

// shop is a replication under way.
type shop[Amount amount] struct {
	stock, demanded, lost, held Amount
	orders                      int
	outcomes                    int // of the order draws made ahead: one bit each from the lowest up, then a 1
	demands                     [longestStint]Amount
}

// replication is the twin of the kernel, operation for operation.
func replication[Amount amount](p params, stint int, draw drawer[Amount]) func([]*rngapi.Stream, []float64) {
	shops := sync.Pool{New: func() any { return new(shop[Amount]) }}
	return func(s []*rngapi.Stream, out []float64) {
		sh := shops.Get().(*shop[Amount])
		defer shops.Put(sh)
		full := Amount(p.OrderUpTo)
		sh.stock, sh.orders, sh.outcomes = full, 0, 1
		var allDemanded, allLost, allHeld float64
		for first := 0; first < p.Days; first += stint {
			demands := sh.demands[:min(p.Days-first, stint)]
			sh.demanded, sh.lost, sh.held = 0, 0, 0
			if s[0] != s[1] {
				draw(s[0], first, demands)
				sh.trade(&p, demands, s[1], true)
			} else { // the layout single has one stream for both roles, so nothing may be drawn ahead
				for day := range demands {
					draw(s[0], first+day, demands[:1])
					sh.trade(&p, demands[:1], s[1], false)
				}
			}
			allDemanded, allLost, allHeld = allDemanded+float64(sh.demanded), allLost+float64(sh.lost), allHeld+float64(sh.held)
		}
		sold := allDemanded - allLost
		bought := sold - float64(full-sh.stock)
		costs := float64(p.HoldingCost*allHeld) + float64(p.OrderCost*float64(sh.orders)) + float64(p.UnitCost*bought)
		out[0], out[1], out[2] = (float64(p.Price*sold)-costs)/float64(p.Days), sold, allDemanded
	}
}

// trade goes through some days. Drawing ahead lets it do without branches on
// the stock, which the processor cannot predict.
func (sh *shop[Amount]) trade(p *params, demands []Amount, order *rngapi.Stream, ahead bool) {
	full, reorderPoint, daily := Amount(p.OrderUpTo), Amount(p.ReorderPoint), one(p.Demand != "uniform")
	stock, outcomes := sh.stock, sh.outcomes
	for _, demand := range demands {
		balance := stock - demand
		stock = max(balance, 0)
		sh.demanded, sh.lost, sh.held = sh.demanded+demand, sh.lost+(stock-balance), sh.held+stock
		low := one(stock < reorderPoint)
		if outcomes == 1 && ahead {
			outcomes = trials(order, trialsAhead, p.ArrivalProb)
		} else if outcomes == 1 {
			outcomes = trials(order, low|daily, p.ArrivalProb)
		}
		arrives := low & outcomes
		outcomes >>= (low | daily) & 1
		if arrives != 0 {
			stock = full
		}
		sh.orders += arrives
	}
	sh.stock, sh.outcomes = stock, outcomes
}

func trials(s *rngapi.Stream, count int, p float64) int {
	var buffer [trialsAhead]float64
	s.Fill(buffer[:count])
	outcomes := 1 << count
	for i, u := range buffer[:count] {
		outcomes |= one(u < p) << i
	}
	return outcomes
}

func one(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
