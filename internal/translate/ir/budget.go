package ir

import "context"

// Budget bounds the work of a translation. It counts work and not time, so that a
// model has a kernel on every machine or on none. A unit is about a nanosecond.
type Budget struct {
	ctx         context.Context
	left, asked int64 // asked is what was left when the context was last asked
}

// Stop is what [Budget.Spend] panics with. Err is the context's, or nil if the budget has run out.
type Stop struct{ Err error }

// NewBudget allows so many units, for as long as the context lasts.
func NewBudget(ctx context.Context, units int64) *Budget { return &Budget{ctx, units, 2 * units} }

// Spend does not return if the work must stop. A nil budget has no bound.
func (b *Budget) Spend(units int) {
	if b == nil {
		return
	}
	b.left -= int64(units)
	if b.left >= 0 && b.asked-b.left < 1<<20 {
		return
	}
	b.asked = b.left
	if err := b.ctx.Err(); err != nil || b.left < 0 {
		panic(Stop{err})
	}
}
