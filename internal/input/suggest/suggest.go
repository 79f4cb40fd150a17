// Package suggest helps with a mistyped name.
package suggest

import (
	"fmt"
	"slices"
	"strings"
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
		edits := editDistance([]rune(name), []rune(candidate))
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

// editDistance is Levenshtein's. It is here because models build with the standard library alone.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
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
