package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/notice"
)

const eraseLine = "\r\x1b[K"

// console is where a simulation reports, and what gives it a host: the terminal, or a server's session.
type console interface {
	io.Writer
	show(done, total float64)
	clear()
	host(*hostFlags) (_ *framework.Host, release func(), err error)
}

func consoleOf(cmd *cobra.Command) console {
	if c, ok := cmd.ErrOrStderr().(console); ok {
		return c
	}
	return newProgress(os.Stderr)
}

func (p *progress) host(flags *hostFlags) (*framework.Host, func(), error) {
	h, err := flags.open(p)
	return h, h.Close, err
}

// progress is standard error with, on a terminal, a line below what is written that
// says what is going on. Errors in drawing it are those of a terminal that has gone, and are ignored.
type progress struct {
	file     *os.File
	terminal bool
	start    time.Time
	ticking  sync.Once

	mu         sync.Mutex
	activities []notice.Activity
	drawn      bool
	midLine    bool // what was written last has not ended its line

	// The pace is taken from the first work seen, so that builds and a resumed run's earlier work do not count.
	first float64
	since time.Time
	left  time.Duration
}

func newProgress(file *os.File) *progress {
	return &progress{file: file, terminal: term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb", start: time.Now()}
}

func (p *progress) Write(text []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.erase()
	if len(text) > 0 {
		p.midLine = !bytes.HasSuffix(text, []byte("\n"))
	}
	return p.file.Write(text)
}

// Watching implements notice.Watcher.
func (p *progress) Watching() bool { return p.terminal }

// Show implements notice.Watcher. The line has a clock of its own, which runs while a plugin keeps the caller waiting.
func (p *progress) Show(activities []notice.Activity) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.activities = activities
	if activities == nil {
		p.erase()
		return
	}
	p.ticking.Do(func() {
		go func() {
			for range time.Tick(250 * time.Millisecond) {
				p.draw()
			}
		}()
	})
}

func (p *progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.activities != nil && !p.midLine {
		width, _, _ := term.GetSize(int(p.file.Fd()))
		fmt.Fprint(p.file, eraseLine, render.Progress(p.activities, time.Since(p.start), p.left, cmp.Or(max(width, 0), 80)-1))
		p.drawn = true
	}
}

func (p *progress) erase() {
	if p.drawn {
		fmt.Fprint(p.file, eraseLine)
		p.drawn = false
	}
}

func (p *progress) clear() { p.Show(nil) }

// show has the form of framework.RunOptions.Progress, and works out the time left.
func (p *progress) show(done, total float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.first == 0 || done < p.first {
		p.first, p.since, p.left = done, time.Now(), 0
	} else if spent := time.Since(p.since); done > p.first && spent > time.Second {
		p.left = time.Duration(min(float64(spent)*(total-done)/(done-p.first), 1<<62))
	}
}
