package model

import (
	"fmt"
	"regexp"
	"slices"
)

// takenName matches the macros and rarer keywords of OpenCL C and of the kernel
// library. As a field of a struct, one would fail in code that the author never sees.
var takenName = regexp.MustCompile(`^(` +
	`M_(E|LOG2E|LOG10E|LN2|LN10|PI|PI_2|PI_4|1_PI|2_PI|2_SQRTPI|SQRT2|SQRT1_2)(_F|_H)?|` +
	`(FLT|DBL|HALF)_(DIG|MANT_DIG|RADIX|EPSILON|(MIN|MAX)(_10_EXP|_EXP)?)|[SU]?(CHAR|SHRT|INT|LONG)_(MIN|MAX|BIT)|` +
	`MAXFLOAT|HUGE_VALF?|FP_(ILOGB|FAST_FMA)\w*|(CLK|CL_VERSION|cl_khr|cles_khr)_\w+|` +
	`image[123]d\w*_t|vec_step|` +
	`ALL_LANES|TABLE_SPACE|MRG3(1K3P|2K3A)_\w+|(tirage|TIRAGE)_\w*)$`)

// checkKernelNames refuses names that a kernel could not use.
func checkKernelNames(lists ...[]string) error {
	for _, name := range slices.Concat(lists...) {
		if takenName.MatchString(name) {
			return fmt.Errorf("the name %q belongs to OpenCL C or to the kernel library; choose another", name)
		}
	}
	return nil
}
