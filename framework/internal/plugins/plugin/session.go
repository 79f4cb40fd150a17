package plugin

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Session is one experiment's use of a plugin.
type Session struct {
	*wire.Declaration
	Parameters param.List // those of the declaration
	Notices    *notice.Board

	pool    *Pool
	command Command
	number  uint64

	// Guarded by the pool's lock.
	instance *instance
	closed   bool

	history history
}

// Close gives up the session's share of its process.
func (s *Session) Close() {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	if !s.closed {
		s.closed = true
		s.pool.open = slices.DeleteFunc(s.pool.open, func(number uint64) bool { return number == s.number })
		s.pool.leave(s.instance)
	}
}

// run tells the plugin whose request it has, and what it may forget.
func (s *Session) run() *wire.Run {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	oldest := s.number
	if len(s.pool.open) > 0 {
		oldest = min(oldest, s.pool.open[0])
	}
	return &wire.Run{Number: s.number + 1, Oldest: oldest + 1}
}

// retire keeps later sessions from a process whose state the model has changed. It reports whether others have shared it.
func (s *Session) retire() (shared bool) {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	s.pool.retire(s.instance)
	return s.instance.shared
}

// say passes on a line about the model.
func (s *Session) say(line string) {
	name := s.Name
	if s.command.Source != "" {
		name = filepath.Base(s.command.Source)
	}
	s.Notices.Once(notice.Model, "Model "+brief(name)+": "+brief(line))
}

// errStuck ends a process that goes on with a call that nobody waits for. It
// would otherwise take cores from the other experiments for good.
var errStuck = errors.New("its plugin was stopped, since a call did not return")

const stuckAfter = time.Second

// method is a call of the protocol, such as wire.ModelClient.Prepare.
type method[Request, Response any] func(wire.ModelClient, context.Context, *Request, ...grpc.CallOption) (*Response, error)

// call makes a request. Answers depend on their requests alone, so it is made
// again in a new process if another session may have cost it the old one.
func call[Request, Response any](ctx context.Context, s *Session, m method[Request, Response], request *Request) (*Response, error) {
	for {
		in, err := s.ready(ctx)
		if err != nil {
			return nil, err
		}
		var response *Response
		answered := make(chan error, 1)
		go func() {
			var err error
			if response, err = m(in.process, in.life, request); err != nil {
				err = in.process.explain(err)
			}
			answered <- err
		}()
		inTime := s.Notices.WorkingUnless("the plugin " + cmp.Or(brief(s.Name), in.process.name))
		select {
		case <-ctx.Done():
			inTime()
			s.abandon(in, answered)
			return nil, context.Cause(ctx)
		case err = <-answered:
			inTime()
		}
		if !errors.Is(err, errCrashed) {
			return response, err
		}
		in.end(errCrashed)
		if !s.moveFrom(in) {
			return nil, cmp.Or(context.Cause(s.pool.life), err)
		}
	}
}

// abandon leaves a call to end by itself, or else with its process.
func (s *Session) abandon(in *instance, answered <-chan error) {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	in.shared = true // the call may yet crash under a later session
	time.AfterFunc(stuckAfter, func() {
		if len(answered) == 0 {
			in.end(errStuck)
		}
	})
}

// ready waits until the session's process serves.
func (s *Session) ready(ctx context.Context) (*instance, error) {
	s.pool.mu.Lock()
	in := s.instance
	s.pool.mu.Unlock()
	p, err := in.wait(ctx)
	if err == nil && p.declaration != s.Declaration && !proto.Equal(p.declaration, s.Declaration) {
		err = errors.New("its plugin had to be started again, and has changed since the first time")
	}
	return in, cmp.Or(context.Cause(ctx), err)
}

// moveFrom finds another process in place of one that has ended, unless this session is to blame.
func (s *Session) moveFrom(in *instance) bool {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	g := in.group
	switch {
	case s.closed || s.pool.life.Err() != nil:
		return false
	case s.instance != in:
		return true // another of its calls has moved it
	case errors.Is(context.Cause(in.life), errStuck):
	case in.shared:
		g.part |= s.number & (1 << g.crashes)
		g.crashes++
	default:
		return false
	}
	s.instance = s.pool.join(g, s.command)
	s.pool.leave(in)
	return true
}

// Sized returns a session whose outputs fit the rows of some parameters. Unless that is this one, it closes this one.
func (s *Session) Sized(ctx context.Context, rows map[string]uint32) (*Session, error) {
	if len(rows) == 0 {
		return s, nil
	}
	defer s.Close()
	c := s.command
	c.Rows = rows
	sized, err := s.pool.Open(ctx, c)
	if err != nil {
		return s, err
	}
	sized.Notices = s.Notices
	return sized, nil
}

// Sizes are the rows that Sized was given.
func (s *Session) Sizes() map[string]uint32 { return s.command.Rows }
