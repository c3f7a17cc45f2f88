package rewriter

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// calculus is a set of inference rules.
type calculus interface {
	// start returns the input clauses. Conclusions go to the loop.
	start(*loop) []*clause
	// infer makes given active, and draws all conclusions from it and the other active clauses.
	infer(given *clause)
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
	// all lists the kept clauses in order, the first inputs of them being the input.
	all    []*clause
	inputs int
	// waiting[n] holds the passive clauses of n atoms. Short clauses go first: they subsume most.
	waiting  [][]*clause
	shortest int
	steps    int
	err      error
}

// run saturates, and returns the full clauses.
func (p *Problem) run(ctx context.Context, c calculus) ([]*clause, error) {
	l := &loop{ctx: ctx, options: p.options, symbols: p.symbols}
	l.options.MaxRules = cmp.Or(l.options.MaxRules, DefaultMaxRules)
	input := c.start(l)
	l.inputs = len(input)
	l.kept.buckets = make(map[bucketKey]bucket, len(input))
	for _, given := range input {
		if l.isNew(given) {
			l.keep(given)
		}
	}
	l.inputs = len(l.all)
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
	if l.steps++; l.steps%4096 == 1 && l.err == nil {
		if l.ctx.Err() != nil {
			l.err = fmt.Errorf("saturation stopped after %d derived rules: %w", len(l.all)-l.inputs, context.Cause(l.ctx))
		} else if l.options.Progress != nil {
			l.options.Progress(len(l.all) - l.inputs)
		}
	}
	return l.err == nil
}

// conclude takes a conclusion in scratch memory, which it may change and does not keep.
func (l *loop) conclude(c *clause) {
	c.normalise()
	if l.running() && l.isNew(c) {
		l.keep(c.clone())
	}
}

func (l *loop) isNew(c *clause) bool { return !c.isTautology() && !l.kept.subsumes(c) }

func (l *loop) keep(c *clause) {
	l.kept.add(c)
	l.all = append(l.all, c)
	size := len(c.body)
	if c.form != existential {
		size += len(c.head)
	}
	for len(l.waiting) <= size {
		l.waiting = append(l.waiting, nil)
	}
	l.waiting[size] = append(l.waiting[size], c)
	l.shortest = min(l.shortest, size)
	if len(l.all)-l.inputs > l.options.MaxRules {
		l.err = l.tooMany()
	}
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

// tooMany returns the error for the limit, with the predicates that most derived rules mention.
func (l *loop) tooMany() error {
	count := map[predicate]int{}
	var mentioned []predicate
	for _, c := range l.all[l.inputs:] {
		mentioned = predicatesOf(mentioned[:0], c.body, c.head)
		for _, id := range mentioned {
			if !l.symbols.predicates[id].Helper {
				count[id]++
			}
		}
	}
	ids := slices.SortedFunc(maps.Keys(count), func(a, b predicate) int { return cmp.Or(count[b]-count[a], int(a-b)) })
	var names []string
	for _, id := range ids[:min(len(ids), 5)] {
		names = append(names, l.symbols.predicates[id].String())
	}
	return fmt.Errorf("%w of %d derived rules, most of them about %s: simplify the rules "+
		"for these, ask for fewer predicates, or raise the limit (--max-rules)", ErrTooManyRules, l.options.MaxRules, strings.Join(names, ", "))
}
