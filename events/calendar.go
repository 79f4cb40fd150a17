package events

// Entry is the room for one event of a [Calendar].
type Entry[E any] struct {
	time  float64
	order int // in which it was scheduled
	event E
}

func (e *Entry[E]) before(other *Entry[E]) bool {
	return e.time < other.time || e.time == other.time && e.order < other.order
}

// Calendar gives back events in the order of their times. Those with equal times
// come in the order in which they were scheduled.
type Calendar[E any] struct {
	room             []Entry[E]
	count, scheduled int
	heaped           int // so many entries at the front form a binary heap; the others are in no order
}

// few events are found by a scan, which reads the same place in all of a kernel's lanes.
// A calendar that has grown past that keeps a heap until it is empty, or an event is cancelled.
const few = 48

// NewCalendar returns an empty calendar that holds up to len(room) events.
func NewCalendar[E any](room []Entry[E]) Calendar[E] { return Calendar[E]{room: room} }

// Len is the number of events to come.
func (c *Calendar[E]) Len() int { return c.count }

// Schedule adds an event.
func (c *Calendar[E]) Schedule(time float64, event E) {
	if c.count >= len(c.room) {
		panic("events: the calendar is full; give it more room")
	}
	if time != time {
		panic("events: the time of an event is NaN")
	}
	c.room[c.count] = Entry[E]{time, c.scheduled, event}
	c.count++
	c.scheduled++
}

// Peek returns the next event, and leaves it in the calendar.
func (c *Calendar[E]) Peek() (time float64, event E) {
	at, time := c.soonest()
	return time, c.room[at].event
}

// Next takes out the next event.
func (c *Calendar[E]) Next() (time float64, event E) {
	at, time := c.soonest()
	event = c.room[at].event
	c.count--
	last := c.room[c.count]
	if c.heaped > 0 {
		c.heaped = c.count
		at = c.sink(&last)
	}
	c.room[at] = last
	return time, event
}

// Cancel takes out every event that matches, and returns how many there were. It looks at all events.
//
//	calendar.Cancel(func(e event) bool { return e.kind == giveUp && e.customer == served })
func (c *Calendar[E]) Cancel(matches func(E) bool) int {
	kept := 0
	for i := range c.count {
		if e := c.room[i]; !matches(e.event) {
			c.room[kept] = e
			kept++
		} else {
			c.heaped = 0
		}
	}
	cancelled := c.count - kept
	c.count = kept
	return cancelled
}

// soonest finds the next event.
func (c *Calendar[E]) soonest() (at int, time float64) {
	if c.count <= 0 {
		panic("events: the calendar is empty; ask for its Len first")
	}
	if c.heaped > 0 || c.count > few {
		for ; c.heaped < c.count; c.heaped++ {
			c.raise(c.heaped)
		}
		return 0, c.room[0].time
	}
	best := c.room[0]
	for i := 1; i < c.count; i++ {
		if e := c.room[i]; e.before(&best) {
			at, best = i, e
		}
	}
	return at, best.time
}

// raise moves the entry after the heap up to its place.
func (c *Calendar[E]) raise(at int) {
	e := c.room[at]
	for at > 0 {
		parent := c.room[(at-1)>>1]
		if parent.before(&e) {
			break
		}
		c.room[at], at = parent, (at-1)>>1
	}
	c.room[at] = e
}

// sink moves the gap at the top of the heap down to where the last entry belongs.
func (c *Calendar[E]) sink(last *Entry[E]) (at int) {
	for child := 1; child < c.count; child = 2*at + 1 {
		sooner := c.room[child]
		// The slot after the heap still holds last, so there is always a second child to read.
		if second := c.room[child+1]; second.before(&sooner) {
			sooner, child = second, child+1
		}
		if !sooner.before(last) {
			break
		}
		c.room[at], at = sooner, child
	}
	return at
}
