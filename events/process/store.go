package process

import (
	"slices"
	"sort"
)

// Store is a buffer of items between processes. They come out by priority, the
// lowest number first, and otherwise in the order in which they went in.
type Store[T any] struct {
	run      *run
	capacity int
	items    []item[T] // in order, from head on
	head     int
	putters  line[item[T]]
	getters  line[order[T]]
}

type item[T any] struct {
	value    T
	priority int
}

// order is what a process waits to get, and then what it has got.
type order[T any] struct {
	match func(T) bool
	value T
}

// NewStore returns an empty store with room for so many items; use math.MaxInt for no limit.
// With room for 0, each item passes straight from a Put to a Get.
func NewStore[T any](me *Process, capacity int) *Store[T] {
	checkCapacity(capacity)
	return &Store[T]{run: me.run, capacity: capacity}
}

// Len is the number of items in the store.
func (s *Store[T]) Len() int { return len(s.items) - s.head }

// Put waits for room, and adds an item with priority 0.
func (s *Store[T]) Put(me *Process, x T) { s.PutWithin(me, x, 0, Forever) }

// Get waits for an item, and takes out the first.
func (s *Store[T]) Get(me *Process) T {
	x, _ := s.GetWithin(me, nil, Forever)
	return x
}

// PutWithin is [Store.Put] with a priority for the item. It is false if patience ends before there is room.
func (s *Store[T]) PutWithin(me *Process, x T, priority int, patience float64) bool {
	r := s.run
	if !r.admit(me) {
		unwind()
	}
	checkTime("patience", patience)
	put := s.accept(item[T]{x, priority})
	if !put {
		if r.tracer != nil {
			r.trace(me, "waits for room in a store")
		}
		_, put = s.putters.wait(me, item[T]{x, priority}, patience)
	}
	if r.tracer != nil {
		r.trace(me, "%s a store", either(put, "puts an item in", "gives up on"))
	}
	return put
}

// GetWithin is [Store.Get] for the first item that matches, or for any if match is nil. It is false if
// patience ends first. While it waits, match is asked once about each item that comes.
func (s *Store[T]) GetWithin(me *Process, match func(T) bool, patience float64) (T, bool) {
	r := s.run
	if !r.admit(me) {
		unwind()
	}
	checkTime("patience", patience)
	x, got := s.take(match)
	if !got {
		if r.tracer != nil {
			r.trace(me, "waits for an item of a store")
		}
		var filled order[T]
		filled, got = s.getters.wait(me, order[T]{match: match}, patience)
		x = filled.value
	}
	if r.tracer != nil {
		r.trace(me, "%s a store", either(got, "gets an item from", "gives up on"))
	}
	return x, got
}

// accept gives an item to the first who waits for its like, or else keeps it. It is false if there is no room.
func (s *Store[T]) accept(it item[T]) bool {
	if s.Len() >= s.capacity && s.capacity > 0 {
		return false
	}
	for w := s.getters.first; w != nil; w = w.next {
		if w.wish.match == nil || w.wish.match(it.value) {
			w.wish.value = it.value
			s.getters.serve(w)
			return true
		}
	}
	if s.capacity == 0 {
		return false
	}
	if len(s.items) == cap(s.items) && s.head > s.Len() {
		s.items, s.head = slices.Delete(s.items, 0, s.head), 0
	}
	if kept := s.items[s.head:]; len(kept) == 0 || kept[len(kept)-1].priority <= it.priority {
		s.items = append(s.items, it)
	} else {
		s.items = slices.Insert(s.items, s.head+sort.Search(len(kept), func(i int) bool { return kept[i].priority > it.priority }), it)
	}
	return true
}

// take removes the first item that matches, and lets in those that waited for room.
func (s *Store[T]) take(match func(T) bool) (x T, got bool) {
	for i := s.head; i < len(s.items); i++ {
		if x := s.items[i].value; match == nil || match(x) {
			if i > s.head {
				copy(s.items[s.head+1:], s.items[s.head:i])
			}
			s.items[s.head] = item[T]{}
			s.head++
			for s.putters.first != nil && s.accept(s.putters.first.wish) {
				s.putters.serve(s.putters.first)
			}
			return x, true
		}
	}
	for w := s.putters.first; w != nil && s.capacity == 0; w = w.next {
		if match == nil || match(w.wish.value) {
			s.putters.serve(w)
			return w.wish.value, true
		}
	}
	return x, false
}
