package process

// line is the processes that wait for one thing, in order of arrival, each with its wish.
type line[W any] struct {
	first, last, spare *waiter[W]
}

type waiter[W any] struct {
	process        *Process
	wish           W
	previous, next *waiter[W]
}

// wait returns when another process serves me, or when patience ends. The server may have changed the wish.
func (l *line[W]) wait(me *Process, wish W, patience float64) (_ W, served bool) {
	w := l.spare
	if w == nil {
		w = new(waiter[W])
	}
	l.spare = w.next
	w.process, w.wish, w.previous, w.next = me, wish, l.last, nil
	if l.last == nil {
		l.first = w
	} else {
		l.last.next = w
	}
	l.last = w
	served = me.pause(patience)
	if w.process != nil {
		l.remove(w)
	}
	wish = w.wish
	*w, l.spare = waiter[W]{next: l.spare}, w
	return wish, served
}

// serve takes a waiter out of the line, and wakes it.
func (l *line[W]) serve(w *waiter[W]) {
	w.process.run.wake(w.process)
	l.remove(w)
}

func (l *line[W]) remove(w *waiter[W]) {
	if w.previous == nil {
		l.first = w.next
	} else {
		w.previous.next = w.next
	}
	if w.next == nil {
		l.last = w.previous
	} else {
		w.next.previous = w.previous
	}
	w.process = nil
}
