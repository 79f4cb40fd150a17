package backend

import (
	"context"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
)

// Programs are the sources that the device will be given, one for each variant of the model.
func (o *OpenCL) Programs() []clsource.Program { return o.programs }

// Build has a device compile such programs, so that no batch need wait for that.
func Build(ctx context.Context, d *device.Device, programs []clsource.Program) error {
	var job device.Job
	for _, program := range programs {
		job.Launches = append(job.Launches, device.Launch{Program: program, Kernel: "tirage_simulate"})
	}
	_, err := d.Run(ctx, job)
	return err
}
