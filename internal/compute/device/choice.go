package device

import (
	"strconv"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Choice is what a user asked for with --device.
type Choice struct {
	Host  bool // no OpenCL
	Auto  bool // OpenCL if there is a device
	Index int  // for Options
}

// ParseChoice reads auto, host, opencl or opencl:INDEX. Empty text means auto.
func ParseChoice(text string) (Choice, error) {
	switch name, number, indexed := strings.Cut(strings.ToLower(strings.TrimSpace(text)), ":"); {
	case !indexed && (name == "" || name == "auto"):
		return Choice{Auto: true, Index: Best}, nil
	case !indexed && name == "host":
		return Choice{Host: true}, nil
	case !indexed && name == "opencl":
		return Choice{Index: Best}, nil
	case name == "opencl":
		if index, err := strconv.Atoi(number); err == nil && index >= 0 {
			return Choice{Index: index}, nil
		}
	}
	return Choice{}, fault.Input(suggest.Unknown("device", text, []string{"auto", "host", "opencl", "opencl:INDEX"}))
}
