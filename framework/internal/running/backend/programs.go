package backend

import "github.com/tirage-sim/tirage/internal/compute/clsource"

// Programs are the sources that the device will be given, for compilers other than its own.
func (o *OpenCL) Programs() []clsource.Program { return o.programs }
