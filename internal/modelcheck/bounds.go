package modelcheck

import (
	"context"
	"fmt"
	"math"

	"github.com/tirage-sim/tirage/internal/api"
)

// checkBounds changes what lies beside each array, which must change no output.
// A NaN spreads through sums, and the other two fall on either side of a comparison.
func (c *checker) checkBounds(ctx context.Context, plain *sample) (string, error) {
	if !c.model.HasKernel {
		return "", noKernel
	}
	if len(plain.Arrays) == 0 {
		return "", skip("the kernel gets no arrays")
	}
	for _, array := range plain.Arrays {
		for _, fill := range []float64{math.NaN(), 1e6, -1e6} {
			how := fmt.Sprintf("with %v beside it", fill)
			if err := c.sameIn(ctx, api.Trial{Fence: array, Fill: fill}, plain, how, plain.experiment); err != nil {
				return "", fmt.Errorf("the kernel reads outside the array %s, whose last index is p->%[1]s_length - 1: %w", array, err)
			}
		}
	}
	return "no output depends on what lies beside an array", nil
}
