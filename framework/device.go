package framework

import (
	"context"
	"errors"
	"io"
	"math/big"
	"sync"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/probe"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/rngapi"
)

// lazyDevice opens the chosen OpenCL device, if any, when it is first wanted.
type lazyDevice struct {
	choice device.Choice
	start  func()
	abort  context.CancelCauseFunc
	ready  chan struct{}
	opened *device.Device
	err    error
}

func newLazyDevice(name string, threads int, printf io.Writer) (*lazyDevice, error) {
	choice, err := device.ParseChoice(name)
	if err != nil {
		return nil, err
	}
	life, abort := context.WithCancelCause(context.Background())
	l := &lazyDevice{choice: choice, abort: abort, ready: make(chan struct{})}
	l.start = sync.OnceFunc(func() {
		go func() {
			defer close(l.ready)
			if l.err = context.Cause(life); l.err == nil && !choice.Host {
				l.opened, l.err = device.Open(life, device.Options{Index: choice.Index, Threads: threads, Printf: printf})
			}
		}()
	})
	return l, nil
}

func (l *lazyDevice) close() {
	l.abort(errors.New("the host is closed"))
	l.start()
	if <-l.ready; l.opened != nil {
		l.opened.Close()
	}
}

// openCL returns the host's device, or nil if the back end that fallback names is to be used.
func (h *Host) openCL(ctx context.Context, fallback func() string) (*device.Device, error) {
	l := h.device
	l.start()
	defer h.notices.WaitingUnless("the OpenCL driver to start")()
	select {
	case <-l.ready:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if reasons, ok := errors.AsType[device.Unusable](l.err); ok && l.choice.Auto {
		h.notices.Once(notice.Device, "The slower "+fallback()+" is used, since "+reasons.Error())
		return nil, nil
	} else if l.choice.Auto && errors.Is(l.err, device.ErrNone) {
		h.notices.Once(notice.Device, "No OpenCL device found, so the slower "+fallback()+" is used; to get one, "+device.Advice)
		return nil, nil
	}
	for i := 0; l.opened != nil && i < len(l.opened.PassedOver); i++ {
		h.notices.Once(notice.Device, "Another device is used, since "+l.opened.PassedOver[i])
	}
	return l.opened, l.err
}

// Fill sets dst to the stream's next uniforms and moves the stream past them,
// as [rngapi.Stream.Fill] does, but computes them on the host's device. They are
// the same numbers, except that a device without double precision gives those of
// single precision.
func (h *Host) Fill(ctx context.Context, s *rngapi.Stream, dst []float64) error {
	if s == nil || s.State() == (rngapi.State{}) {
		return fault.Inputf("the stream is not valid; get one from a Creator or a State")
	}
	d, err := h.openCL(ctx, func() string { return "Go back end" })
	if err != nil {
		return err
	}
	if d == nil {
		s.Fill(dst)
		return nil
	}
	if !d.Double {
		h.notices.Once(notice.Device, device.SingleNotice(d))
	}
	if err := probe.Fill(ctx, d, s.State(), dst); err != nil {
		return err
	}
	for i := 0; s.Antithetic() && i < len(dst); i++ {
		dst[i] = 1 - dst[i]
	}
	s.Advance(big.NewInt(int64(len(dst))))
	return nil
}
