package proof

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/sat"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Consequences are what follows once an atom is assumed.
type Consequences struct {
	// Facts leaves out those that the rules' own facts may give.
	Facts          []logic.Atom
	IsInconsistent bool
}

// Suppose assumes each of some ground atoms in turn, and tells found what is then true in every model of
// disjunctive Datalog without conditions. It returns the facts that the rules may give by themselves.
// The error is ErrTooLarge, or wraps ctx.Err().
func Suppose(ctx context.Context, datalog []*logic.Rule, atoms []logic.Atom, found func(logic.Atom, Consequences)) ([]logic.Atom, error) {
	p, waiting := compileAll(datalog)
	patterns := make([]pattern, len(atoms))
	for i, a := range atoms {
		patterns[i] = p.pattern(a, p.constant)
	}
	c := &supposer{chase: newChase(p, nil, &budget{ctx: ctx, limit: maxWork}), waiting: waiting}
	c.saturate()
	for _, in := range c.instances {
		if !c.isSatisfied(in) {
			c.open = append(c.open, in)
		}
	}
	for i, a := range atoms {
		if err := c.err(); err != nil {
			return nil, err
		}
		c.spent = 0
		consequences, err := c.suppose(patterns[i])
		if err != nil {
			return nil, err
		}
		found(a, consequences)
	}
	var own []logic.Atom
	for f := falsumFact + 1; int(f) < len(c.facts); f++ {
		own = append(own, c.named(f))
	}
	return own, c.err()
}

// compileAll is compile for no goal in particular. It leaves each rule that has a body waiting for the
// predicate there that the fewest others read.
func compileAll(rules []*logic.Rule) (*program, map[predicate][]*rule) {
	p := compile(logic.Theory{}, nil, logic.Atom{Predicate: logic.Predicate{Name: "no goal", Helper: true}})
	needed, readers := map[logic.Predicate]bool{}, map[predicate]int{}
	compiled := make([]*rule, len(rules))
	for i, r := range rules {
		for _, head := range predicatesOf(alternatives(r)...) {
			needed[head] = true
		}
		compiled[i] = p.compileRule(r, needed)
		for _, a := range compiled[i].body {
			readers[a.predicate]++
		}
	}
	waiting := map[predicate][]*rule{}
	for _, r := range compiled {
		if len(r.body) == 0 {
			p.addRule(r)
			continue
		}
		rarest := slices.MinFunc(r.body, func(a, b pattern) int { return readers[a.predicate] - readers[b.predicate] }).predicate
		waiting[rarest] = append(waiting[rarest], r)
	}
	return p, waiting
}

// supposer is a chase of few facts under many rules. A rule joins it only at the first fact of the predicate
// that it waits for, since a class near the top of a hierarchy may be in half of all bodies.
type supposer struct {
	*chase
	waiting map[predicate][]*rule
	joined  []*rule
	// open has the instances from the rules' own facts that need cases.
	open []instance
}

func (c *supposer) saturate() {
	for ; int(c.matched) < len(c.facts) && c.spend(1); c.matched++ {
		f, p := c.matched, c.facts[c.matched].predicate
		if c.store.relations[p].facts[0] == f {
			for _, r := range c.waiting[p] {
				c.addRule(r)
				c.joined = append(c.joined, r)
			}
		}
		for _, u := range c.program.relations[p].uses {
			c.join.run(u, f)
		}
	}
}

// dismiss lets all but the first n rules that have joined wait again.
func (c *supposer) dismiss(n int) {
	for _, r := range c.joined[n:] {
		for _, a := range r.body {
			uses := &c.program.relations[a.predicate].uses
			*uses = (*uses)[:len(*uses)-1]
		}
	}
	c.joined = c.joined[:n]
}

// suppose chases from an assumption, and takes that back.
func (c *supposer) suppose(assumption pattern) (Consequences, error) {
	defer c.checkpoint()()
	defer c.dismiss(len(c.joined))
	facts, instances := fact(len(c.facts)), len(c.instances)
	c.give(instance{rule: givenRule}, c.intern(assumption))
	c.saturate()
	if err := c.err(); err != nil || c.certain(falsumFact) {
		return Consequences{IsInconsistent: true}, err
	}
	var consequences Consequences
	for f := facts; int(f) < len(c.facts); f++ {
		if c.certain(f) {
			consequences.Facts = append(consequences.Facts, c.named(f))
		}
	}
	if len(c.open) == 0 && !slices.ContainsFunc(c.instances[instances:], func(in instance) bool { return !c.isSatisfied(in) }) {
		return consequences, nil
	}
	inEveryCase, err := c.decide(slices.Concat(c.open, c.instances[instances:]), facts)
	if _, isInconsistent := errors.AsType[*sat.Unsatisfiable](err); isInconsistent {
		return Consequences{IsInconsistent: true}, nil
	}
	for _, f := range inEveryCase {
		consequences.Facts = append(consequences.Facts, c.named(fact(f)))
	}
	return consequences, err
}

// isSatisfied reports whether an instance's head holds without a case split.
func (c *chase) isSatisfied(in instance) bool { return slices.ContainsFunc(c.headOf(in), c.certain) }

// headOf returns the alternatives of an instance of Datalog, each of which is one fact.
func (c *chase) headOf(in instance) []fact {
	return c.cells[int(in.start)+len(in.rule.body):][:len(in.rule.head)]
}

// decide returns the facts from first on that are not certain, and yet hold in every model of the instances.
func (c *chase) decide(instances []instance, first fact) ([]sat.Atom, error) {
	uncertain := func(facts []fact) []sat.Atom {
		var atoms []sat.Atom
		for _, f := range facts {
			if !c.certain(f) {
				atoms = append(atoms, sat.Atom(f))
			}
		}
		return atoms
	}
	var problem sat.Problem
	problem.Add([]sat.Atom{sat.Atom(falsumFact)}, nil)
	for _, in := range instances {
		if !c.isSatisfied(in) {
			problem.Add(uncertain(c.premisesOf(in)), uncertain(c.headOf(in)))
		}
	}
	return problem.Certain(c.ctx, func(a sat.Atom) bool { return fact(a) >= first })
}

// named returns a fact that has no invented value.
func (c *chase) named(f fact) logic.Atom {
	stored := c.atom(f)
	a := logic.Atom{Predicate: c.program.relations[stored.predicate].name, Args: make([]logic.Term, len(stored.args))}
	for i, t := range stored.args {
		a.Args[i] = c.constants[t]
	}
	return a
}
