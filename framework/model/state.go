package model

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tirage-sim/tirage/rngapi"
)

// state is what the configurations of a process share: the variables of the model's
// packages, and all that these refer to. Most models change none of it, and pay nothing here.
type state struct {
	// Replications hold it to read. Whatever may change the state holds it alone.
	sync.RWMutex

	// What the translator has found; see Translated. Nothing is known of a model that is written by hand.
	listed                              bool
	ofPrepare, ofReplicate, ofEstimates variables
	mayWrite                            bool
	places                              map[string]string
	suspect                             string

	epoch    atomic.Uint64 // counts the calls of Prepare
	unsteady atomic.Bool   // Prepare changes the state, so a plan may be spoiled by a later one
	opaque   atomic.Bool   // some fingerprint has been
	locks    atomic.Bool   // what some replications read has had them

	cached atomic.Pointer[string] // names something that replications change under a lock

	// Nanoseconds spent on replications, and on looking for their changes.
	worked, looked atomic.Int64

	mu        sync.Mutex
	start     *fingerprint // of ofPrepare, before its first call
	estimated *fingerprint // of ofEstimates, after its first call
	watched   int          // bytes
	small     variables    // among ofPrepare
	behind    bool         // the others have not been read since the last call
	changed   []string     // by Prepare
	read      *fingerprint // of ofReplicate
	readWhen  uint64       // the epoch
}

// ready is a configuration that can be run.
type ready struct {
	replicate func(s []*rngapi.Stream, out []float64)
	recorded  func(s []*rngapi.Stream, out []float64, r *recorder)
	epoch     atomic.Uint64 // when it was last known to be sound
	renewals  int           // how often it had been spoiled before

	// Of a translated model, where they are needed.
	fields      variables
	own, shared *fingerprint // of the fields, and of ofReplicate
}

func (st *state) isWatched() bool { return len(st.ofPrepare) > 0 || st.mayWrite }

func (st *state) take(all variables) *fingerprint {
	f := all.fingerprint()
	if f.opaque {
		st.opaque.Store(true)
	}
	return &f
}

// Every call of Prepare is watched until this many bytes have been read. From then on that holds
// only for small variables, and the others are read once for each request.
const (
	mostWatched   = 1 << 20
	smallVariable = 1 << 10
)

// watch notes whether a call of Prepare changes a variable. It needs the lock, if there are any.
func (st *state) watch(prepare func() (Plan, error)) (Plan, error) {
	if len(st.ofPrepare) == 0 || st.changedByPrepare() != nil {
		return prepare()
	}
	if st.start == nil {
		st.start, st.small = st.take(st.ofPrepare), maps.Clone(st.ofPrepare)
		maps.DeleteFunc(st.small, func(name string, _ reflect.Value) bool { return st.start.marks[name].bytes > smallVariable })
	}
	st.behind = st.watched > mostWatched
	if st.behind {
		defer st.compare(st.small)
	} else {
		defer st.compare(st.ofPrepare)
	}
	return prepare()
}

// catchUp reads what watch has passed over.
func (st *state) catchUp() error {
	if len(st.ofPrepare) == 0 {
		return nil
	}
	st.Lock()
	defer st.Unlock()
	if !st.behind {
		return nil
	}
	st.behind = false
	st.compare(st.ofPrepare)
	return st.checkEstimates()
}

func (st *state) compare(some variables) {
	now := st.take(some)
	st.mu.Lock()
	defer st.mu.Unlock()
	st.watched += now.bytes
	if changed := now.changedSince(*st.start); changed != nil {
		st.changed = changed
	}
	if st.changed != nil || now.opaque {
		st.unsteady.Store(true)
	}
}

// checkEstimates comes after a call of Prepare, and needs the lock. Estimates are computed once all
// configurations have been prepared, so what they read must be the same for all, or be a map that has room for all.
func (st *state) checkEstimates() error {
	if len(st.ofEstimates) == 0 || st.changedByPrepare() == nil {
		return nil
	}
	now := st.ofEstimates.fingerprint()
	if st.estimated == nil && st.epoch.Load() == 1 {
		st.estimated = &now
	}
	for _, name := range now.changedSince(*cmp.Or(st.estimated, st.start)) {
		if _, prepared := st.ofPrepare[name]; prepared && !now.marks[name].hasMap {
			return fmt.Errorf("its estimates read %s, which its Prepare sets anew for each configuration; work it out from the Params that they are given", name)
		}
	}
	return nil
}

func (st *state) changedByPrepare() []string {
	st.mu.Lock()
	defer st.mu.Unlock()
	return st.changed
}

// shared is the fingerprint of ofReplicate, which is taken again only if Prepare may have changed it.
func (st *state) shared() *fingerprint {
	st.mu.Lock()
	defer st.mu.Unlock()
	if epoch := st.epoch.Load(); st.read == nil || st.unsteady.Load() && st.readWhen != epoch {
		st.read, st.readWhen = st.take(st.ofReplicate), epoch
	}
	return st.read
}

// readied keeps what is needed to run a plan that has just been made.
func (st *state) readied(plan Plan) *ready {
	r := &ready{replicate: plan.Replicate, recorded: plan.recorded}
	r.epoch.Store(st.epoch.Load())
	if st.listed && (st.unsteady.Load() || st.mayWrite) {
		r.fields = fieldsOf(plan.params)
		r.own, r.shared = st.take(r.fields), st.shared()
		if r.own.locks || r.shared.locks {
			st.locks.Store(true)
		}
	}
	return r
}

// digest stands for all that the replications read, or is 0.
func (r *ready) digest() uint64 {
	if r.own == nil || r.own.opaque || r.shared.opaque {
		return 0
	}
	return r.own.digest() ^ r.shared.digest()<<1
}

// isSound reports whether no later call of Prepare has spoiled a plan. Unless the
// caller has the lock to itself, the answer is no where it is not safe to look.
func (st *state) isSound(r *ready, alone bool) bool {
	epoch := st.epoch.Load()
	switch {
	case r == nil:
		return false
	case !st.unsteady.Load() || r.epoch.Load() == epoch:
		return true
	case r.own == nil || !alone && st.mayWrite && st.locks.Load():
		return false
	case st.shared().changedSince(*r.shared) != nil || st.take(r.fields).changedSince(*r.own) != nil:
		return false
	}
	r.epoch.Store(epoch)
	return true
}

// written names something that has changed since a plan was made, or is empty.
func (st *state) written(r *ready) string {
	return cmp.Or(slices.Concat(st.take(r.fields).changedSince(*r.own), st.take(st.ofReplicate).changedSince(*r.shared))...)
}

// glance is written, beside other replications. Large data gets only a small share of the time.
func (st *state) glance(r *ready, worked time.Duration) string {
	if allowed := st.worked.Add(int64(worked))/64 + int64(20*time.Millisecond); st.locks.Load() || st.looked.Load() > allowed {
		return ""
	}
	start := time.Now()
	defer func() { st.looked.Add(int64(time.Since(start))) }()
	return st.written(r)
}
