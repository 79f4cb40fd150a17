package device

import (
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

var (
	// PoCL puts the severity first, and adds where a macro was spelled.
	severityFirst = lazy.Regexp(`^(error|warning): (.+?:\d+:\d+)( <Spelling=.*?>)?: `)
	driverSummary = lazy.Regexp(`^Device .* failed to build`)
)

// tidyLog keeps a compiler's first messages, as file:line:column: error: text, and adds hints.
func tidyLog(log string) string {
	const most = 12
	var lines []string
	for line := range strings.Lines(log) {
		line = strings.TrimRight(line, " \r\n\x00")
		if line == "" || driverSummary().MatchString(line) {
			continue
		}
		if len(lines) == most {
			lines = append(lines, "...")
			break
		}
		lines = append(lines, severityFirst().ReplaceAllString(line, "$2: $1: "))
	}
	return strings.Join(append(lines, hintsFor(lines)...), "\n")
}
