package proof

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

var (
	// ErrNotFound says that the goal does not follow from the rules and rows given.
	ErrNotFound = errors.New("no proof was found")
	// ErrTooLarge says that the search gave up.
	ErrTooLarge = errors.New("the search for a proof reached its limit on work")
)

const (
	// maxWork allows about five million facts.
	maxWork = 120_000_000
	// maxSteps bounds the rule instances in a proof, and so the depth of recursion over it.
	maxSteps = 250_000
	// smallWork is too little to be worth saving.
	smallWork = 1_000_000
	// The first sample has firstSample rows, and each may take workPerRow for a row.
	firstSample = 500
	workPerRow  = 4000
)

// Find returns a proof of the goal. Equality needs WithEquality. It uses constraints towards a fact
// only to close cases: that the rows are contradictory is not a proof of every fact.
// The error is ErrNotFound, ErrTooLarge, or wraps ctx.Err().
func Find(ctx context.Context, theory logic.Theory, rows []Row, goal Goal) (*Proof, error) {
	// A proof without cases reads better, so it is worth a short search of its own.
	horn := theory
	horn.Rules = slices.DeleteFunc(slices.Clone(theory.Rules), func(r *logic.Rule) bool { return len(r.Head) > 1 })
	if len(horn.Rules) < len(theory.Rules) {
		if proof, err := compile(horn, rows, goal.atom).search(ctx, 4*smallWork); err == nil {
			return proof, nil
		}
	}
	return compile(theory, rows, goal.atom).search(ctx, maxWork)
}

// search tries cheap, incomplete chases before the whole one, because most proofs stay near the goal.
func (p *program) search(ctx context.Context, work int) (*Proof, error) {
	attempt := func(rows []groundRow, within scope, work int) (*Proof, error) {
		c := newChase(p, rows, &budget{ctx: ctx, limit: work})
		c.scope = within
		return c.prove()
	}
	narrowest := everywhere
	if p.combines && len(p.goal.args) > 0 {
		narrowest = atGoal
	}
	if len(p.rows) > 2*firstSample {
		nearest := nearestFirst(p.rows, p.goal.args, len(p.constants))
		for n := firstSample; 2*n < len(nearest) && n*workPerRow < work; n *= 6 {
			if proof, err := attempt(nearest[:n], narrowest, n*workPerRow); err == nil {
				return proof, nil
			}
		}
	}
	if narrowest == atGoal {
		if proof, err := attempt(p.rows, atGoal, work/4); err == nil {
			return proof, nil
		}
	}
	return attempt(p.rows, everywhere, work)
}

// prove chases in rounds. The chase may be infinite, and is often exponential in its depth, so each
// round invents values only for the triggers that lookAhead picks, and for the oldest few. Those
// make the search fair, however much lookAhead is misled.
func (c *chase) prove() (*Proof, error) {
	var next plan
	for spentAhead := 0; ; {
		c.saturate(func(trigger fact, r *rule) bool {
			if next.later[r] == 0 {
				return false
			}
			next.later[r]--
			c.invent(trigger, c.newValues(r))
			return true
		})
		support, err := c.support()
		switch {
		case err == nil:
			return c.arrange(support)
		case !errors.Is(err, ErrNotFound) || len(c.pending) == 0:
			return nil, err
		}

		before := c.spent
		next, err = c.lookAhead(min(smallWork+4*c.spent, c.limit/2-spentAhead))
		spentAhead += c.spent - before
		oldest := 1 + len(c.pending)/8 // how many go ahead without being picked
		if errors.Is(err, ErrTooLarge) {
			oldest = len(c.pending)
		} else if err != nil {
			return nil, err
		}
		c.pending = slices.DeleteFunc(c.pending, func(trigger fact) bool {
			oldest--
			if oldest < 0 && !next.now[trigger] {
				return false
			}
			c.invent(trigger, c.newValues(c.triggered(trigger)))
			return true
		})
	}
}

// plan says which triggers to invent values for.
type plan struct {
	now   map[fact]bool
	later map[*rule]int // how many of each rule's triggers to come
}

// lookAhead finishes the chase cheaply, by letting all triggers of a rule share one set of values,
// and then takes that back. The real chase maps into the result. So a goal that does not follow
// there does not follow at all; and if it does, its proof shows where a real one may be.
func (c *chase) lookAhead(work int) (plan, error) {
	defer c.checkpoint()()
	defer func(limit int) { c.limit = limit }(c.limit)
	c.limit = min(c.limit, c.spent+work)

	facts, instances := fact(len(c.facts)), int32(len(c.instances))
	shared := map[*rule]term{}
	invent := func(trigger fact, r *rule) bool {
		if shared[r] == null {
			shared[r] = c.newValues(r)
		}
		c.invent(trigger, shared[r])
		return true
	}
	for _, trigger := range c.pending {
		if c.spend(1) {
			invent(trigger, c.triggered(trigger))
		}
	}
	c.saturate(invent)
	support, err := c.support()

	next := plan{now: map[fact]bool{}, later: map[*rule]int{}}
	for _, i := range support {
		if in := c.instances[i]; i >= instances && in.rule.invents > 0 {
			if trigger := c.premisesOf(in)[0]; trigger < facts {
				next.now[trigger] = true
			} else {
				next.later[in.rule]++
			}
		}
	}
	return next, err
}
