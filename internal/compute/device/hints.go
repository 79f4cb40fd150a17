package device

import (
	"regexp"
	"slices"
)

// hints explain the compiler's messages that come from the lane types, or from
// OpenCL's many versions of each built-in function.
var hints = []struct {
	pattern, mend string
}{
	{misusedBuiltIn(`f?(max|min)`), "max and min need two arguments of one type; write real_max(x, 0), or integer_max(k, 0)"},
	{misusedBuiltIn(`abs`), "abs is for integers; write real_abs(x) for a real"},
	{misusedBuiltIn(`sqrt|exp|expm1|log|log1p|sin|cos|floor|fabs|pow`),
		"OpenCL's mathematical functions take no integer; convert it, as in sqrt((scalar)p->n) or real_sqrt(to_real(k))"},
	{misusedBuiltIn(`convert_\w+`), "to_real and its like take lane types; convert a plain number with a cast, as in (real)p->n"},
	{`(initializing|assigning to) '(\w+ )*(scalar|double|float)'.*(real'|(double|float)\d+')|` +
		`(passing|returning) '(\w+ )*real'.* type '(\w+ )*(scalar|double|float)'`,
		"a real has a value in each lane, and a scalar only one; declare the variable real, or write to_scalar(x) if x depends on no draw"},
	{`statement requires expression of scalar type`,
		"an if or a loop cannot test a value that differs between lanes; use choose and any_lane, or do not declare the kernel lane-safe"},
}

// misusedBuiltIn allows for PoCL's prefix.
func misusedBuiltIn(name string) string {
	quoted := `'(_cl_)?(` + name + `)'`
	return `call to ` + quoted + ` is ambiguous|no matching function for call to ` + quoted
}

// hintsFor has one line for each kind of mistake among a compiler's messages.
func hintsFor(messages []string) (lines []string) {
	for _, hint := range hints {
		if slices.ContainsFunc(messages, regexp.MustCompile(hint.pattern).MatchString) {
			lines = append(lines, "hint: "+hint.mend)
		}
	}
	return lines
}
