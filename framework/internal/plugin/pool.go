package plugin

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/tirage-sim/tirage/framework/internal/wire"
)

// Pool keeps one process per plugin. It is safe for concurrent use.
type Pool struct {
	options Options
	life    context.Context
	end     context.CancelCauseFunc

	mu       sync.Mutex
	shared   map[string]*instance
	stopping sync.WaitGroup
}

// instance is a process that is starting, serving or has failed.
type instance struct {
	ready    chan struct{}
	process  *process
	err      error
	sessions atomic.Int32 // that have ever used it
	end      context.CancelFunc
}

// NewPool starts nothing yet.
func NewPool(options Options) *Pool {
	p := &Pool{options: options, shared: map[string]*instance{}}
	p.life, p.end = context.WithCancelCause(context.Background())
	return p
}

// Close ends all processes and waits for them.
func (p *Pool) Close() {
	p.mu.Lock()
	p.end(errors.New("the host is closed"))
	p.mu.Unlock()
	p.stopping.Wait()
}

// launch needs the lock.
func (p *Pool) launch(c Command) *instance {
	life, end := context.WithCancel(p.life)
	in := &instance{ready: make(chan struct{}), end: end}
	if in.err = context.Cause(p.life); in.err != nil {
		close(in.ready)
		return in
	}
	p.stopping.Go(func() {
		in.process, in.err = start(life, c, p.options)
		close(in.ready)
		if in.err == nil {
			<-life.Done()
			in.process.stop()
		}
	})
	return in
}

func (in *instance) failed() bool {
	select {
	case <-in.ready:
		return in.err != nil || in.process.client.Exited()
	default:
		return false
	}
}

func (in *instance) wait(ctx context.Context) (*process, error) {
	select {
	case <-in.ready:
		return in.process, in.err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

// Session is one experiment's use of a plugin.
type Session struct {
	*wire.Declaration
	pool    *Pool
	command Command

	// Guarded by the pool's lock.
	instance *instance
	alone    bool
}

// Open starts the plugin unless it runs already.
func (p *Pool) Open(ctx context.Context, c Command) (*Session, error) {
	key := fmt.Sprintf("%q %q %q %q", c.Path, c.Args, c.Folder, c.SHA256)
	p.mu.Lock()
	in := p.shared[key]
	if in == nil || in.failed() {
		if in != nil {
			in.end()
		}
		in = p.launch(c)
		p.shared[key] = in
	}
	in.sessions.Add(1)
	p.mu.Unlock()
	process, err := in.wait(ctx)
	if err != nil {
		return nil, err
	}
	return &Session{Declaration: process.declaration, pool: p, command: c, instance: in}, nil
}

// Close ends the process that the session may have to itself.
func (s *Session) Close() {
	s.pool.mu.Lock()
	defer s.pool.mu.Unlock()
	if s.alone {
		s.instance.end()
	}
}

// call makes a request. When a shared process crashes, nobody knows which
// experiment is to blame, so each goes on in a process of its own.
func (s *Session) call(ctx context.Context, request func(wire.ModelClient) error) error {
	for {
		s.pool.mu.Lock()
		in := s.instance
		s.pool.mu.Unlock()
		p, err := in.wait(ctx)
		if err != nil {
			return err
		}
		if p.declaration.Version != s.Version {
			return errors.New("its plugin crashed, and has changed since it was first started")
		}
		if err = request(p); err == nil {
			return nil
		}
		if cause := errors.Join(context.Cause(ctx), context.Cause(s.pool.life)); cause != nil {
			return cause
		}
		if err = p.explain(err); !errors.Is(err, errCrashed) || in.sessions.Load() < 2 {
			return err
		}
		s.pool.mu.Lock()
		if !s.alone {
			s.instance, s.alone = s.pool.launch(s.command), true
		}
		s.pool.mu.Unlock()
	}
}
