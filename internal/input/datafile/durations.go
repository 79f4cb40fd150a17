package datafile

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/input/lazy"
)

const day = 24 * time.Hour

var units = map[string]time.Duration{
	"ms": time.Millisecond,
	"s":  time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"m": time.Minute, "min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": day, "day": day, "days": day,
}

var (
	onAClock  = lazy.Regexp(`^(?:(\d+) days?,? )?(\d+):(?:([0-5]\d):)?([0-5]\d(?:[.,]\d+)?)$`)
	withAUnit = lazy.Regexp(`^(\d+(?:\.\d+)?) ?([a-z]+) ?`)
)

// nanoseconds reads 0:02:10, 1 days 02:00:00, 2m10s, 2 min or PT2M10S. clock is what
// the 10 in 2:10 counts, and open tells that the cell has that form.
func nanoseconds(cell string, clock time.Duration) (total float64, open, ok bool) {
	add := func(digits string, unit time.Duration) {
		x, _ := strconv.ParseFloat(cmp.Or(strings.Replace(digits, ",", ".", 1), "0"), 64)
		total += float64(x * float64(unit))
	}
	if m := onAClock().FindStringSubmatch(cell); m != nil {
		add(m[1], day)
		if open = m[3] == ""; open {
			add(m[2], 60*clock)
			add(m[4], clock)
		} else {
			add(m[2], time.Hour)
			add(m[3], time.Minute)
			add(m[4], time.Second)
		}
		return total, open, total-total == 0
	}
	for rest := strings.TrimPrefix(strings.ToLower(cell), "pt"); rest != ""; {
		m := withAUnit().FindStringSubmatch(rest)
		if m == nil || units[m[2]] == 0 {
			return 0, false, false
		}
		add(m[1], units[m[2]])
		rest, ok = rest[len(m[0]):], true
	}
	return total, false, ok && total-total == 0
}

func isDuration(cell string) bool {
	_, _, ok := nanoseconds(cell, 0)
	return ok
}

// isValue reports whether a cell is a number, or a duration that has been given a unit.
func (o options) isValue(cell string) bool { return isNumber(cell) || o.unit != 0 && isDuration(cell) }

func (o options) duration(r row, column int) (float64, error) {
	cell := r.cell(column)
	total, open, _ := nanoseconds(cell, o.clock)
	if o.unit == 0 {
		return 0, at(r, column, "%.50q is not a number; if it is a duration, name the unit to count it in: add #unit=s, or ms, min, h or d", cell)
	} else if open && o.clock == 0 {
		return 0, at(r, column, "%.50q is ambiguous; add #clock=minutes if it is minutes and seconds, or #clock=hours if it is hours and minutes", cell)
	}
	return total / float64(o.unit), nil
}
