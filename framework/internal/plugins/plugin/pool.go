package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/tirage-sim/tirage/internal/notice"
)

// Pool keeps one process per plugin. It is safe for concurrent use.
type Pool struct {
	options Options
	life    context.Context
	end     context.CancelCauseFunc

	mu        sync.Mutex
	instances map[group]*instance
	sessions  uint64   // opened so far
	open      []uint64 // the numbers of those that are not closed, in order
	stopping  sync.WaitGroup
}

// group is the sessions that share a process: at first all those of a command.
// Nobody knows which is to blame for a crash, so each crash halves the group,
// until the culprit is alone.
type group struct {
	model, edition string // see Command.identity
	crashes        int
	part           uint64
}

// instance is a process that is starting, serving or has failed.
type instance struct {
	group   group
	life    context.Context
	end     context.CancelCauseFunc
	ready   chan struct{}
	process *process
	err     error

	// Guarded by the pool's lock.
	users   int
	shared  bool // a crash may be the fault of more than one session
	retired bool // it takes no more sessions, and ends with its last
}

// NewPool starts nothing yet.
func NewPool(options Options) *Pool {
	options.Output = cmp.Or(options.Output, notice.NewBoard(nil))
	p := &Pool{options: options, instances: map[group]*instance{}}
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

// Open starts the plugin unless it runs already. Its earlier editions end with their last sessions.
func (p *Pool) Open(ctx context.Context, c Command) (*Session, error) {
	if c.Adjoint != nil { // its declaration is for this session only
		return p.openAlone(ctx, c)
	}
	var g group
	g.model, g.edition = c.identity()
	g.model += fmt.Sprint(c.Rows) // each size has its own declaration
	p.mu.Lock()
	for other, in := range p.instances {
		if other.model == g.model && other.edition != g.edition {
			p.retire(in)
		}
	}
	s := p.newSession(p.join(g, c), c)
	p.mu.Unlock()
	return s.start(ctx)
}

// openAlone starts a process that no other session shares.
func (p *Pool) openAlone(ctx context.Context, c Command) (*Session, error) {
	p.mu.Lock()
	in := p.launch(group{}, c)
	in.users, in.retired = 1, true
	s := p.newSession(in, c)
	p.mu.Unlock()
	return s.start(ctx)
}

// newSession needs the lock.
func (p *Pool) newSession(in *instance, c Command) *Session {
	s := &Session{Notices: p.options.Output, pool: p, command: c, number: p.sessions, instance: in}
	p.open = append(p.open, s.number)
	p.sessions++
	return s
}

func (s *Session) start(ctx context.Context) (*Session, error) {
	process, err := s.instance.wait(ctx)
	if err != nil {
		s.Close()
		return nil, err
	}
	s.Declaration, s.Parameters = process.declaration, process.declaration.Params()
	return s, nil
}

// join needs the lock.
func (p *Pool) join(g group, c Command) *instance {
	in := p.instances[g]
	if in == nil || in.failed() {
		in = p.launch(g, c)
		p.instances[g] = in
	}
	in.users++
	in.shared = in.shared || in.users > 1
	return in
}

// leave needs the lock. A plugin's first process is kept for later sessions.
func (p *Pool) leave(in *instance) {
	in.users--
	if in.users == 0 && (in.retired || in.group.crashes > 0 || in.failed()) {
		p.retire(in)
	}
}

// retire needs the lock.
func (p *Pool) retire(in *instance) {
	in.retired = true
	if p.instances[in.group] == in {
		delete(p.instances, in.group)
	}
	if in.users == 0 {
		in.end(nil)
	}
}

func (p *Pool) launch(g group, c Command) *instance {
	in := &instance{group: g, ready: make(chan struct{})}
	in.life, in.end = context.WithCancelCause(p.life)
	in.err = context.Cause(p.life)
	if in.err != nil {
		close(in.ready)
		return in
	}
	p.stopping.Go(func() {
		in.process, in.err = start(in.life, c, p.options)
		close(in.ready)
		if in.err != nil {
			return
		}
		select {
		case <-in.life.Done():
		case <-in.process.child.Done():
			in.end(errCrashed)
		}
		in.process.stop()
	})
	return in
}

func (in *instance) failed() bool {
	select {
	case <-in.ready:
		return in.err != nil || in.life.Err() != nil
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
