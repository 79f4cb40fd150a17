package report

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestTicksSayWhereTheyAre(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	anySize := func() float64 { return math.Ldexp(random.Float64()*2-1, random.IntN(2098)-1074) }
	for i := range 20_000 {
		a, b := anySize(), anySize()
		if i%3 == 0 {
			a = random.NormFloat64() * 1000
		}
		if i%2 == 0 { // close together
			b = a * (1 - math.Ldexp(random.Float64(), -random.IntN(60)))
		}
		axes := []axis{linearAxis("", []float64{a, b})}
		if a > 0 && b > 0 {
			axes = append(axes, logAxis("", []float64{a, b}))
		}
		for _, axis := range axes {
			if len(axis.ticks) > 8 || len(axis.ticks) < 2 && a != b {
				t.Fatalf("from %v to %v the ticks are %v", a, b, axis.ticks)
			}
			previous := -1.0
			for _, tick := range axis.ticks {
				x, err := strconv.ParseFloat(strings.ReplaceAll(tick.Label, ",", ""), 64)
				if err != nil || axis.at(x) != tick.Value || !(tick.Value > previous && tick.Value >= 0 && tick.Value <= 1) {
					t.Fatalf("from %v to %v the ticks are %v", a, b, axis.ticks)
				}
				previous = tick.Value
			}
		}
	}
}
