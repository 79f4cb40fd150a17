package child

import (
	"strings"
	"sync"
)

// Log keeps the start and the end of what a child prints, to explain its failure.
type Log struct {
	mu         sync.Mutex
	head, tail []byte
}

const logBytes = 8 << 10

func (l *Log) Write(p []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	n := min(len(p), logBytes-len(l.head))
	l.head = append(l.head, p[:n]...)
	l.tail = append(l.tail, p[n:]...)
	l.tail = l.tail[max(len(l.tail)-logBytes, 0):]
	return len(p), nil
}

func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return string(l.head) + string(l.tail)
}

// cause is the one line that best says what went wrong: the head of a Go
// crash, or else the last line. It is never a stack dump.
func (l *Log) cause() string {
	cause := ""
	for line := range strings.Lines(l.String()) {
		if line = strings.TrimSpace(line); line != "" {
			cause = line
		}
		for _, head := range []string{"panic: ", "fatal error: ", "SIG", "LLVM ERROR"} {
			if strings.HasPrefix(line, head) {
				return shorten(line)
			}
		}
	}
	return shorten(cause)
}

func shorten(line string) string {
	if len(line) > 200 {
		return strings.ToValidUTF8(line[:200], "") + "..."
	}
	return line
}
