// Package notice carries the lines that are worth a user's attention, but stop nothing.
package notice

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
	"unicode"
)

// Kind says what a notice is about, so that nobody need match its text.
type Kind int

// The kinds of notice.
const (
	Device   Kind = iota // the choice of back end, precision or lanes
	Model                // something in a model's code or registration
	InVain               // a setting that has no effect
	Input                // a setting that may not be what was meant
	Progress             // what the run is doing, or waiting for
	Storage              // checkpoints and other files
)

// Patience is how long Tirage waits for a plugin or a device without saying so.
const Patience = 10 * time.Second

// Harmless puts spaces for the characters that could steer a terminal, or reorder its text. Tabs and line breaks stay.
func Harmless(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' || unicode.Is(unicode.Bidi_Control, r) {
			return ' '
		}
		return r
	}, text)
}

// Filter is a writer that wants only some kinds.
type Filter interface {
	Wants(Kind) bool
}

// Listener is a writer that takes notices apart from what models print. It must be safe for concurrent use.
type Listener interface {
	Hear(kind Kind, line string)
}

// Board lets many goroutines share the user's writer. What models print goes through Write.
type Board struct {
	mu      *sync.Mutex // of the writer
	to      io.Writer
	said    map[string]bool
	lasting bool
}

// NewBoard writes to a writer, which may be nil or a Filter. One that is a board already is returned as it is.
func NewBoard(to io.Writer) *Board {
	if b, ok := to.(*Board); ok {
		return b
	}
	return &Board{mu: new(sync.Mutex), to: to, said: map[string]bool{}}
}

// Lasting is a board for one command, which gives a notice once however many runs it makes.
func Lasting(to io.Writer) *Board {
	b := NewBoard(to)
	b.lasting = true
	return b
}

// ForRun is the board of a new run, which has given no notice yet unless this one is lasting.
func (b *Board) ForRun() *Board {
	if b.lasting {
		return b
	}
	return &Board{mu: b.mu, to: b.to, said: map[string]bool{}}
}

func (b *Board) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.to != nil {
		_, _ = b.to.Write(p) // a lost notice must not stop a run
	}
	return len(p), nil
}

// Say gives a notice.
func (b *Board) Say(kind Kind, line string) {
	if listener, ok := b.to.(Listener); ok {
		listener.Hear(kind, Harmless(line))
	} else if filter, ok := b.to.(Filter); !ok || filter.Wants(kind) {
		fmt.Fprintln(b, Harmless(line))
	}
}

// WaitingUnless says, once, what has not started within Patience, unless started is called before.
func (b *Board) WaitingUnless(what string) (started func() bool) {
	return time.AfterFunc(Patience, func() { b.Once(Progress, "Still waiting for "+what+"; Ctrl-C or --timeout ends the wait") }).Stop
}

// Working says, once, who has spent over Patience on one piece of work. Nobody can tell a slow model from one that never ends.
func (b *Board) Working(who string) {
	b.Once(Progress, fmt.Sprintf("The run goes on, but %s has spent over %v on one step; "+
		"that is normal for a slow model, and otherwise Ctrl-C or --timeout ends it", who, Patience))
}

// WorkingUnless calls Working after Patience, unless done is called before.
func (b *Board) WorkingUnless(who string) (done func() bool) {
	return time.AfterFunc(Patience, func() { b.Working(who) }).Stop
}

// Once gives a notice, unless the board has given it before.
func (b *Board) Once(kind Kind, line string) {
	b.mu.Lock()
	repeated := b.said[line]
	b.said[line] = true
	b.mu.Unlock()
	if !repeated {
		b.Say(kind, line)
	}
}
