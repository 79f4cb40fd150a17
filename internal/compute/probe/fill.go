package probe

import (
	"context"
	"math/big"
	"slices"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/rngapi"
)

// Fill sets dst to the uniforms that follow start, computed on the device in
// runs side by side. A device without double precision gives those of single precision.
func Fill(ctx context.Context, d *device.Device, start rngapi.State, dst []float64) error {
	const length, perJob = 1024, 1 << 20
	lanes, single := d.Lanes(), !d.Double
	program := clsource.Assemble(clsource.Target{Lanes: lanes, Single: single, Generator: start.Generator()}, clsource.Library("fill.cl"))
	creator := start.Creator()
	runs, err := creator.WithSpacing(big.NewInt(length))
	if err != nil {
		return err
	}
	for part := range slices.Chunk(dst, perJob) {
		tile := lanes * length
		items := (len(part) + tile - 1) / tile
		var starts device.Words
		for range items * lanes {
			run, err := runs.Next()
			if err != nil {
				return err
			}
			starts = append(starts, clsource.State(run.State())...)
		}
		size := items * tile * device.ScalarSize(single)
		out, err := d.Run(ctx, device.Job{
			Scratch: []int{size},
			Launches: []device.Launch{{
				Program: program, Kernel: "tirage_fill", Items: items,
				Args: []device.Arg{starts, device.Scratch(0), device.Ulong(items * lanes), device.Ulong(length)},
			}},
			Reads: []device.Read{{Size: size}},
		})
		if err != nil {
			return err
		}
		values := device.Scalars(out.Reads[0], single)
		for run := 0; run*length < len(part); run++ {
			from := values[run/lanes*tile+run%lanes:]
			for i := range min(length, len(part)-run*length) {
				part[run*length+i] = from[i*lanes]
			}
		}
	}
	return nil
}
