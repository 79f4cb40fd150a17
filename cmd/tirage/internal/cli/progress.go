package cli

import (
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progress is standard error with, on a terminal, a bar below what is written.
type progress struct {
	file     *os.File
	terminal bool
	start    time.Time

	mu    sync.Mutex
	bar   *progressbar.ProgressBar
	first float64 // done when the bar began, so that a resumed run's time left is right
}

func newProgress(file *os.File) *progress {
	return &progress{file: file, terminal: term.IsTerminal(int(file.Fd())), start: time.Now()}
}

func (p *progress) Write(text []byte) (int, error) {
	p.clear()
	return p.file.Write(text)
}

// The bar's own errors are those of a terminal that has gone, and are ignored.
func (p *progress) clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) show(done, total float64) {
	const steps = 1 << 20
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.terminal || time.Since(p.start) < 500*time.Millisecond || total <= p.first {
		return
	}
	if p.bar == nil {
		p.first = done
		p.bar = progressbar.NewOptions(steps,
			progressbar.OptionSetWriter(p.file), progressbar.OptionSetDescription("simulating"), progressbar.OptionSetWidth(30),
			progressbar.OptionSetPredictTime(true), progressbar.OptionUseANSICodes(true), progressbar.OptionSetRenderBlankState(true))
	}
	if done < total {
		_ = p.bar.Set(int(steps * (done - p.first) / (total - p.first)))
	}
}
