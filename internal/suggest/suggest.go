// Package suggest helps with a mistyped name.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name that is closest to name, or "" if none is known.
func Nearest(name string, known []string) string {
	if len(known) == 0 {
		return ""
	}
	name = strings.ToLower(name[:min(len(name), 100)])
	distance := func(candidate string) int {
		if strings.HasPrefix(strings.ToLower(candidate), name) {
			return min(len(candidate)-len(name), 1)
		}
		return levenshtein.ComputeDistance(name, strings.ToLower(candidate))
	}
	return slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
}

// Unknown is the error for a name that is not among the known ones of its
// kind, such as "model" or "parameter".
func Unknown(kind, name string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %.100q: there are none", kind, name)
	}
	return fmt.Errorf("unknown %s %.100q: did you mean %q? (known: %s)", kind, name, Nearest(name, known), strings.Join(known, ", "))
}
