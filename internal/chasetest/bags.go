package chasetest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// bagChase runs the chase of guarded Horn rules, which may be infinite, in finite time.
//
// The chase is a tree of bags. A guarded rule matches within one bag, and what a bag comes to hold
// depends only on the facts that it starts with. Up to the names of its values there are finitely
// many such kinds of bag, so each kind is closed once, and hands back the facts over the values
// that it shares with its parent. Facts over constants alone are in the root, which every bag sees.
type bagChase struct {
	*vocabulary
	rules []*rule
	root  *instance
	kinds map[string]*instance
	// reached lists the bags that this round has met. Others may have been outgrown.
	reached           []*instance
	changed, violated bool
}

// partialMatch starts the names of the predicates that inParts makes.
const partialMatch = "partial-match-"

func closeBags(rules, questions []*logic.Rule) Outcome {
	rules = slices.Clone(rules)
	for i, q := range questions {
		rules = append(rules, inParts(q, fmt.Sprint(partialMatch, i))...)
	}
	c := &bagChase{root: newInstance(), kinds: map[string]*instance{}, changed: true}
	c.vocabulary, c.rules = compile(rules)
	for c.changed && !c.violated {
		c.changed, c.reached = false, []*instance{c.root}
		for next := 0; next < len(c.reached); next++ {
			c.step(c.reached[next])
		}
	}
	o := c.outcome(slices.DeleteFunc(c.root.facts, c.isPartialMatch))
	o.Inconsistent = c.violated
	return o
}

// inParts returns rules that match each subset of a question's atoms, and keep the variables that
// the rest still needs. A match may span any number of bags, but two parts of it meet only in values
// of one bag. So it is enough to apply these rules within bags, and the tree need not be unravelled.
func inParts(q *logic.Rule, name string) []*logic.Rule {
	part := func(set int) logic.Atom {
		inside, outside := []logic.Atom(nil), slices.Clone(q.Head[0])
		for i, a := range q.Body {
			if set>>i&1 == 1 {
				inside = append(inside, a)
			} else {
				outside = append(outside, a)
			}
		}
		args := slices.DeleteFunc(variables(inside...), func(v logic.Term) bool { return !slices.Contains(variables(outside...), v) })
		return logic.Atom{Predicate: logic.Predicate{Name: fmt.Sprint(name, "-", set), Arity: len(args)}, Args: args}
	}
	whole := 1<<len(q.Body) - 1
	rules := []*logic.Rule{{Head: q.Head, Body: []logic.Atom{part(whole)}}}
	for i, a := range q.Body {
		rules = append(rules, &logic.Rule{Head: [][]logic.Atom{{part(1 << i)}}, Body: []logic.Atom{a}})
	}
	for one := 1; one < whole; one++ {
		for other := one + 1; other < whole; other++ {
			if one&other == 0 {
				rules = append(rules, &logic.Rule{Head: [][]logic.Atom{{part(one | other)}}, Body: []logic.Atom{part(one), part(other)}})
			}
		}
	}
	return rules
}

func (c *bagChase) isPartialMatch(f fact) bool {
	return strings.HasPrefix(c.predicates[f.predicate].Name, partialMatch)
}

func (c *bagChase) add(bag *instance, f fact) {
	if !slices.ContainsFunc(f.args, isInvented) {
		bag = c.root
	}
	c.changed = bag.add(f) || c.changed
}

// step applies every rule in a bag.
func (c *bagChase) step(bag *instance) {
	for _, r := range c.rules {
		for assignment := range r.matches(slices.Compact([]*instance{bag, c.root})...) {
			switch {
			case len(r.head) == 0:
				c.violated = true
			case len(r.existential) > 0:
				c.invent(bag, r, slices.Clone(assignment))
			default:
				for _, p := range r.head[0] {
					c.add(bag, p.under(assignment))
				}
			}
		}
	}
}

// invent finds the kind of the child that a rule makes, and takes back what that kind has so far.
func (c *bagChase) invent(parent *instance, r *rule, assignment []value) {
	var shared, own []value // the parent's values, and their names in the child
	for _, place := range r.frontier {
		if isInvented(assignment[place]) {
			assignment[place] = firstInvented + value(indexIn(&shared, assignment[place]))
			indexIn(&own, assignment[place])
		}
	}
	for i, place := range r.existential {
		assignment[place] = firstInvented + value(len(shared)+i)
	}
	seed := slices.DeleteFunc(renamed(parent.facts, shared, own), c.isPartialMatch)
	for _, p := range r.head[0] {
		seed = append(seed, p.under(assignment))
	}
	child := c.kind(seed)
	if !slices.Contains(c.reached, child) {
		c.reached = append(c.reached, child)
	}
	for _, f := range renamed(child.facts, own, shared) {
		c.add(parent, f)
	}
}

func (c *bagChase) kind(seed []fact) *instance {
	var keys []string
	for _, f := range seed {
		keys = append(keys, f.key())
	}
	slices.Sort(keys)
	key := strings.Join(slices.Compact(keys), "")
	if c.kinds[key] == nil {
		c.kinds[key], c.changed = newInstance(), true
		for _, f := range seed {
			c.add(c.kinds[key], f)
		}
	}
	return c.kinds[key]
}

// renamed returns the facts that have invented values, all of them in from, with those of to instead.
func renamed(facts []fact, from, to []value) []fact {
	var found []fact
	for _, f := range facts {
		if !slices.ContainsFunc(f.args, isInvented) ||
			slices.ContainsFunc(f.args, func(v value) bool { return isInvented(v) && !slices.Contains(from, v) }) {
			continue
		}
		f.args = slices.Clone(f.args)
		for i, v := range f.args {
			if isInvented(v) {
				f.args[i] = to[slices.Index(from, v)]
			}
		}
		found = append(found, f)
	}
	return found
}
