package main

import (
	"math"
	"testing"

	"github.com/tirage-sim/tirage/internal/compute/laws"
)

// The benchmark checks each law's mean, so a new law must not stop it halfway.
func TestEveryLawHasParametersThatGiveItAVariance(t *testing.T) {
	for _, family := range laws.Families() {
		if law, err := laws.New(family.Name, given[family.Name]); err != nil || !(law.StdDev() < math.Inf(1)) {
			t.Errorf("%s needs other parameters: %v", family.Name, err)
		}
	}
}
