package portable

import (
	"math"
	"sync"

	"github.com/tirage-sim/tirage/distapi"
)

// These are for the Go that package emitgo prints.

// Int returns x, which is then no constant.
func Int(x int64) int64 { return x }

// Real returns x, which is then no constant.
func Real(x float64) float64 { return x }

// Least is min.
func Least[T int64 | float64](a, b T) T { return min(a, b) }

// Greatest is max.
func Greatest[T int64 | float64](a, b T) T { return max(a, b) }

// Select chooses between two values.
func Select[T int64 | float64 | bool](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// ToInt converts as amd64 does.
func ToInt(x float64) int64 {
	if math.Abs(x) < 0x1p63 {
		return int64(x)
	}
	return math.MinInt64
}

// Choice is the place of a parameter's value among its choices.
func Choice[T ~string](value T, choices ...T) int64 { return int64(slicesIndex(choices, value)) }

// GammaLaw is for parameters that are known to be valid.
func GammaLaw(shape, rate float64) distapi.Gamma {
	law, _ := distapi.NewGamma(shape, rate)
	return law
}

// PoissonLaw is for a mean that is known to be valid.
func PoissonLaw(mean float64) distapi.Poisson {
	law, _ := distapi.NewPoisson(mean)
	return law
}

// Pool has values to use again, with whatever they held.
type Pool[T any] struct{ idle sync.Pool }

// Get takes a value from the pool, or makes one.
func (p *Pool[T]) Get() *T {
	if x, ok := p.idle.Get().(*T); ok {
		return x
	}
	return new(T)
}

// Put gives a value back.
func (p *Pool[T]) Put(x *T) { p.idle.Put(x) }
