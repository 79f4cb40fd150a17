package backend

import (
	"context"
	"errors"
	"fmt"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Sift returns the configurations that the model takes, and why it refuses the first of the others, if any.
func Sift(ctx context.Context, w Work) (taken []int, refusal string, err error) {
	// A refusal does not say whose it is, so requests shrink after one and grow again after none.
	for next, size := 0, mostPrepared; next < w.Sweep.Len; {
		count := min(size, w.Sweep.Len-next)
		response, err := w.Prepare(ctx, next, count)
		switch {
		case err == nil:
			for range response.Plans {
				taken, next = append(taken, next), next+1
			}
			size = min(2*size, mostPrepared)
		case !errors.Is(err, fault.ErrBadInput):
			return nil, "", err
		case count > 1:
			size = max(count/4, 1)
		default:
			if refusal == "" {
				refusal = fmt.Sprintf("the configuration%s: %v", w.Sweep.Label(next), err)
			}
			next, size = next+1, 1
		}
	}
	return taken, refusal, nil
}
