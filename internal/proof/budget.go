package proof

import (
	"context"
)

// What is kept in memory costs more than a step of a join, so that a bound on work bounds both.
const (
	factCost      = 12
	instanceCost  = 6
	inferenceCost = 40
)

// budget bounds work, in steps of a join.
type budget struct {
	ctx          context.Context
	spent, limit int
}

// spend reports whether there is any work left to do it with.
func (b *budget) spend(work int) bool {
	b.spent += work
	return b.spent <= b.limit && b.ctx.Err() == nil
}

// err says why the work had to stop, if it had to.
func (b *budget) err() error {
	if b.ctx.Err() == nil && b.spent > b.limit {
		return ErrTooLarge
	}
	return b.ctx.Err()
}
