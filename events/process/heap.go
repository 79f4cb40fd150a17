package process

import "math/bits"

// heap orders processes by a key, and those with equal keys by their turns. A process
// is in two at most, the calendar and the line of a resource, and knows its place in each.
type heap struct {
	entries []entry
	kind    uint8 // which of a process's places is here
}

const inLine = 1

type entry struct {
	key, turn uint64
	process   *Process
}

// before is 1 or 0, and is found without a branch, which could not be predicted.
func (e *entry) before(other *entry) int {
	_, borrow := bits.Sub64(e.turn, other.turn, 0)
	_, borrow = bits.Sub64(e.key, other.key, borrow)
	return int(borrow)
}

func (h *heap) push(e entry) {
	h.entries = append(h.entries, e)
	h.raise(len(h.entries)-1, e)
}

func (h *heap) pop() *Process {
	p := h.entries[0].process
	h.remove(p)
	return p
}

// replaceFirst is pop and then push.
func (h *heap) replaceFirst(e entry) *Process {
	p := h.entries[0].process
	p.places[h.kind&1] = 0
	h.fill(0, e)
	return p
}

// remove does nothing if the process is not there.
func (h *heap) remove(p *Process) {
	gap, end := int(p.places[h.kind&1])-1, len(h.entries)-1
	if gap < 0 {
		return
	}
	last := h.entries[end]
	p.places[h.kind&1], h.entries = 0, h.entries[:end]
	if gap < end {
		h.fill(gap, last)
	}
}

// fill closes a gap with an entry. That most likely belongs near the bottom, so the gap goes all the way down first.
func (h *heap) fill(gap int, e entry) {
	all := h.entries
	for child := 2*gap + 1; child < len(all); child = 2*gap + 1 {
		child += all[min(child+1, len(all)-1)].before(&all[child])
		h.put(gap, all[child])
		gap = child
	}
	h.raise(gap, e)
}

// raise moves a gap up to where an entry belongs, and puts it there.
func (h *heap) raise(gap int, e entry) {
	for gap > 0 {
		parent := (gap - 1) >> 1
		if e.before(&h.entries[parent]) == 0 {
			break
		}
		h.put(gap, h.entries[parent])
		gap = parent
	}
	h.put(gap, e)
}

func (h *heap) put(at int, e entry) {
	h.entries[at] = e
	e.process.places[h.kind&1] = int32(at + 1)
}
