package model

import (
	"fmt"
	"maps"
	"runtime/metrics"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/doubles"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

// run is one experiment of the host's. What was prepared for it serves no other.
type run struct {
	number uint64 // 0 from a host that does not tell its runs apart

	// See server.walkWarily.
	begun       sync.Once
	failedTrial error
	tasks       atomic.Int64 // so far

	audit       sync.Mutex
	audited     int // how many configurations there were at the last audit
	failedAudit error

	mu      sync.Mutex
	notices []string
}

func (r *run) say(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.notices = append(r.notices, fmt.Sprintf(format, args...))
}

func (r *run) takeNotices() (notices []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	notices, r.notices = r.notices, nil
	return notices
}

// order is what the configurations of a request have in common.
type order struct {
	run     *run
	setup   rngapi.State
	given   arrays
	digests string // of those
}

// orderOf also forgets the runs that have ended. The order is not known if it leaves out arrays that the server lacks.
func (s *server) orderOf(r *wire.Run, setup *wire.State, sent []*wire.Array) (o order, known bool, err error) {
	if o.setup, err = setup.Parse(); err != nil {
		return o, false, err
	}
	o.given, known = s.arraysOf(sent)
	for _, a := range sent {
		o.digests += fmt.Sprintln(a.Parameter, a.Digest)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for number, ended := range s.runs {
		if number < r.GetOldest() {
			delete(s.runs, number)
			maps.DeleteFunc(s.configs, func(key configKey, _ *configuration) bool { return key.run == ended })
		}
	}
	if s.runs[r.GetNumber()] == nil {
		s.runs[r.GetNumber()] = &run{number: r.GetNumber()}
	}
	o.run = s.runs[r.GetNumber()]
	return o, known, nil
}

// configuration is prepared once for all the requests of a run, as far as memory allows.
type configuration struct {
	order
	config *wire.Config
	place  int // among all that the server has met

	mu      sync.Mutex
	refusal error
	packed  *wire.Plan
	tables  []*wire.Table // that packed refers to
	ready   *ready
}

type configKey struct {
	run    *run
	setup  rngapi.State
	values string // with its arrays and elements
}

func (o order) key(config *wire.Config) configKey {
	values := append(doubles.Pack(config.GetValues()), o.digests...)
	for _, e := range config.GetElements() {
		values = fmt.Appendln(values, e.Parameter, e.Index, e.Value)
	}
	return configKey{o.run, o.setup, string(values)}
}

// The server keeps the first configurations of a long sweep, which the host runs first.
const (
	sideBySide = 512 // more than the host runs side by side for one experiment
	mostKept   = 4096
	mostBytes  = 256 << 20
)

// isFull needs the lock.
func (s *server) isFull() bool {
	if len(s.configs) < 16 || len(s.configs) >= mostKept {
		return len(s.configs) >= mostKept
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return live[0].Value.Uint64() > mostBytes
}

// offered returns a configuration that the host asks about, and keeps it if there is room.
func (s *server) offered(o order, config *wire.Config) *configuration {
	key := o.key(config)
	s.mu.Lock()
	defer s.mu.Unlock()
	c, known := s.configs[key]
	if known && o.run.number > 0 {
		return c
	}
	s.met++
	c = &configuration{order: o, config: config, place: s.met}
	if known || !s.isFull() {
		s.configs[key] = c
	}
	return c
}

// needed returns a configuration that is to be run, and makes room for it.
func (s *server) needed(o order, config *wire.Config) *configuration {
	key := o.key(config)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.configs[key] == nil {
		if len(s.configs) >= sideBySide && s.isFull() {
			clear(s.configs)
		}
		s.met++
		s.configs[key] = &configuration{order: o, config: config, place: s.met}
	}
	return s.configs[key]
}

// plan calls the model's Prepare.
func (s *server) plan(c *configuration, lent arrays) (Plan, error) {
	s.state.epoch.Add(1)
	stream := c.setup.Stream()
	plan, err := s.prepare(c.config.GetValues(), lent.with(c.config.GetElements()), &stream)
	return plan, fault.Input(err)
}

// lend gives Prepare arrays that it may change. Large ones are copied only for the first of
// the calls that have the same pool, or after a change; a plan that has those is not to be run.
func (s *server) lend(given arrays, pool *arrays) (lent arrays, private bool) {
	switch {
	case s.state.listed: // a translated model makes its own copies
		return given, true
	case !slices.ContainsFunc(given, arrayValue.isLarge):
		return given.clone(), true
	case *pool == nil:
		*pool = given.clone()
	}
	for i, v := range given {
		if !(*pool)[i].equal(v) { // the model has changed it, by sorting it for example
			(*pool)[i] = v.clone()
		}
	}
	return *pool, false
}

// lastingPlan lets the plans of a sweep share large arrays. Prepare may change
// what it is given, so a trial on copies first shows which ones it leaves alone.
func (s *server) lastingPlan(c *configuration) (Plan, error) {
	lent, private := s.lend(c.given, new(arrays))
	plan, err := s.plan(c, lent)
	if err != nil || private {
		return plan, err
	}
	for i, v := range c.given {
		if lent[i].equal(v) {
			lent[i] = v
		} else {
			lent[i] = v.clone()
		}
	}
	return s.plan(c, lent)
}
