package laws

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/probe"
)

// Function is something that a law can compute.
type Function string

const (
	Density  Function = "density"
	CDF      Function = "cdf"
	Survival Function = "survival"
	Quantile Function = "quantile"
	Draw     Function = "draw" // takes a stream and no point, so it is only for Law.Call
)

// Functions returns those that are evaluated at a point.
func Functions() []Function { return []Function{Density, CDF, Survival, Quantile} }

// ErrHostOnly means that the kernel library lacks a function.
var ErrHostOnly = errors.New("not available on an OpenCL device; evaluate it on the host")

// CheckPoints refuses points at which f has no value.
func CheckPoints(f Function, points []float64) error {
	if !slices.Contains(Functions(), f) {
		return fmt.Errorf("%q is not a function of a point", f)
	}
	for _, x := range points {
		if f == Quantile && !(x >= 0 && x <= 1) {
			return fmt.Errorf("a quantile needs a probability from 0 to 1, not %v", x)
		}
		if math.IsNaN(x) {
			return fmt.Errorf("the %s needs a number, not NaN", f)
		}
	}
	return nil
}

// OnHost returns f at each point.
func (l Law) OnHost(f Function, points []float64) ([]float64, error) {
	if err := CheckPoints(f, points); err != nil {
		return nil, err
	}
	at := map[Function]func(float64) float64{Density: l.Density, CDF: l.CDF, Survival: l.Survival, Quantile: l.Quantile}[f]
	values := make([]float64, len(points))
	for i, x := range points {
		values[i] = at(x)
	}
	return values, nil
}

// Options says how a device evaluates a law.
type Options struct {
	Prepared bool // from a table that the host made, not from bare parameters
	Lanes    int  // 0 for the device's own
	Single   bool
}

// OnDevice returns f at each point. New parameters or points need no new build.
func (l Law) OnDevice(ctx context.Context, d *device.Device, f Function, points []float64, o Options) ([]float64, error) {
	if err := CheckPoints(f, points); err != nil {
		return nil, err
	}
	call, err := l.Call(f, o.Prepared)
	if err != nil {
		return nil, err
	}
	values, err := probe.Map(ctx, d, probe.Function{
		Includes: []string{call.Include}, Body: "return " + call.Expression + ";",
		Args: call.Args, Table: call.Table, Lanes: o.Lanes, Single: o.Single,
	}, points)
	for i, y := range values {
		rounded := o.Single && f == Quantile && math.IsInf(y, 0) && !math.IsInf(l.Quantile(points[i]), 0)
		if math.IsNaN(y) || rounded {
			return nil, fmt.Errorf("%s: the %s at %v is beyond the device's precision; evaluate it on the host", l.family.Name, f, points[i])
		}
	}
	return values, err
}

// Call is how a kernel uses a law. The fields are those of a probe.Function.
type Call struct {
	Include    string
	Expression string // a real, in terms of x, args, t and s
	Args       []float64
	Table      distapi.Prepared
}

// Call returns the OpenCL form of f, or an error that wraps ErrHostOnly.
func (l Law) Call(f Function, prepared bool) (Call, error) {
	expression, ok := l.family.calls[form{f, prepared}]
	if !ok {
		return Call{}, fmt.Errorf("%s: the %s is %w", l.family.Name, f, ErrHostOnly)
	}
	call := Call{Include: strings.ReplaceAll(l.family.Name, "-", "_") + ".cl", Expression: expression}
	if prepared {
		call.Table = l.Distribution.(distapi.Prepared)
	} else {
		call.Args = slices.Concat(l.arguments...)
	}
	return call, nil
}

type form struct {
	function Function
	prepared bool
}

// bareCalls lists the calls of a law that is on the device with bare parameters.
func bareCalls(prefix, args string) map[form]string {
	calls := map[form]string{{Draw, false}: fmt.Sprintf("to_real(draw_%s(s, %s))", prefix, args)}
	for _, f := range Functions() {
		calls[form{f, false}] = fmt.Sprintf("%s_%s(x, %s)", prefix, f, args)
	}
	return calls
}

// everyCall adds to bareCalls those that take a table.
func everyCall(prefix, args string) map[form]string {
	calls := bareCalls(prefix, args)
	calls[form{Draw, true}] = fmt.Sprintf("to_real(draw_%s_table(s, t))", prefix)
	for _, f := range Functions() {
		calls[form{f, true}] = fmt.Sprintf("%s_table_%s(t, x)", prefix, f)
	}
	return calls
}
