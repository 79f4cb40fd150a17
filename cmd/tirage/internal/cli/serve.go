package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/render"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
)

func serveCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "serve",
		Short: "Take commands as JSON lines, and keep the device and the plugins between them",
		Long: "Take commands as JSON lines on standard input, and answer on standard output. " +
			"The Python package speaks this protocol, and docs/python.md describes it.",
		Example: `  echo '{"args": ["list"]}' | tirage serve`,
		Args:    arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if serving(cmd) {
				return fault.Inputf("this is a server already")
			}
			// Short runs leave much garbage on a small heap. These pages are never touched, and make collections rare.
			ballast := make([]byte, 32<<20)
			defer runtime.KeepAlive(ballast)
			s := &session{out: json.NewEncoder(os.Stdout)}
			defer s.closeHost()
			return s.serve(cmd.Context(), os.Stdin)
		},
	}
}

// serving reports whether a command is a server's request.
func serving(cmd *cobra.Command) bool {
	_, is := cmd.ErrOrStderr().(*session)
	return is
}

// request is a command line, without the word tirage.
type request struct {
	Args   []string `json:"args"`
	Folder string   `json:"folder"` // to run it in; by default that of the last
}

// message is a line of an answer. The last has a status.
type message struct {
	Begun    bool   `json:"begun,omitempty"`
	Notice   string `json:"notice,omitempty"`
	Progress string `json:"progress,omitempty"`
	Print    string `json:"print,omitempty"`

	Status string  `json:"status,omitempty"` // ok, bad input or failed
	Output *string `json:"output,omitempty"`
	Error  string  `json:"error,omitempty"`
}

// session is the console of the commands that a server runs, one at a time.
type session struct {
	mu     sync.Mutex
	out    *json.Encoder
	errors []string  // of the command under way
	pace   *progress // which only works out the time left

	kept    *framework.Host
	keptFor string
}

// serve answers until its input ends. That interrupts a simulation, so that none outlives a client that has died.
func (s *session) serve(ctx context.Context, input io.Reader) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	lines := make(chan []byte, 1024) // room, so that the end is seen while a command runs
	go func() {
		defer close(lines)
		defer cancel(interrupted(syscall.SIGHUP))
		for r := bufio.NewReader(input); ; {
			line, err := r.ReadBytes('\n')
			if len(bytes.TrimSpace(line)) > 0 {
				lines <- line
			}
			if err != nil {
				return
			}
		}
	}()
	for {
		select {
		case line, more := <-lines:
			if !more {
				return nil
			}
			s.send(message{Begun: true})
			s.send(s.answer(ctx, line))
		case <-ctx.Done():
			if context.Cause(ctx) != interrupted(syscall.SIGHUP) {
				return context.Cause(ctx)
			} else if len(lines) == 0 {
				return nil
			}
		}
	}
}

func (s *session) answer(ctx context.Context, line []byte) message {
	s.mu.Lock()
	s.errors, s.pace = nil, &progress{start: time.Now()}
	s.mu.Unlock()
	var output strings.Builder
	err := s.execute(ctx, line, &output)
	if !errors.As(err, new(reported)) {
		printUnless(s, err, nil)
	}
	m := message{Status: "ok", Output: new(output.String()), Error: strings.Join(s.errors, "\n")}
	if status := exitStatus(err); status == 2 {
		m.Status = "bad input"
	} else if status != 0 {
		m.Status = "failed"
	}
	return m
}

func (s *session) execute(ctx context.Context, line []byte, output io.Writer) error {
	var r request
	if err := json.Unmarshal(bytes.TrimPrefix(line, []byte("\ufeff")), &r); err != nil || len(r.Args) == 0 {
		return fault.Inputf(`that is no request; write a line like {"args": ["run", "inventory", "--json"]}`)
	}
	if r.Folder != "" {
		if err := os.Chdir(r.Folder); err != nil {
			return fault.Input(err)
		}
	}
	root := commandsUpTo(r.Args[0])
	root.SetArgs(r.Args)
	root.SetOut(output)
	root.SetErr(s)
	return root.ExecuteContext(ctx)
}

func (s *session) send(m message) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = s.out.Encode(m) // a client that has gone ends the input too
}

// Write takes what a command itself has to say.
func (s *session) Write(text []byte) (int, error) {
	if line := strings.TrimSpace(string(text)); line != "" {
		s.send(message{Notice: line})
	}
	return len(text), nil
}

func (s *session) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.errors = append(s.errors, render.Plain(err.Error()))
}

func (s *session) show(done, total float64) { s.pace.show(done, total) }
func (s *session) clear()                   {}

// host is the same as last time, unless the options, the folder or a registry have changed.
func (s *session) host(flags *hostFlags) (_ *framework.Host, release func(), err error) {
	folder, _ := os.Getwd() // without one, the registry says what is wrong
	user, _ := os.UserConfigDir()
	key := fmt.Sprint(flags.Options, folder)
	for _, path := range []string{cmp.Or(flags.Registry, "models.toml"), filepath.Join(user, "tirage", "models.toml")} {
		if info, err := os.Stat(path); err == nil {
			key += fmt.Sprint(path, info.Size(), info.ModTime())
		}
	}
	if s.kept == nil || key != s.keptFor {
		s.closeHost()
		s.kept, err = flags.openWith(hostVoice{s})
		s.keptFor = key
	}
	return s.kept, func() {}, err
}

func (s *session) closeHost() {
	if s.kept != nil {
		s.kept.Close()
	}
}

// hostVoice takes the host's notices, what its models print, and what it is doing.
type hostVoice struct{ s *session }

func (v hostVoice) Write(text []byte) (int, error) {
	v.s.send(message{Print: string(text)})
	return len(text), nil
}

func (v hostVoice) Hear(kind notice.Kind, line string) {
	if kind == notice.Progress {
		v.s.send(message{Progress: line})
	} else {
		v.s.send(message{Notice: line})
	}
}

func (hostVoice) Watching() bool { return true }

func (v hostVoice) Show(activities []notice.Activity) {
	p := v.s.pace
	p.mu.Lock()
	defer p.mu.Unlock()
	if spent := time.Since(p.start); activities != nil && spent > time.Second {
		v.s.send(message{Progress: render.Progress(activities, spent, p.left, 79)})
	}
}
