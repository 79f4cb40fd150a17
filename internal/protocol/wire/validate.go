package wire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/suggest"
)

// Limits on what a model declares.
const (
	MaxParameters = 256
	MaxStreams    = 64
	MaxOutputs    = 64
	MaxEstimates  = 64
	MaxData       = 256
	MaxKernel     = 4 << 20
	maxDoc        = 4 << 10
)

var choiceName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$`)

// Validate says what is wrong with a declaration.
func (d *Declaration) Validate() error {
	err := cmp.Or(
		checkNames("parameter", d.ParameterNames(), 0, MaxParameters),
		checkNames("stream", d.Streams, 1, MaxStreams),
		checkNames("output", d.Outputs, 1, MaxOutputs),
		checkNames("estimate", d.EstimateNames(), 1, MaxEstimates),
		checkTexts(d.Name, d.Version, d.Doc, d.Kernel.GetFile()),
		d.Kernel.validate(),
	)
	for _, p := range d.Parameters {
		if err = cmp.Or(err, p.validate()); err == nil && p.When != "" {
			_, _, err = d.Condition(p)
		}
	}
	for _, e := range d.Estimates {
		err = cmp.Or(err, e.validate(d.Outputs))
	}
	if err != nil {
		return err
	}
	return d.checkChoiceMacros()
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
	case !strings.Contains(k.Source, "replicate"):
		return fmt.Errorf("%s must define void replicate(const Params *p, const Streams *s, Outputs *out)", k.File)
	}
	return nil
}

func (p *Parameter) validate() error {
	if _, known := Parameter_Type_name[int32(p.Type)]; !known {
		return fmt.Errorf("parameter %s has a type that this Tirage does not know; upgrade Tirage", p.Name)
	}
	if (p.Type == Parameter_CHOICE) != (len(p.Choices) > 0) || len(p.Choices) > MaxParameters {
		return fmt.Errorf("parameter %s must list 1 to %d choices if, and only if, it is a choice", p.Name, MaxParameters)
	}
	for i, choice := range p.Choices {
		same := func(other string) bool { return p.ChoiceMacro(other) == p.ChoiceMacro(choice) }
		if !choiceName.MatchString(choice) || slices.ContainsFunc(p.Choices[:i], same) {
			return fmt.Errorf("the choice %.70q of %s must be distinct and made of letters, digits, - and _", choice, p.Name)
		}
	}
	if len(p.Choices) > 0 && !slices.ContainsFunc(p.Choices, func(choice string) bool { return strings.Trim(choice, "0123456789") != "" }) {
		return fmt.Errorf("the choices of %s are numbers, but a kernel would see their indexes; make it an integer with a range", p.Name)
	}
	if err := p.check(p.Default); err != nil {
		return fmt.Errorf("a default is invalid: %w", err)
	}
	return checkTexts(p.Doc, p.Range, p.When)
}

func (e *Estimate) validate(outputs []string) error {
	if err := checkNames("output", e.Outputs, 1, MaxOutputs); err != nil {
		return fmt.Errorf("estimate %s: %w", e.Name, err)
	}
	for _, name := range e.Outputs {
		if !slices.Contains(outputs, name) {
			return fmt.Errorf("estimate %s: %w", e.Name, suggest.Unknown("output", name, outputs))
		}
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
	for _, plan := range r.Plans {
		names := d.ParameterNames()
		for _, datum := range plan.Data {
			if err := datum.validate(len(r.Tables)); err != nil {
				return err
			}
			if names = append(names, datum.Name); datum.Type == Datum_ARRAY {
				names = append(names, datum.Name+"_length")
			}
		}
		// Most plans of a sweep have the same names.
		if names = append(names, plan.Flags...); !slices.Equal(names, checked) {
			if err := checkNames("parameter, data or flag", names, 0, MaxParameters+MaxData); err != nil {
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
		if !FitsInteger(d.Number) {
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
