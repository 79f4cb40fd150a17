package classic

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestKnownPeriods(t *testing.T) {
	for name, want := range map[string]string{
		"minstd":       "2147483646",
		"randu":        "536870912",
		"glibc":        "2147483648",
		"lcg:5,1,2^64": "18446744073709551616",
		// The product of the two largest primes below 2^32, the hardest to factor.
		"lcg:1,1,18446743979220271189": "18446743979220271189",
	} {
		if got := open(t, name, Options{}).Period().String(); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
}

func TestPeriodAgreesWithWalking(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		m := 2 + random.Uint64N(2000)
		a, c, x := random.Uint64N(m), random.Uint64N(m), random.Uint64N(m)
		name := fmt.Sprintf("lcg:%d,%d,%d", a, c, m)
		s, err := Open(name, Options{State: []uint64{x}})
		seenAt, steps := make([]int64, m), int64(1)
		for ; seenAt[x] == 0; steps++ {
			seenAt[x], x = steps, (a*x+c)%m
		}
		want := steps - seenAt[x]
		if (err != nil) != (want == 1) || err == nil && s.Period().Int64() != want {
			t.Fatalf("%s: the period is not found to be %d (error %v)", name, want, err)
		}
	}
}
