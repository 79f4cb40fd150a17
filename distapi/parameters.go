package distapi

import (
	"cmp"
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

func requireFiniteInterval(law string, lower, upper float64) error {
	return cmp.Or(
		requireFinite(law, "lower", lower),
		requireFinite(law, "upper", upper),
		requireInterval(law, lower, upper),
		requireFinite(law, "upper - lower", upper-lower),
	)
}

func requireWithin(law, name string, value, least, most float64) error {
	if !isWithin(value, least, most) {
		return fmt.Errorf("%s: %s must be from %g to %g, not %g", law, name, least, most, value)
	}
	return nil
}

func isWithin(x, least, most float64) bool { return x >= least && x <= most }

func isProbability(u float64) bool { return u >= 0 && u <= 1 }

func isPositive(x float64) bool { return x > 0 && !math.IsInf(x, 1) }

func isFinite(x float64) bool { return math.Abs(x) < math.Inf(1) }
