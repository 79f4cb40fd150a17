// Package suggest helps with a mistyped name.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the known name that name may be a slip for, or "". A distant
// one would mislead: scale is no slip for shape.
func Nearest(name string, known []string) string {
	name = strings.ToLower(name[:min(len(name), 100)])
	if len(known) == 0 || name == "" {
		return ""
	}
	distance := func(candidate string) int {
		candidate = strings.ToLower(candidate)
		short, long := name, candidate
		if len(long) < len(short) {
			short, long = long, short
		}
		edits := levenshtein.ComputeDistance(name, candidate)
		switch {
		case edits <= 1:
			return edits
		case strings.HasPrefix(candidate, name), edits == 2 && letters(name) == letters(candidate):
			return 1
		case len(short) >= 4 && strings.Contains(long, short):
			return min(edits, tolerated(name))
		}
		return edits
	}
	nearest := slices.MinFunc(known, func(a, b string) int { return distance(a) - distance(b) })
	if distance(nearest) > tolerated(name) {
		return ""
	}
	return nearest
}

func tolerated(name string) int { return max(len(name)/3, 1) }

func letters(name string) string { return string(slices.Sorted(slices.Values([]rune(name)))) }

// Unknown is the error for a name that is not among the known ones of its
// kind, such as "model" or "parameter".
func Unknown(kind, name string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %.100q: there are none", kind, name)
	}
	if nearest := Nearest(name, known); nearest != "" {
		return fmt.Errorf("unknown %s %.100q: did you mean %q? (known: %s)", kind, name, nearest, strings.Join(known, ", "))
	}
	return fmt.Errorf("unknown %s %.100q (known: %s)", kind, name, strings.Join(known, ", "))
}
