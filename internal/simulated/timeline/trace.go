package timeline

import (
	"fmt"
	"io"
	"path/filepath"
	"sync/atomic"
)

// mostEvents keeps the trace of a replication that never ends from filling a disk.
const mostEvents = 1_000_000

// Trace is a table of events, written as they happen so that a failure loses none.
type Trace struct {
	To     io.Writer
	events int
}

// Tracing, if set, gets the events of the runs that start. A plugin sets it
// for one replication, while the host asks for no other.
var Tracing atomic.Pointer[Trace]

// Event writes a row, and reports whether there is room for another. The line is FILE:LINE.
func (t *Trace) Event(time float64, process int, line, what string) bool {
	if t.events == 0 {
		fmt.Fprintf(t.To, "%-14s  %-7s  %-20s  event\n", "time", "process", "line")
	}
	t.events++
	if t.events <= mostEvents {
		fmt.Fprintf(t.To, "%-14.10g  %-7d  %-20s  %s\n", time, process, filepath.Base(line), what)
	} else if t.events == mostEvents+1 {
		fmt.Fprintf(t.To, "The events after the first %d are left out.\n", mostEvents)
	}
	return t.events <= mostEvents
}
