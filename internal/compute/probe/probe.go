// Package probe evaluates a few lines of OpenCL C at many points on a device.
package probe

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/clsource"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/rngapi"
)

// Function is the body of
//
//	real probe(real x, const scalar *args, Table t, Stream *s)
//
// Only Includes, Body, Lanes, Single, Defines and Start's generator call for a new build.
type Function struct {
	Includes []string // such as "normal.cl"
	Body     string   // such as "return normal_cdf(x, args[0], args[1]);"
	Args     []float64
	Table    distapi.Prepared // may be nil
	Start    *rngapi.State    // needed to draw from s: point i gets substream i from here
	Lanes    int              // 0 for the device's own
	Single   bool
	Defines  []string // each "NAME value"
}

// Map returns f at each point, and NaN where a draw failed.
func Map(ctx context.Context, d *device.Device, f Function, points []float64) ([]float64, error) {
	if len(points) == 0 {
		return nil, nil
	}
	target := clsource.Target{Lanes: cmp.Or(f.Lanes, d.Lanes()), Single: f.Single}
	var origin, jumps []uint32 = make([]uint32, clsource.StateWords), nil
	draws := 0
	if f.Start != nil {
		target.Generator, draws = f.Start.Generator(), 1
		origin, jumps = clsource.State(*f.Start), clsource.Jumps(target.Generator)
	}
	target.Defines = append([]string{fmt.Sprint("TIRAGE_PROBE_DRAWS ", draws)}, f.Defines...)
	var source strings.Builder
	for _, name := range f.Includes {
		fmt.Fprintln(&source, clsource.Library(name).Text)
	}
	fmt.Fprintf(&source, "INLINE real probe(real x, TABLE_SPACE const scalar *args, Table t, Stream *s) {\n%s\n}", f.Body)

	// Spare lanes repeat the last point.
	items := (len(points) + target.Lanes - 1) / target.Lanes
	padded := make([]float64, items*target.Lanes)
	for i := range padded {
		padded[i] = points[min(i, len(points)-1)]
	}
	var reals []float64
	var words []uint32
	if f.Table != nil {
		reals, words = f.Table.DeviceData()
	}
	data := []*device.Data{
		device.NewScalars(padded, f.Single), device.NewScalars(f.Args, f.Single), device.NewScalars(reals, f.Single),
	}
	defer d.Release(data...)
	size := device.ScalarSize(f.Single)
	out, err := d.Run(ctx, device.Job{
		Scratch: []int{len(padded) * size},
		Launches: []device.Launch{{
			Program: clsource.Assemble(target, clsource.File{Name: "probe", Text: source.String()}, clsource.Library("probe.cl")),
			Kernel:  "tirage_probe",
			Items:   items,
			Args: []device.Arg{
				data[0], data[1], data[2], device.Words(words), device.Words(origin), device.Words(jumps),
				device.Scratch(0), device.Ulong(len(points)),
			},
		}},
		Reads: []device.Read{{Size: len(points) * size}},
	})
	if err != nil {
		return nil, err
	}
	return device.Scalars(out.Reads[0], f.Single), nil
}
