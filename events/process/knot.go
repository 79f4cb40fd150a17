package process

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/simulated/origin"
)

// A knot is processes that can never go on, since all that they wait for is held by each other or by processes that have ended.
type knot struct {
	count int
	chain []link // some of them, each held up by the next
}

type link struct {
	process, blocker *Process
	line             string // where it waits
	story            string
}

// findKnot is nil unless processes are stuck at the end of the run.
func (r *run) findKnot() *knot {
	stuck := r.stuckProcesses()
	if len(stuck) == 0 {
		return nil
	}
	var p *Process
	for other := range stuck {
		if p == nil || other.number < p.number {
			p = other
		}
	}
	k := &knot{count: len(stuck)}
	for len(k.chain) < 4 && stuck[p] && !slices.ContainsFunc(k.chain, func(l link) bool { return l.process == p }) {
		l := link{process: p, blocker: p.worker.awaited}
		if wanted := p.worker.wanted; wanted != nil {
			l.blocker = wanted.holders.holder
			l.story = fmt.Sprintf("a resource that process %d %s", l.blocker.number, either(l.blocker.Ended(), "did not release before it ended", "holds"))
		} else {
			l.story = fmt.Sprintf("the end of process %d", l.blocker.number)
		}
		k.chain, p = append(k.chain, l), l.blocker
	}
	return k
}

// stuckProcesses starts from all who wait without a limit, and frees each that one who is free could help.
func (r *run) stuckProcesses() map[*Process]bool {
	var stuck map[*Process]bool
	for _, w := range r.workers {
		// While events remain, the next shift may bring back the units that a resource has lost.
		short := w.wanted != nil && (w.wanted.holders == nil || w.wanted.capacity < w.wanted.largest && len(r.calendar.entries) > 0)
		if w.awaited != nil || w.wanted != nil && !short {
			if stuck == nil {
				stuck = map[*Process]bool{}
			}
			stuck[w.process] = true
		}
	}
	if stuck == nil {
		return nil
	}
	var free []*Process
	for _, w := range r.workers {
		if w.process != nil && !stuck[w.process] {
			free = append(free, w.process)
		}
	}
	release := func(p *Process) {
		if stuck[p] {
			delete(stuck, p)
			free = append(free, p)
		}
	}
	moving := map[*Resource]bool{}
	for i := 0; i < len(free); i++ {
		for u := free[i].held; u != nil; u = u.nextHeld {
			if !u.lost && !moving[u.resource] {
				moving[u.resource] = true
				for _, e := range u.resource.line.entries {
					release(e.process)
				}
			}
		}
		if ending := free[i].ending; ending != nil {
			for w := ending.waiting.first; w != nil; w = w.next {
				release(w.process)
			}
		}
	}
	return stuck
}

// locate notes the line of a process that is being unwound, if the message is to name it.
func (k *knot) locate(p *Process) {
	for i := 0; k != nil && i < len(k.chain); i++ {
		if k.chain[i].process == p {
			k.chain[i].line = origin.Line()
		}
	}
}

func (k *knot) failure(now float64) *origin.Panic {
	var stories []string
	for _, l := range k.chain {
		stories = append(stories, fmt.Sprintf("process %d waits at %s for %s", l.process.number, filepath.Base(l.line), l.story))
	}
	return &origin.Panic{Line: k.chain[0].line, Cause: fmt.Sprintf(
		"process: deadlock: the run ends at time %.6g with %d %s stuck: %s; take resources in one order and release each, or use TakeWithin",
		now, k.count, either(k.count == 1, "process", "processes"), strings.Join(stories, ", and "))}
}
