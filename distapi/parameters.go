package distapi

import (
	"fmt"
	"math"
)

func requireFinite(law, name string, value float64) error {
	if !isFinite(value) {
		return fmt.Errorf("%s: %s must be a finite number, not %v", law, name, value)
	}
	return nil
}

func requirePositive(law, name string, value float64) error {
	if !isPositive(value) {
		return fmt.Errorf("%s: %s must be positive and finite, not %v", law, name, value)
	}
	return nil
}

func requireInterval(law string, lower, upper float64) error {
	if !(lower < upper) {
		return fmt.Errorf("%s: lower (%v) must be less than upper (%v)", law, lower, upper)
	}
	return nil
}

func isProbability(u float64) bool { return u >= 0 && u <= 1 }

func isPositive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

func isFinite(x float64) bool { return math.Abs(x) < math.Inf(1) }
