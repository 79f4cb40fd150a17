package backend

import (
	"context"
	"errors"
	"fmt"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Sift returns the configurations that the model takes, and why it refuses the first of the others, if any.
func Sift(ctx context.Context, w Work) (taken []int, refusal string, err error) {
	// A refusal does not say whose it is, so requests shrink after one and grow again after none.
	for next, size := 0, 1024; next < w.Sweep.Len; {
		configs := make([]*wire.Config, min(size, w.Sweep.Len-next))
		for i := range configs {
			configs[i] = wire.NewWholeConfig(w.Sweep.Config(next + i))
		}
		response, err := w.Model.Prepare(ctx, configs, w.Layout.Setup(), w.Arrays()...)
		switch {
		case err == nil:
			for range response.Plans {
				taken, next = append(taken, next), next+1
			}
			size = min(2*size, 1024)
		case !errors.Is(err, fault.ErrBadInput):
			return nil, "", err
		case len(configs) > 1:
			size = max(len(configs)/4, 1)
		default:
			if refusal == "" {
				refusal = fmt.Sprintf("the configuration%s: %v", w.Sweep.Label(next), err)
			}
			next, size = next+1, 1
		}
	}
	return taken, refusal, nil
}
