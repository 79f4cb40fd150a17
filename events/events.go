// Package events has what a discrete-event model needs: a [Calendar] of the
// events to come, and a [Queue] of what waits in line. Both keep their elements in
// an array that the replication declares, so a model that uses them becomes a kernel.
//
//	var room [64]events.Entry[int]
//	calendar := events.NewCalendar(room[:])
//
// To add to a full one, or take from an empty one, panics. That fails the run, and
// names the model's line and the replication.
package events
