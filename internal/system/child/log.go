package child

import (
	"bytes"
	"cmp"
	"io"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

const longestLine = 200

// crashHead is the first line of what the Go runtime and LLVM print when they give up.
var crashHead = lazy.Regexp(`^(panic: |fatal error: |SIG[A-Z]+: |LLVM ERROR)`)

// startsCrash is quick on other lines, since what a dead child left in its pipe is read for only a moment.
func startsCrash(line []byte) bool {
	return len(line) > 0 && strings.IndexByte("pfSL", line[0]) >= 0 && crashHead().Match(line)
}

// log keeps, of all that a child prints, the lines that may explain its end.
type log struct {
	line        []byte // under way
	crash, last string
	forward     io.Writer // may be nil
}

func (l *log) Write(p []byte) (int, error) {
	shown := 0
	for piece := range bytes.Lines(p) {
		l.line = append(l.line, piece[:min(len(piece), longestLine-len(l.line))]...)
		if l.crash == "" && !startsCrash(l.line) {
			shown += len(piece)
		}
		if bytes.HasSuffix(piece, []byte("\n")) {
			l.endLine()
		}
	}
	if l.forward != nil && shown > 0 {
		_, _ = l.forward.Write(p[:shown])
	}
	return len(p), nil
}

func (l *log) endLine() {
	if l.crash == "" && startsCrash(l.line) {
		l.crash = string(l.line)
	}
	if len(bytes.TrimSpace(l.line)) > 0 {
		l.last = string(l.line)
	}
	l.line = l.line[:0]
}

// cause is the head of a crash, or else the last line. It is never a stack dump.
func (l log) cause() string {
	l.endLine()
	return strings.TrimSpace(strings.ToValidUTF8(cmp.Or(l.crash, l.last), ""))
}
