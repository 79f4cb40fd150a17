package place

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/notice"
)

// Device opens the chosen OpenCL device, if any, when it is first wanted.
type Device struct {
	choice  device.Choice
	options device.Options

	life     context.Context
	abort    context.CancelCauseFunc
	starting sync.Once
	ready    chan struct{}
	opened   *device.Device
	err      error

	unbuildable sync.Map // the sources of the translated kernels that it has failed to compile

	lastInUse atomic.Pointer[clsource.Program] // spares a loop of short runs the digest of its source
}

// NewDevice takes a name as framework.Options.Device does. The threads also limit the Go back end.
func NewDevice(name string, threads int, printf io.Writer) (*Device, error) {
	choice, err := device.ParseChoice(name)
	if err != nil {
		return nil, err
	}
	l := &Device{choice: choice, options: device.Options{Index: choice.Index, Threads: threads, Printf: printf}, ready: make(chan struct{})}
	l.life, l.abort = context.WithCancelCause(context.Background())
	return l, nil
}

// Start begins to open the device, unless that has begun. With single, it need not have doubles.
func (l *Device) Start(single bool) {
	l.starting.Do(func() {
		options := l.options
		options.Single = single
		go func() {
			defer close(l.ready)
			if l.err = context.Cause(l.life); l.err == nil && !l.choice.Host {
				l.opened, l.err = device.Open(l.life, options)
			}
		}()
	})
}

// Close ends the device's process.
func (l *Device) Close() {
	l.abort(errors.New("the host is closed"))
	l.Start(false)
	<-l.ready
	if l.opened != nil {
		l.opened.Close()
	}
}

// openCL returns the device, or nil if the back end that fallback names is to be used.
func (p Placer) openCL(ctx context.Context, fallback string, single bool) (*device.Device, error) {
	l := p.Device
	l.Start(single)
	defer p.Notices.WaitingUnless("the OpenCL driver to start")()
	select {
	case <-l.ready:
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
	if reasons, ok := errors.AsType[device.Unusable](l.err); ok && l.choice.Auto {
		p.Notices.Once(notice.Device, "The slower "+fallback+" is used, since "+reasons.Error())
		return nil, nil
	} else if l.choice.Auto && errors.Is(l.err, device.ErrNone) {
		p.Notices.Once(notice.Device, "No OpenCL device found, so the slower "+fallback+" is used; to get one, "+device.Advice)
		return nil, nil
	}
	for i := 0; l.opened != nil && i < len(l.opened.PassedOver); i++ {
		p.Notices.Once(notice.Device, "Another device is used, since "+l.opened.PassedOver[i])
	}
	return l.opened, l.err
}

// ForDraws returns the device on which to compute uniforms, or nil for Go.
func (p Placer) ForDraws(ctx context.Context) (*device.Device, error) {
	d, err := p.openCL(ctx, "Go back end", false)
	switch {
	case d == nil || d.Double:
	case p.Device.choice.Auto:
		p.noteNoDoubles(d, "Go back end")
		return nil, nil
	default:
		p.Notices.Once(notice.Device, device.SingleNotice(d))
	}
	return d, err
}

func (p Placer) noteNoDoubles(d *device.Device, fallback string) {
	p.Notices.Once(notice.Device, d.Name+" has no double precision, so the "+fallback+" is used; --precision single would use the device")
}
