package render

import (
	"fmt"
	"strings"
	"time"

	"github.com/rivo/uniseg"

	"github.com/tirage-sim/tirage/internal/notice"
)

// Progress is one line, within a width, on the first of some experiments that are
// under way. The time left is not told if it is 0.
func Progress(all []notice.Activity, elapsed, left time.Duration, width int) string {
	a := all[0]
	name := Line(a.Name)
	if len(all) > 1 {
		name += fmt.Sprintf(" (+%d)", len(all)-1)
	}
	parts := []string{clock(elapsed), name + ": " + a.Stage}
	if a.Done > 0 {
		parts[1] = fmt.Sprintf("%s: %s of %s", name, brief(a.Done), brief(a.Total))
	}
	if a.Estimate != "" {
		parts = append(parts, fmt.Sprintf("%s %s ± %s", Line(a.Estimate), supported(a.Mean, a.HalfWidth), Margin(a.HalfWidth)))
	}
	if left > 0 {
		parts = append(parts, clock(left)+" left")
	}
	for len(parts) > 2 && uniseg.StringWidth(strings.Join(parts, gap)) > width {
		parts = parts[:len(parts)-1]
	}
	line := []rune(strings.Join(parts, gap))
	for line = line[:min(len(line), 4*width)]; uniseg.StringWidth(string(line)) > width; {
		line = line[:len(line)-1]
	}
	return string(line)
}

func clock(d time.Duration) string {
	seconds := int(d.Seconds())
	if seconds >= 3600 {
		return fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	return fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
}

// brief writes a count in few characters, as 12.3M.
func brief(count float64) string {
	if count < 1e6 {
		return Count(int(count))
	}
	for _, suffix := range []string{"k", "M", "G", "T"} {
		count /= 1000
		if count < 999.5 {
			return rough(count) + suffix
		}
	}
	return rough(count/1000) + "P"
}
