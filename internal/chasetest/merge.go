package chasetest

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// mergingChase is the restricted chase of Horn rules and keys, which replace one value by another.
// Once it has invented enough values it stops, or it folds, as a grounding does.
type mergingChase struct {
	*vocabulary
	rules []*rule
	facts *instance
	folds bool
	// invented counts the values so far, and shared has those that each rule folds into.
	invented value
	shared   map[*rule][]value
	// cut is set once the limit has made a difference.
	cut, violated bool
}

// mostInvented and mostFacts keep the chase quick.
const mostInvented = 24

// ChaseWithKeys is Chase for rules without disjunction, whose heads may be equalities.
func ChaseWithKeys(rules []*logic.Rule, questions ...*logic.Rule) Bounds {
	v, compiled := compile(slices.Concat(rules, questions))
	run := func(folds bool) (Outcome, bool) {
		c := &mergingChase{vocabulary: v, rules: compiled[:len(rules)], facts: newInstance(), folds: folds, shared: map[*rule][]value{}}
		for hasGrown := true; hasGrown && !c.violated; {
			hasGrown = c.deriveAll() || c.inventAll()
		}
		c.rules = compiled[len(rules):]
		c.deriveAll()
		o := v.outcome(c.facts.facts)
		o.Inconsistent = c.violated
		return o, c.cut
	}
	lower, cut := run(false)
	if !cut {
		return Bounds{lower, lower}
	}
	upper, _ := run(true)
	return Bounds{lower, upper}
}

// deriveAll applies the rules that invent nothing, and reports whether that changed anything.
func (c *mergingChase) deriveAll() (changed bool) {
	for _, r := range c.rules {
		if len(r.existential) > 0 {
			continue
		}
		for assignment := range r.matches(c.facts) {
			if len(r.head) == 0 {
				c.violated = true
				return true
			}
			for _, p := range r.head[0] {
				switch f := p.under(assignment); {
				case c.predicates[f.predicate] != logic.Equality():
					changed = c.facts.add(f) || changed
				case f.args[0] != f.args[1]:
					c.replace(slices.Max(f.args), slices.Min(f.args))
					return true
				}
			}
		}
	}
	return changed
}

func (c *mergingChase) replace(old, kept value) {
	c.violated = !isInvented(old)
	replaced := func(values []value) []value {
		values = slices.Clone(values)
		for i, v := range values {
			if v == old {
				values[i] = kept
			}
		}
		return values
	}
	before := c.facts.facts
	c.facts = newInstance()
	for _, f := range before {
		c.facts.add(fact{f.predicate, replaced(f.args)})
	}
	for r, values := range c.shared {
		c.shared[r] = replaced(values)
	}
}

// inventAll satisfies the heads that lack a witness, and reports whether it added anything.
func (c *mergingChase) inventAll() (changed bool) {
	for _, r := range c.rules {
		if len(r.existential) == 0 {
			continue
		}
		head := &rule{body: r.head[0], uses: r.uses}
		for assignment := range r.matches(c.facts) {
			isUnmet := head.extend(0, slices.Clone(assignment), []*instance{c.facts}, func([]value) bool { return false })
			if !isUnmet {
				continue
			}
			assignment = slices.Clone(assignment)
			if !c.assignInvented(r, assignment) {
				return changed
			}
			for _, p := range r.head[0] {
				changed = c.facts.add(p.under(assignment)) || changed
			}
		}
	}
	return changed
}

// assignInvented gives values to the existential variables, unless the chase stops here.
func (c *mergingChase) assignInvented(r *rule, assignment []value) bool {
	if c.cut || c.invented >= mostInvented || len(c.facts.facts) > mostFacts/2 {
		if c.cut = true; !c.folds {
			return false
		}
	}
	if !c.cut || c.shared[r] == nil {
		c.shared[r] = nil
		for range r.existential {
			c.shared[r] = append(c.shared[r], firstInvented+c.invented)
			c.invented++
		}
	}
	for i, place := range r.existential {
		assignment[place] = c.shared[r][i]
	}
	return true
}
