package rewriter

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// calculus is a set of inference rules.
type calculus interface {
	// start returns the input clauses. Conclusions go to the loop.
	start(*loop) []*clause
	// infer makes given active, and draws all conclusions from it and the other active clauses.
	infer(given *clause)
	// drafter returns the unifier in which it drafts conclusions.
	drafter() *unifier
}

// loop is the given-clause loop that every saturation runs.
//
// Invariant: each conclusion of the active clauses is subsumed by a clause that is active or
// waiting. The loop ends because no calculus lets clauses grow wider than a bound, so that there
// are finitely many normal forms, and none is kept twice.
type loop struct {
	ctx     context.Context
	options Options
	symbols *symbols
	kept    subsumptionIndex
	// all lists the kept clauses in order.
	all []*clause
	// derived is the weight of those that are not input.
	derived int
	// waiting[n] holds the passive clauses of rank n.
	waiting  [][]*clause
	shortest int
	// steps counts the calls of running. Unless maxSteps is 0, it bounds them.
	steps, maxSteps int
	err             error
}

// run saturates, and returns the full clauses.
func (p *Problem) run(ctx context.Context, c calculus) ([]*clause, error) {
	l := &loop{ctx: ctx, options: p.options, symbols: p.symbols, maxSteps: p.maxSteps}
	l.options.MaxRules = cmp.Or(l.options.MaxRules, DefaultMaxRules)
	input := c.start(l)
	l.all = make([]*clause, 0, 2*len(input))
	l.kept.expect(len(input))
	l.kept.trace = p.symbols.trace
	l.kept.trace.follow(c.drafter())
	for _, given := range input {
		if l.kept.isNew(given) {
			l.keep(given)
		}
	}
	for given := l.next(); given != nil && l.running(); given = l.next() {
		if !given.dead {
			c.infer(given)
		}
	}
	if l.err != nil {
		return nil, l.err
	}
	return slices.DeleteFunc(l.all, func(c *clause) bool { return c.dead || c.form != full }), nil
}

// running reports whether to go on. Every loop that can be long asks it.
func (l *loop) running() bool {
	if l.err == nil && l.ctx.Err() != nil {
		l.err = fmt.Errorf("saturation stopped after %d derived rules: %w", l.derived, context.Cause(l.ctx))
	}
	l.steps++
	if l.steps%4096 == 1 && l.options.Progress != nil {
		l.options.Progress(l.derived)
	}
	if l.steps == l.maxSteps {
		l.err = ErrTooManyRules
	}
	return l.err == nil
}

// conclude takes a conclusion in scratch memory, which it may change and does not keep.
func (l *loop) conclude(c *clause) {
	c.normalise()
	if l.running() && l.kept.isNew(c) {
		l.keep(l.symbols.store.clone(c))
	}
}

func (l *loop) keep(c *clause) {
	l.kept.add(c)
	l.all = append(l.all, c)
	size := rank(c)
	for len(l.waiting) <= size {
		l.waiting = append(l.waiting, nil)
	}
	l.waiting[size] = append(l.waiting[size], c)
	l.shortest = min(l.shortest, size)
	if len(c.premises) > 0 {
		l.derived += weight(c)
	}
	if l.derived > l.options.MaxRules {
		l.err = l.tooMany()
	}
}

// weight is how many rules a clause counts as. A long one is several, so that the limit bounds memory.
func weight(c *clause) int {
	size := 0
	for _, atoms := range [][]atom{c.body, c.head} {
		for _, a := range atoms {
			size += 4 + len(a.args)
		}
	}
	return 1 + size/24
}

// rank orders the passive clauses. Short ones go first, since they subsume most. The full input
// goes before all, so that one bag after another is worked through while it is in the cache.
func rank(c *clause) int {
	switch {
	case c.form == existential:
		return len(c.body)
	case c.form == full && len(c.premises) == 0:
		return 0
	}
	return len(c.body) + len(c.head)
}

func (l *loop) next() *clause {
	for ; l.shortest < len(l.waiting); l.shortest++ {
		if stack := l.waiting[l.shortest]; len(stack) > 0 {
			l.waiting[l.shortest] = stack[:len(stack)-1]
			return stack[len(stack)-1]
		}
	}
	return nil
}

// tooMany returns the error for the limit, with the predicates that the latest derived rules mention most.
func (l *loop) tooMany() error {
	count := map[logic.Predicate]int{}
	var mentioned []predicate
	for _, c := range l.all[max(0, len(l.all)-100_000):] {
		if len(c.premises) == 0 {
			continue
		}
		mentioned = predicatesOf(mentioned[:0], c.body, c.head)
		for _, id := range mentioned {
			if name := l.symbols.predicates[id]; !name.Helper {
				count[name]++
			}
		}
	}
	most := slices.SortedFunc(maps.Keys(count), func(a, b logic.Predicate) int { return cmp.Or(count[b]-count[a], cmp.Compare(a.Name, b.Name)) })
	var names []string
	for _, name := range most[:min(len(most), 5)] {
		names = append(names, name.String())
	}
	if names == nil {
		names = []string{"invented values"}
	}
	return fmt.Errorf("%w of %d derived rules, most of them about %s: simplify the rules "+
		"for these, ask for fewer predicates, or raise the limit (--max-rules)", ErrTooManyRules, l.options.MaxRules, strings.Join(names, ", "))
}
