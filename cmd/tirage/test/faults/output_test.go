//go:build linux

package faults

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

// startUnread gives a command a standard output that is read as far as its first byte.
func (l *lab) startUnread(args ...string) *running {
	reader, writer, err := os.Pipe()
	l.must(err)
	l.Cleanup(func() { reader.Close() })
	r := l.command(args...)
	r.Stdout = writer
	l.must(r.Start())
	writer.Close()
	_, err = reader.Read(make([]byte, 1))
	l.must(err)
	return r
}

func TestASignalEndsOutputThatNobodyReads(t *testing.T) {
	for _, flags := range []string{"-n 2 -p zero=1..3000 --json", "-n 1e9 --samples -", "-n 1e9 --samples /dev/stdout"} {
		t.Run(flags, func(t *testing.T) {
			t.Parallel()
			l := newLab(t, "")
			r := l.startUnread(strings.Fields("run unruly --device host " + flags)...)
			l.must(r.Process.Signal(syscall.SIGTERM))
			if outcome := l.wait(r); outcome.Status != 128+int(syscall.SIGTERM) {
				t.Errorf("exit status %d with:\n%s", outcome.Status, outcome.Stderr)
			}
		})
	}
}
