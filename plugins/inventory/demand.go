package inventory

import (
	"fmt"
	"math"
	"sync"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/framework/model"
	"github.com/tirage-sim/tirage/rngapi"
)

const (
	longestStint  = 128 // LONGEST_STINT in the kernel
	maxDailyMeans = 1_000_000
	tableBudget   = 32 << 20 // bytes; past it, Poisson draws go without tables
)

// demands prepares the law of demand. It keeps the last Poisson laws, since a
// sweep over policies asks for the same ones again and again.
type demands struct {
	mu   sync.Mutex
	key  poissonKey
	last *poissonDays
}

type poissonKey struct {
	demand            string
	days              int
	mean, shape, rate float64
	setup             rngapi.State
}

// poissonDays has one law for all days, or one for each.
type poissonDays struct {
	means   []float64
	laws    []distapi.Distribution
	tables  []distapi.Prepared // nil if they would be too large
	largest int                // demand that a stream can bring
}

func (d *demands) prepare(p params, setup *rngapi.Stream) (plan model.Plan, err error) {
	// The kernel counts goods in 32 bits, for a stint of days too short to overflow.
	stint := func(largestDemand int) int {
		plan.Integers = map[string]int{"stint": min(math.MaxInt32/max(p.OrderUpTo, largestDemand, 1), longestStint)}
		return plan.Integers["stint"]
	}
	switch p.Demand {
	case "uniform":
		plan.Replicate = replication(p, stint(p.MaxDemand), func(s *rngapi.Stream, _ int, demands []int) { s.FillInt(demands, 0, p.MaxDemand) })
	case "truncated-normal":
		law, err := distapi.NewTruncatedNormal(p.MeanDemand, p.SDDemand, 0, math.Inf(1))
		if err != nil {
			return plan, err
		}
		plan.Tables = map[string]distapi.Prepared{"law": law}
		plan.Replicate = replication(p, stint(0), func(s *rngapi.Stream, _ int, demands []float64) {
			s.Fill(demands)
			for i, u := range demands {
				demands[i] = law.Quantile(u)
			}
		})
	default:
		days, err := d.poisson(p, setup)
		if err != nil {
			return plan, err
		}
		switch {
		case p.Demand == "poisson":
			plan.Tables = map[string]distapi.Prepared{"law": days.tables[0]}
		case days.tables != nil:
			plan.TableLists = map[string][]distapi.Prepared{"laws": days.tables}
		default:
			plan.Arrays, plan.Flags = map[string][]float64{"means": days.means}, []string{"TOO_MANY_TABLES"}
		}
		plan.Replicate = replication(p, stint(days.largest), func(s *rngapi.Stream, first int, demands []int) {
			for i := range demands {
				demands[i] = int(days.laws[min(first+i, len(days.laws)-1)].Quantile(s.Uniform()))
			}
		})
	}
	return plan, nil
}

func (d *demands) poisson(p params, setup *rngapi.Stream) (*poissonDays, error) {
	key := poissonKey{p.Demand, p.Days, p.MeanDemand, p.Shape, p.Rate, setup.State()}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.last != nil && d.key == key {
		return d.last, nil
	}
	means, err := dailyMeans(p, setup)
	if err != nil {
		return nil, err
	}
	days, bytes := &poissonDays{means: means}, 0
	for _, mean := range means {
		law, err := distapi.NewPoisson(mean)
		if err != nil {
			return nil, fmt.Errorf("a day's mean demand is too large; raise rate or lower shape: %w", err)
		}
		days.laws, days.largest = append(days.laws, law), max(days.largest, int(law.Quantile(1-0x1p-33)))
		bytes += 5000 + 200*int(law.StdDev())
	}
	if len(means) == 1 || bytes <= tableBudget {
		for i, law := range days.laws {
			table := law.(distapi.Poisson).Table()
			days.laws[i], days.tables = table, append(days.tables, table)
		}
	}
	d.key, d.last = key, days
	return days, nil
}

func dailyMeans(p params, setup *rngapi.Stream) ([]float64, error) {
	if p.Demand == "poisson" {
		return []float64{p.MeanDemand}, nil
	}
	if p.Days > maxDailyMeans {
		return nil, fmt.Errorf("days is %d, but gamma-poisson demand takes at most %d", p.Days, maxDailyMeans)
	}
	law, err := distapi.NewGamma(p.Shape, p.Rate)
	if err != nil {
		return nil, err
	}
	means := make([]float64, p.Days)
	for day := range means {
		means[day] = law.Sample(setup)
	}
	return means, nil
}
