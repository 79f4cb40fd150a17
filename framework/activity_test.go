package framework_test

import (
	"context"
	"errors"
	"io"
	"math"
	"testing"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/notice"
)

type watcher struct {
	io.Writer
	show func([]notice.Activity)
}

func (watcher) Watching() bool               { return true }
func (w watcher) Show(all []notice.Activity) { w.show(all) }

func TestAWatcherSeesTheIntervalSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var seen notice.Activity
	var last []notice.Activity
	h := openWith(t, framework.Options{Device: "host", Notices: watcher{io.Discard, func(all []notice.Activity) {
		if last = all; len(all) > 0 && all[0].Estimate != "" && all[0].Done > 0 {
			seen = all[0]
			cancel()
		}
	}}})
	_, err := h.Run(ctx, framework.Experiment{Name: "shop", Model: "inventory", N: 1e8, Params: []framework.Param{{Name: "order_up_to", Values: "200,100"}}})
	if !errors.Is(err, context.Canceled) || last != nil {
		t.Fatalf("the run ended with %v, showing %v", err, last)
	}
	// The baseline's profit has a mean of 36.587 and a standard deviation of 3.
	widest := 7 / math.Sqrt(seen.Done/2)
	if seen.Name != "shop" || seen.Estimate != "profit" || seen.Total != 2e8 || seen.HalfWidth > widest || math.Abs(seen.Mean-36.587) > 2*seen.HalfWidth {
		t.Errorf("%+v", seen)
	}
}
