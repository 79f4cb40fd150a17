package events_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/tirage-sim/tirage/events"
)

func Example() {
	var room [8]events.Entry[string]
	calendar := events.NewCalendar(room[:])
	calendar.Schedule(2.5, "departure")
	calendar.Schedule(1, "arrival")
	for calendar.Len() > 0 {
		fmt.Println(calendar.Next())
	}
	// Output:
	// 1 arrival
	// 2.5 departure
}

func TestACalendarIsAStableSortAndAQueueKeepsOrder(t *testing.T) {
	type timed struct {
		time float64
		id   int
	}
	random := rand.New(rand.NewPCG(1, 2))
	for size := 1; size < 120; size += 1 + size/16 {
		calendar, queue := events.NewCalendar(make([]events.Entry[int], size)), events.NewQueue(make([]int, size))
		var sorted []timed
		var line []int
		for id := range 3000 {
			growing := 4 - id/750%2*3 // so that a large calendar changes from a scan to a heap, and back
			if calendar.Len() != len(sorted) || queue.Len() != len(line) || queue.Full() != (len(line) == size) {
				t.Fatalf("size %d: they hold %d and %d, want %d", size, calendar.Len(), queue.Len(), len(line))
			}
			if len(line) == 0 || len(line) < size && random.IntN(5) < growing {
				time := float64(random.IntN(6))
				calendar.Schedule(time, id)
				queue.Push(id)
				sorted, line = append(sorted, timed{time, id}), append(line, id)
				slices.SortStableFunc(sorted, func(a, b timed) int { return cmp.Compare(a.time, b.time) })
				continue
			}
			if id%7 == 0 {
				before, matches := len(sorted), func(event int) bool { return event%41 == id%41 }
				sorted = slices.DeleteFunc(sorted, func(e timed) bool { return matches(e.id) })
				if cancelled := calendar.Cancel(matches); cancelled != before-len(sorted) {
					t.Fatalf("size %d: cancelled %d, want %d", size, cancelled, before-len(sorted))
				}
				for ; len(line) > len(sorted); line = line[1:] {
					queue.Pop()
				}
				continue
			}
			if id%3 == 0 {
				if time, event := calendar.Peek(); (timed{time, event}) != sorted[0] {
					t.Fatalf("size %d: peeked %v at %v, want %v", size, event, time, sorted[0])
				}
			}
			if time, event := calendar.Next(); (timed{time, event}) != sorted[0] || queue.Pop() != line[0] {
				t.Fatalf("size %d: got %v at %v, want %v", size, event, time, sorted[0])
			}
			sorted, line = sorted[1:], line[1:]
		}
	}
}

func TestMisuseIsNamed(t *testing.T) {
	calendar, queue := events.NewCalendar[int](nil), events.NewQueue[int](nil)
	roomy := events.NewCalendar(make([]events.Entry[int], 1))
	for want, misuse := range map[string]func(){
		"calendar is full": func() { calendar.Schedule(0, 0) }, "calendar is empty": func() { calendar.Next() },
		"queue is full": func() { queue.Push(0) }, "queue is empty": func() { queue.Pop() }, "NaN": func() { roomy.Schedule(math.NaN(), 0) },
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("%q, want %q", got, want)
				}
			}()
			misuse()
		}()
	}
}
