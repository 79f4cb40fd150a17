package events

// Queue gives back its elements in the order in which they came.
type Queue[E any] struct {
	ring         []E
	first, count int
}

// NewQueue returns an empty queue that holds up to len(room) elements.
func NewQueue[E any](room []E) Queue[E] { return Queue[E]{ring: room} }

// Len is the number of elements that wait.
func (q *Queue[E]) Len() int { return q.count }

// Full reports whether there is no room for another.
func (q *Queue[E]) Full() bool { return q.count >= len(q.ring) }

// Push adds an element at the back.
func (q *Queue[E]) Push(element E) {
	if q.Full() {
		panic("events: the queue is full; give it more room, or ask if it is Full")
	}
	q.ring[q.around(q.first+q.count)] = element
	q.count++
}

// Peek returns the element at the front, and leaves it there.
func (q *Queue[E]) Peek() E {
	if q.count <= 0 {
		panic("events: the queue is empty; ask for its Len first")
	}
	return q.ring[q.first]
}

// Pop takes out the element at the front.
func (q *Queue[E]) Pop() E {
	element := q.Peek()
	q.first = q.around(q.first + 1)
	q.count--
	return element
}

func (q *Queue[E]) around(index int) int {
	if index >= len(q.ring) {
		return index - len(q.ring)
	}
	return index
}
