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
// come in the order in which they were scheduled. It is a binary heap.
type Calendar[E any] struct {
	heap             []Entry[E]
	count, scheduled int
}

// NewCalendar returns an empty calendar that holds up to len(room) events.
func NewCalendar[E any](room []Entry[E]) Calendar[E] { return Calendar[E]{heap: room} }

// Len is the number of events to come.
func (c *Calendar[E]) Len() int { return c.count }

// Schedule adds an event.
func (c *Calendar[E]) Schedule(time float64, event E) {
	if c.count >= len(c.heap) {
		panic("events: the calendar is full; give it more room")
	}
	if time != time {
		panic("events: the time of an event is NaN")
	}
	at := c.count
	for at > 0 {
		parent := c.heap[(at-1)>>1]
		if parent.time <= time {
			break
		}
		c.heap[at], at = parent, (at-1)>>1
	}
	c.heap[at] = Entry[E]{time, c.scheduled, event}
	c.count++
	c.scheduled++
}

// Peek returns the next event, and leaves it in the calendar.
func (c *Calendar[E]) Peek() (time float64, event E) {
	if c.count <= 0 {
		panic("events: the calendar is empty; ask for its Len first")
	}
	return c.heap[0].time, c.heap[0].event
}

// Next takes out the next event.
func (c *Calendar[E]) Next() (time float64, event E) {
	time, event = c.Peek()
	c.count--
	last, at := c.heap[c.count], 0
	for child := 1; child < c.count; child = 2*at + 1 {
		sooner := c.heap[child]
		// The slot after the heap still holds last, so there is always a second child to read.
		if second := c.heap[child+1]; second.before(&sooner) {
			sooner, child = second, child+1
		}
		if !sooner.before(&last) {
			break
		}
		c.heap[at], at = sooner, child
	}
	c.heap[at] = last
	return time, event
}
