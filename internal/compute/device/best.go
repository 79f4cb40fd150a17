package device

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/opencl"
)

// ranked lists the indexes of devices, the most wanted first. Doubles count for
// more than speed, since without them the numbers differ from every other machine's.
func ranked(devices []opencl.Info, single bool) []int {
	rank := func(i int) (rank int) {
		if devices[i].Kind != "gpu" {
			rank += 2
		}
		if !devices[i].Double && single {
			rank++
		} else if !devices[i].Double {
			rank += 4
		}
		return rank
	}
	indexes := make([]int, len(devices))
	for i := range indexes {
		indexes[i] = i
	}
	slices.SortStableFunc(indexes, func(a, b int) int { return cmp.Compare(rank(a), rank(b)) })
	return indexes
}

// chooseBest settles on the first ranked device that can build the kernel library.
func (d *Device) chooseBest(ctx context.Context, devices []opencl.Info) error {
	for _, index := range ranked(devices, d.options.Single) {
		d.Info, d.Index = devices[index], index
		err := d.checkLanguage()
		if err == nil {
			err = d.tryBuild(ctx)
		}
		if err == nil || ctx.Err() != nil {
			return context.Cause(ctx)
		} else if killed, ok := errors.AsType[killedError](err); ok {
			return Unusable(killed)
		}
		d.PassedOver = append(d.PassedOver, err.Error())
	}
	return Unusable(fmt.Sprintf("no OpenCL device can be used: %s; %s", strings.Join(d.PassedOver, "; "), Advice))
}

// Unusable says why OpenCL cannot be used, though it is there. It matches [ErrNone].
type Unusable string

func (Unusable) Is(target error) bool { return target == ErrNone }

func (u Unusable) Error() string { return string(u) }

func (d *Device) label() string {
	return fmt.Sprintf("opencl:%d (%s, %s)", d.Index, d.Name, d.Platform)
}

func (d *Device) checkLanguage() error {
	var major, minor int
	if _, err := fmt.Sscanf(d.Language, "OpenCL C %d.%d", &major, &minor); err == nil && major == 1 && minor < 2 {
		return fmt.Errorf("%s has OpenCL C 1.%d, and Tirage needs 1.2", d.label(), minor)
	}
	return nil
}

// tryBuild costs one small build for each new driver.
func (d *Device) tryBuild(ctx context.Context) error {
	const fact = "builds the library"
	if d.PoCLOnCPU() || d.Recall(fact) != "" {
		return nil
	}
	empty := clsource.File{Name: "trial.cl", Text: "__kernel void tirage_trial(void) {}"}
	program := clsource.Assemble(clsource.Target{Lanes: 1, Single: !d.Double}, empty)
	if _, err := d.Run(ctx, Job{Launches: []Launch{{Program: program, Kernel: "tirage_trial"}}}); err != nil {
		d.stopWorker() // its context is that of this device
		if errors.As(err, new(killedError)) {
			return err
		}
		return fmt.Errorf("%s cannot build a kernel (%.200s)", d.label(), strings.Join(strings.Fields(err.Error()), " "))
	}
	d.Remember(fact, "yes")
	return nil
}
