package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Limits on what a model declares.
const (
	MaxStreams   = 64
	MaxOutputs   = 4096 // numbers, with each element of an array
	MaxEstimates = 4 * MaxOutputs
	maxFields    = 256 // outputs, with an array as one
	maxOperands  = 64  // outputs of one estimate
	MaxData      = 256
	MaxKernel    = 4 << 20
	maxDoc       = 4 << 10
)

// Validate says what is wrong with a declaration.
func (d *Declaration) Validate() error {
	err := cmp.Or(
		d.checkParameterNames(),
		d.checkNames("stream", d.Streams, 1, MaxStreams),
		d.checkOutputs(),
		d.checkCourses(),
		d.checkWeight(),
		d.checkIndexedNames("estimate", d.EstimateNames(), MaxEstimates),
		checkTexts(d.Name, d.Version, d.Doc, d.Kernel.GetFile()),
		d.Kernel.validate(),
	)
	parameters := d.Params()
	for _, p := range parameters {
		if err = cmp.Or(err, p.Validate(), checkTexts(p.Doc, p.Range, p.When)); err == nil && p.When != "" {
			_, _, err = parameters.Condition(p)
		}
	}
	outputs := map[string]bool{}
	for _, name := range d.Outputs {
		outputs[name] = true
	}
	for _, e := range d.Estimates {
		if err == nil {
			err = d.validateEstimate(e, outputs)
		}
	}
	if err != nil {
		return err
	}
	return cmp.Or(d.checkTallies(outputs), d.checkChoiceMacros())
}

// checkParameterNames limits vectors and matrices apart from the other parameters.
func (d *Declaration) checkParameterNames() error {
	var scalars, arrays []string
	for _, p := range d.Params() {
		if err := d.checkNames("column", p.Columns.Names(), 0, param.MaxColumns); err != nil {
			return fmt.Errorf("table %.70s: %w", p.Name, err)
		} else if p.Type >= param.Table && d.KernelTakesArrays() {
			return fmt.Errorf("parameter %.70s is a %v, which only a model in Go can have", p.Name, p.Type)
		} else if p.IsArray() {
			arrays = append(arrays, p.Name)
		} else {
			scalars = append(scalars, p.Name)
		}
	}
	return cmp.Or(
		d.checkNames("parameter", scalars, 0, param.Max),
		d.checkNames("array", arrays, 0, MaxData),
		d.checkNames("parameter", slices.Concat(scalars, arrays), 0, param.Max+MaxData),
		d.checkNames("parameter", d.fieldNames(), 0, param.Max+2*MaxData),
	)
}

// KernelTakesArrays reports whether vectors and matrices are fields of the kernel's
// Params. A translated kernel gets them through its plans instead.
func (d *Declaration) KernelTakesArrays() bool { return d.Kernel != nil && !d.Kernel.Translated() }

// fieldNames lists the fields of the kernel's Params that the parameters need.
func (d *Declaration) fieldNames() (names []string) {
	for _, p := range d.Params() {
		if !p.IsArray() {
			names = append(names, p.Name)
		} else if d.KernelTakesArrays() {
			names = append(names, p.Name, p.Name+"_length")
		}
	}
	return names
}

func checkTexts(texts ...string) error {
	for _, text := range texts {
		if len(text) > maxDoc {
			return fmt.Errorf("the text %.30q... is over %d bytes", text, maxDoc)
		}
	}
	return nil
}

func (k *Kernel) validate() error {
	switch {
	case k == nil:
		return nil
	case len(k.Source) > MaxKernel:
		return fmt.Errorf("the kernel's source is over %d MiB; ship large data as arrays", MaxKernel>>20)
	case !strings.Contains(k.Source, "replicate") && !k.Translated():
		return fmt.Errorf("%s must define void replicate(const Params *p, const Streams *s, Outputs *out)", k.File)
	}
	return nil
}

func (d *Declaration) validateEstimate(e *Estimate, outputs map[string]bool) error {
	if err := d.checkIndexedNames("output", e.Outputs, maxOperands); err != nil {
		return fmt.Errorf("estimate %s: %w", e.Name, err)
	}
	for _, name := range e.Outputs {
		if !outputs[name] {
			return fmt.Errorf("estimate %s: %w", e.Name, suggest.Unknown("output", name, Abridge(d.Outputs)))
		}
	}
	switch level := cmp.Or(e.Quantile, e.Shortfall); {
	case level == 0:
	case !(level > 0 && level < 1):
		return fmt.Errorf("estimate %s has the level %v; give one strictly between 0 and 1, like 0.99", e.Name, level)
	case e.Quantile != 0 && e.Shortfall != 0 || e.Folds || len(e.Outputs) != 1:
		return fmt.Errorf("estimate %s must be either a quantile or a shortfall, of one output and with no fold", e.Name)
	}
	return checkTexts(e.Doc)
}

// Validate says what is wrong with the answer to a request for some configurations.
func (r *PrepareResponse) Validate(d *Declaration, asked int) error {
	if len(r.Plans) == 0 || len(r.Plans) > asked {
		return fmt.Errorf("%d plans for %d configurations", len(r.Plans), asked)
	}
	for _, table := range r.Tables {
		if slices.ContainsFunc(table.Reals, math.IsNaN) {
			return errors.New("an array or table holds NaN")
		}
	}
	var checked []string
	fields := d.fieldNames()
	for _, plan := range r.Plans {
		names := slices.Clone(fields)
		for _, datum := range plan.Data {
			if err := datum.validate(len(r.Tables)); err != nil {
				return err
			}
			names = append(names, datum.Name)
			if datum.Type == Datum_ARRAY {
				names = append(names, datum.Name+"_length")
			}
		}
		// Most plans of a sweep have the same names.
		names = append(names, plan.Flags...)
		if !slices.Equal(names, checked) {
			if err := d.checkNames("parameter, data or flag", names, 0, param.Max+MaxData); err != nil {
				return err
			}
			checked = names
		}
	}
	return nil
}

func (d *Datum) validate(tables int) error {
	valid := !slices.ContainsFunc(d.Tables, func(i uint32) bool { return int(i) >= tables })
	switch d.Type {
	case Datum_REAL:
		if math.IsNaN(d.Number) {
			return fmt.Errorf("%.70s is NaN", d.Name)
		}
	case Datum_INTEGER:
		if !param.FitsInteger(d.Number) {
			return fmt.Errorf("%.70s is %v, which is no 32-bit integer", d.Name, d.Number)
		}
	case Datum_ARRAY, Datum_TABLE:
		valid = valid && len(d.Tables) == 1
	case Datum_TABLE_LIST:
	default:
		return fmt.Errorf("%.70s has a type that this Tirage does not know; upgrade Tirage", d.Name)
	}
	if !valid {
		return fmt.Errorf("%.70s does not refer to the right tables", d.Name)
	}
	return nil
}
