package device

import (
	"cmp"
	"maps"
	"slices"

	"github.com/tirage-sim/tirage/internal/compute/clsource"
)

// keptPrograms is how many programs a worker keeps for users that may come back.
const keptPrograms = 16

// programs are those that a worker has.
type programs struct {
	held map[clsource.Program]*heldProgram
	uses int
}

type heldProgram struct {
	id, lastUse int
	user        *Clock // the last; may be nil
}

// use returns a program's number, and whether the worker lacks it.
func (p *programs) use(source clsource.Program, user *Clock) (id int, isNew bool) {
	p.uses++
	held, known := p.held[source]
	if !known {
		held = &heldProgram{id: p.uses}
		p.held[source] = held
	}
	held.lastUse, held.user = p.uses, user
	return held.id, !known
}

// dropIdle forgets the oldest programs whose users have stopped, and returns their numbers.
func (p *programs) dropIdle() (ids []int) {
	if len(p.held) <= keptPrograms {
		return nil
	}
	var idle []*heldProgram
	for _, held := range p.held {
		if held.user == nil || held.user.stopped.Load() {
			idle = append(idle, held)
		}
	}
	slices.SortFunc(idle, func(a, b *heldProgram) int { return cmp.Compare(b.lastUse, a.lastUse) })
	for _, held := range idle[min(keptPrograms, len(idle)):] {
		ids = append(ids, held.id)
	}
	if ids != nil {
		maps.DeleteFunc(p.held, func(_ clsource.Program, held *heldProgram) bool { return slices.Contains(ids, held.id) })
	}
	return ids
}
