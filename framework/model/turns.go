package model

import (
	"cmp"
	"errors"
	"strings"
)

// Tasks run side by side. They take turns only where the Prepare of one spoils the plan of another.

// walk does a task.
func (s *server) walk(c *configuration, w *walker) error {
	st := &s.state
	if !st.listed || st.opaque.Load() && st.isWatched() {
		if err := s.audit(c.run, w.task); err != nil {
			return err
		}
	}
	if st.mayWrite {
		return s.walkWarily(c, w)
	}
	return s.use(c, false, func(r *ready) error { return w.run(r, int(w.Count)) })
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
		if c.ready.renewals == 2 {
			c.run.say("its Prepare changes %s, which all configurations share, so they take turns on one core; "+
				"keep what it works out in unexported fields of Params", cmp.Or(strings.Join(st.changedByPrepare(), ", "), "memory"))
		}
	}
	if c.ready.replicate == nil {
		return nil, errors.New("the model has no Go version")
	}
	return c.ready, nil
}
