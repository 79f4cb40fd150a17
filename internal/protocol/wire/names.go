package wire

import (
	"fmt"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

var identifier = lazy.Regexp(`^[A-Za-z][A-Za-z0-9_]{0,63}$`)

// keyword matches the words that cannot name a field of a struct in OpenCL C.
var keyword = lazy.Regexp(`^(auto|bool|break|case|char|const|constant|continue|default|do|double|else|enum|extern|` +
	`false|float|for|generic|global|goto|half|if|inline|int|kernel|local|long|pipe|private|read_only|read_write|` +
	`register|restrict|return|short|signed|sizeof|static|struct|switch|true|typedef|union|unsigned|void|volatile|` +
	`while|write_only|LANES|INLINE|OUTLINE|NAN|INFINITY|NULL)$`)

// takenName matches the macros and rarer keywords of OpenCL C and of the kernel
// library. As a field of a struct, one would fail in code that the author never sees.
var takenName = lazy.Regexp(`^(` +
	`M_(E|LOG2E|LOG10E|LN2|LN10|PI|PI_2|PI_4|1_PI|2_PI|2_SQRTPI|SQRT2|SQRT1_2)(_F|_H)?|` +
	`(FLT|DBL|HALF)_(DIG|MANT_DIG|RADIX|EPSILON|(MIN|MAX)(_10_EXP|_EXP)?)|[SU]?(CHAR|SHRT|INT|LONG)_(MIN|MAX|BIT)|` +
	`MAXFLOAT|HUGE_VALF?|FP_(ILOGB|FAST_FMA)\w*|(CLK|CL_VERSION|cl_khr|cles_khr)_\w+|` +
	`image[123]d\w*_t|vec_step|` +
	`ALL_LANES|TABLE_SPACE|MRG3(1K3P|2K3A)_\w+|(tirage|TIRAGE)_\w*)$`)

// Field is the name in a kernel of a parameter, a stream or an output. Only a
// model whose author writes no kernel may use the words that need a change.
func Field(name string) string {
	if keyword().MatchString(name) || takenName().MatchString(name) {
		return "_" + name + "_"
	}
	return name
}

func (d *Declaration) checkNames(kind string, names []string, least, most int) error {
	if len(names) < least || len(names) > most {
		return fmt.Errorf("it has %d %ss; declare %d to %d", len(names), kind, least, most)
	}
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		switch {
		case !identifier().MatchString(name):
			return fmt.Errorf("the %s name %.70q must be a letter, then up to 63 letters, digits or _", kind, name)
		case Field(name) != name && !d.Kernel.Translated():
			return fmt.Errorf("the %s name %q is a reserved word: it belongs to OpenCL C or to the kernel library; choose another", kind, name)
		case seen[name]:
			return fmt.Errorf("the %s name %q is used twice", kind, name)
		}
		seen[name] = true
	}
	return nil
}

// checkIndexedNames is checkNames for names that may end in an index.
func (d *Declaration) checkIndexedNames(kind string, names []string, most int) error {
	if len(names) < 1 || len(names) > most {
		return fmt.Errorf("it has %d %ss; declare 1 to %d", len(names), kind, most)
	}
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		base, _, _ := SplitIndex(name)
		if err := d.checkNames(kind, []string{base}, 1, 1); err != nil {
			return err
		}
		if seen[name] {
			return fmt.Errorf("the %s name %q is used twice", kind, name)
		}
		seen[name] = true
	}
	return nil
}
