package model

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// Tasks run side by side unless the model changes the state that they share. Then
// they take turns where that gives the right numbers, and fail where nothing would.

// walk does a task.
func (s *server) walk(c *configuration, w *walker) error {
	st := &s.state
	unseen := !st.listed || st.opaque.Load() && (st.mayWrite || len(st.ofPrepare) > 0)
	if unseen {
		if err := s.audit(c.run, w.task); err != nil {
			return err
		}
	}
	turn := c.run.tasks.Add(1)
	var err error
	if st.mayWrite {
		err = s.walkWarily(c, w, turn&(turn-1) == 0)
	} else {
		err = s.use(c, false, func(r *ready) error { return w.run(r.replicate, int(w.Count)) })
	}
	if err != nil || !unseen || turn != 1 || w.done < 64 {
		return err
	}
	return s.use(c, false, func(r *ready) error {
		if w.differs(w.again(r, 1)) {
			c.run.say("a replication gives other outputs when it is run again, so the results cannot be trusted; " +
				"Replicate must draw only from its streams, and change nothing that outlives it")
		}
		return nil
	})
}

// use calls a function with a sound plan, beside other tasks if it may.
func (s *server) use(c *configuration, alone bool, f func(*ready) error) error {
	if !alone {
		if done, err := s.useBeside(c, f); done {
			return err
		}
	}
	s.state.Lock()
	defer s.state.Unlock()
	r, err := s.ready(c, true)
	if err != nil {
		return err
	}
	return f(r)
}

func (s *server) useBeside(c *configuration, f func(*ready) error) (done bool, err error) {
	s.state.RLock()
	defer s.state.RUnlock()
	r, err := s.ready(c, false)
	if r == nil {
		return err != nil, err
	}
	return true, f(r)
}

// ready prepares a configuration if need be. It gives nil if the caller must have the lock to itself for that.
func (s *server) ready(c *configuration, alone bool) (*ready, error) {
	st := &s.state
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.refusal != nil {
		return nil, c.refusal
	}
	if !st.isSound(c.ready, alone) {
		if !alone && (st.unsteady.Load() || st.mayWrite && st.locks.Load()) {
			return nil, nil
		}
		plan, err := s.lastingPlan(c)
		if err != nil {
			return nil, err
		}
		old := c.ready
		c.ready = st.readied(plan)
		if old != nil {
			c.ready.renewals = old.renewals + 1
		}
		if c.ready.renewals == 2 && !st.blind.Load() {
			c.run.say("its Prepare changes %s, which all configurations share, so they take turns on one core; "+
				"keep what it works out in unexported fields of Params", cmp.Or(strings.Join(st.changedByPrepare(), ", "), "memory"))
		}
	}
	if c.ready.replicate == nil {
		return nil, errors.New("the model has no Go version")
	}
	return c.ready, nil
}

// walkWarily does a task of a model that may change what its replications share.
// The first replications of a run, and now and then a whole task, are tried alone.
func (s *server) walkWarily(c *configuration, w *walker, thorough bool) (err error) {
	st, count := &s.state, int(w.Count)
	alone := func(count int, judged bool) error {
		return s.use(c, true, func(r *ready) error {
			if err := w.run(r.replicate, count); err != nil || !judged {
				return err
			}
			return s.judge(c.run, r, w, nil)
		})
	}
	c.run.begun.Do(func() { err = alone(1+count/64, true) })
	if err != nil {
		return err
	} else if c.run.single.Load() {
		return alone(count, thorough)
	}
	var names []string
	err = s.use(c, false, func(r *ready) error {
		start := time.Now()
		defer func() { names = st.glance(r, time.Since(start)) }()
		return w.run(r.replicate, count)
	})
	if names == nil && !c.run.single.Load() && !(thorough && st.locks.Load()) {
		return err
	}
	return cmp.Or(s.use(c, true, func(r *ready) error { return s.judge(c.run, r, w, names) }), err)
}

// judge repeats a walker's replications if they, or others, have changed the state. A change
// that leaves their outputs as they were may be of a cache or of scratch space. It needs the lock.
func (s *server) judge(run *run, r *ready, w *walker, names []string) error {
	st := &s.state
	more, _, _ := st.written(r)
	name := cmp.Or(append(slices.Concat(names, more), run.written)...)
	if name == "" && !st.locks.Load() {
		name = st.suspect
	}
	if name == "" {
		return nil
	}
	place := st.places[name]
	if place != "" {
		place += ": "
	}
	if w.differs(w.again(r, w.done)) {
		return fault.Inputf("%sit changes Params, Streams or a variable of a package, which all replications share "+
			"while they run side by side; change a local copy of %s", place, name)
	}
	change := place + "it changes " + name
	_, own, shared := st.written(r)
	st.accept(r, own, shared)
	if !st.locks.Load() {
		run.written = name
		run.single.Store(true)
		change += ", so its replications run on one core"
	}
	run.say("%s. The results are right only if no replication depends on what another has left there; "+
		"change a local copy, or do that work in Prepare", change)
	return nil
}

// audit looks for a Prepare that spoils other plans in a way that no fingerprint shows, each time that the
// number of plans has doubled. It tries whether some of them give other outputs once Prepare has run again.
func (s *server) audit(run *run, t task) error {
	st := &s.state
	run.audit.Lock()
	defer run.audit.Unlock()
	sample, all, own := s.sample(run)
	if sample == nil || st.blind.Load() {
		return nil
	}
	if st.listed {
		st.Lock()
		defer st.Unlock()
	}
	late := run.audited > 0 || own < all && run.tasks.Load() > 0
	run.audited = all
	count := 1 + min(int(t.Count)/32, 15)
	plans := make([]*ready, len(sample))
	for i, c := range sample {
		plans[i], _ = s.ready(c, st.listed) // a refusal is for the configuration's own task to tell
	}
	for i, c := range sample {
		r := plans[i]
		if r == nil || !st.isSound(r, st.listed) {
			continue
		}
		before := t.again(r, count)
		if _, err := s.lastingPlan(c); err != nil {
			continue
		}
		if after := t.again(r, count); !before.differs(after) || after.differs(t.again(r, count)) {
			continue
		}
		const mend = "keep what it works out with the configuration, and nothing in a package's variables or in a buffer that it uses again"
		st.blind.Store(true)
		st.unsteady.Store(true)
		if late {
			return fault.Inputf("its Prepare changes what the replications of other configurations read; " + mend)
		}
		run.say("its Prepare changes what all configurations share, so they take turns on one core; " + mend)
		break
	}
	return nil
}

// sample picks a run's configurations for an audit, if one is due. It also counts those of all runs, and of this one.
func (s *server) sample(run *run) (sample []*configuration, all, own int) {
	const most = 8
	s.mu.Lock()
	defer s.mu.Unlock()
	all = len(s.configs)
	if all < max(2, 2*run.audited) {
		return nil, all, 0
	}
	var configs []*configuration
	for key, c := range s.configs {
		if key.run == run {
			configs = append(configs, c)
		}
	}
	slices.SortFunc(configs, func(a, b *configuration) int { return a.place - b.place })
	for i := range min(most, len(configs)) {
		sample = append(sample, configs[i*len(configs)/min(most, len(configs))])
	}
	return sample, all, len(configs)
}
