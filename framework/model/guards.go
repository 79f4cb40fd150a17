package model

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/tirage-sim/tirage/internal/input/fault"
)

// walkWarily does a task of a model that may change what its replications share. The first
// replications of a run are tried alone, since a map that two of them write would end the process.
func (s *server) walkWarily(c *configuration, w *walker) error {
	st, run := &s.state, c.run
	var err error
	run.begun.Do(func() {
		err = s.use(c, true, func(r *ready) error {
			err := w.run(r, 1+int(w.Count)/64)
			if err == nil {
				run.failedTrial = st.judge(run, r, w)
			}
			return err
		})
	})
	if err := cmp.Or(err, run.failedTrial); err != nil {
		return err
	}
	alone := st.suspect != "" && !st.locks.Load() // it may put back what it changes, which no fingerprint shows
	err = s.use(c, alone, func(r *ready) error {
		start := time.Now()
		err := w.run(r, int(w.Count))
		if name := st.glance(r, time.Since(start)); name != "" {
			return st.refusal(name)
		}
		return err
	})
	// A closer look stops all other tasks, so it is taken ever less often.
	if turn := run.tasks.Add(1); err != nil || !alone && !st.locks.Load() || turn&(turn-1) != 0 {
		return err
	}
	return s.use(c, true, func(r *ready) error { return st.judge(run, r, w) })
}

// judge refuses a model whose replications change what they share, unless it
// has locks and gives the same outputs again, as a cache does. It needs the lock.
func (st *state) judge(run *run, r *ready, w *walker) error {
	name, locks := st.written(r), st.locks.Load()
	if name != "" && !locks {
		return st.refusal(name)
	}
	blamed := cmp.Or(name, st.suspect)
	if blamed == "" && !st.opaque.Load() {
		return nil
	}
	switch differs := w.differs(w.again(r, w.done)); {
	case differs && blamed != "":
		return st.refusal(blamed)
	case differs:
		run.say("a replication gives other outputs when it is run again, so the results cannot be trusted; " +
			"Replicate must draw only from its streams, and change nothing that outlives it")
	case name != "":
		st.cached.Store(&name)
		run.say("%sit changes %s. The results are right only if no replication depends on what another has left there; "+
			"change a local copy, or do that work in Prepare", st.placeOf(name), name)
	case blamed != "" && !locks:
		run.say("%sit may change %s, so its replications run on one core; change a local copy", st.placeOf(blamed), blamed)
	}
	return nil
}

func (st *state) refusal(name string) error {
	return fault.Inputf("%sit changes Params, Streams or a variable of a package, which all replications share "+
		"while they run side by side; change a local copy of %s", st.placeOf(name), name)
}

func (st *state) placeOf(name string) string {
	if place := st.places[name]; place != "" {
		return place + ": "
	}
	return ""
}

// audit looks for a Prepare that spoils other plans in a way that no fingerprint shows, each time that the
// number of plans has doubled. It tries whether some of them give other outputs once Prepare has run again.
func (s *server) audit(run *run, t task) error {
	st := &s.state
	run.audit.Lock()
	defer run.audit.Unlock()
	sample := s.sample(run)
	if sample == nil || run.failedAudit != nil {
		return run.failedAudit
	}
	if st.listed {
		st.Lock()
		defer st.Unlock()
	}
	count := 1 + min(int(t.Count)/32, 15)
	plans := make([]*ready, len(sample))
	for i, c := range sample {
		plans[i], _ = s.ready(c, st.listed) // a refusal is for the configuration's own task to tell
	}
	for i, r := range plans {
		if !st.isSound(r, st.listed) {
			continue
		}
		before := t.again(r, count)
		if _, err := s.lastingPlan(sample[i]); err != nil {
			continue
		}
		if after := t.again(r, count); before.differs(after) && !after.differs(t.again(r, count)) {
			run.failedAudit = fault.Inputf("its Prepare changes what the replications of other configurations read; " +
				"keep what it works out with the configuration, and nothing in a package's variables or in a buffer that it uses again")
			break
		}
	}
	return run.failedAudit
}

// sample picks a few of a run's configurations, if an audit is due. Those of other runs count towards that.
func (s *server) sample(run *run) (sample []*configuration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.configs) < max(2, 2*run.audited) {
		return nil
	}
	run.audited = len(s.configs)
	own := slices.DeleteFunc(slices.Collect(maps.Values(s.configs)), func(c *configuration) bool { return c.run != run })
	slices.SortFunc(own, func(a, b *configuration) int { return a.place - b.place })
	count := min(8, len(own))
	for i := range count {
		sample = append(sample, own[i*len(own)/count])
	}
	return sample
}
