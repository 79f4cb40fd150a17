package process

import "math/bits"

// heap orders processes by a key, and those with equal keys by their turns. A process
// is in two at most, the calendar and the line of a resource, and knows its place in each.
//
// A few entries are simply kept sorted, which is quicker, and is a heap too. They slide
// along room, and their processes know only that they are there.
type heap struct {
	entries, room []entry
	heaped        bool  // it has had more than a few since it was last empty
	kind          uint8 // which of a process's places is here
}

const inLine, few = 1, 48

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
	at := len(h.entries)
	if at == 0 {
		h.heaped = false
	}
	if at == few && !h.heaped {
		h.heaped = true
		for i, e := range h.entries {
			h.put(i, e)
		}
	}
	if at == cap(h.entries) {
		if 4*at >= len(h.room) {
			h.room = make([]entry, 4*at+8)
		}
		h.entries = h.room[:copy(h.room, h.entries)]
	}
	all := h.entries[:at+1]
	h.entries = all
	if h.heaped {
		h.raise(at, e)
		return
	}
	for ; at > 0 && e.key < all[at-1].key; at-- { // it has the latest turn
		all[at] = all[at-1]
	}
	all[at], e.process.places[h.kind&1] = e, 1
}

func (h *heap) pop() *Process {
	p := h.entries[0].process
	if h.heaped {
		h.remove(p)
	} else {
		h.entries, p.places[h.kind&1] = h.entries[1:], 0
	}
	return p
}

// remove does nothing if the process is not there.
func (h *heap) remove(p *Process) {
	gap, end := int(p.places[h.kind&1])-1, len(h.entries)-1
	if gap < 0 {
		return
	}
	all := h.entries
	p.places[h.kind&1], h.entries = 0, all[:end]
	if !h.heaped {
		for e := all[end]; e.process != p; {
			end--
			e, all[end] = all[end], e
		}
	} else if gap < end {
		h.fill(gap, all[end])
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
