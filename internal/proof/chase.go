package proof

import (
	"slices"
)

// chase is a Skolem chase that reads | as "and", so it holds the facts of all cases at once and
// never backtracks. It records the ground rule instances, which say what really follows from what.
//
// Values are invented only when invent is called, so saturate always ends.
type chase struct {
	*program
	store
	*budget
	join      join
	instances []instance
	cells     []fact   // the premises and then the head of each instance
	origins   []origin // by fact
	matched   fact     // the facts before it have been matched with the rules
	pending   []fact   // the triggers left aside, oldest first
	nextValue term
	target    fact // the goal, or noFact while it is not in the store
	scope     scope
}

// scope says where a rule that combines values is applied.
type scope uint8

const (
	everywhere scope = iota
	// atGoal is only where one of the values is the goal's. A transitive closure then grows from the
	// goal's end, and not between all pairs.
	atGoal
)

// instance is a ground instance of a rule. A row and a fact of logic.Top are instances too.
type instance struct {
	rule  *rule
	row   *Row
	start int32 // in cells
}

// origin lists the instances that conclude a fact. Once the fact is certain, which means that it
// follows without a case split, the last of them says how.
type origin struct {
	instances []int32
	certain   bool
}

// The shapes of the instances that no rule of the user's makes.
var (
	givenRule = &rule{head: [][]pattern{{{}}}}
	valueRule = &rule{body: []pattern{{}}, head: [][]pattern{{{}}}}
)

// falsumFact is in the store from the start, whether or not an instance concludes it.
const falsumFact fact = 0

func newChase(p *program, rows []groundRow, b *budget) *chase {
	c := &chase{program: p, store: newStore(len(p.relations)), budget: b, nextValue: p.firstInvented()}
	c.join.chase = c
	c.target = noFact
	c.intern(pattern{predicate: falsumPredicate})
	for _, row := range rows {
		c.give(instance{rule: givenRule, row: row.row}, c.intern(row.pattern))
	}
	for _, r := range p.stated {
		c.join.start(r)
		c.join.conclude()
	}
	for _, t := range p.written {
		c.give(instance{rule: givenRule}, c.intern(pattern{topPredicate, []term{t}}))
	}
	return c
}

func (c *chase) intern(a pattern) fact {
	f := c.find(a)
	if f == noFact {
		f, c.origins = c.add(a), append(c.origins, origin{})
		c.spend(factCost + len(a.args))
		if a.predicate == c.goal.predicate && slices.Equal(a.args, c.goal.args) {
			c.target = f
		}
	}
	return f
}

func (c *chase) certain(f fact) bool { return f != noFact && c.origins[f].certain }

func (c *chase) allCertain(facts []fact) bool {
	return !slices.ContainsFunc(facts, func(f fact) bool { return !c.certain(f) })
}

func (c *chase) premisesOf(in instance) []fact { return c.cells[in.start:][:len(in.rule.body)] }

// alternative returns the facts of one alternative of an instance's head.
func (c *chase) alternative(in instance, n int) []fact {
	at := int(in.start) + len(in.rule.body)
	for _, earlier := range in.rule.head[:n] {
		at += len(earlier)
	}
	return c.cells[at:][:len(in.rule.head[n])]
}

func (c *chase) give(in instance, cells ...fact) {
	in.start, c.cells = int32(len(c.cells)), append(c.cells, cells...)
	c.record(in)
}

// record keeps an instance, whose cells are the last, unless its head is certain without it.
func (c *chase) record(in instance) {
	c.spend(1)
	for n := range in.rule.head {
		if c.allCertain(c.alternative(in, n)) {
			c.cells = c.cells[:in.start]
			return
		}
	}
	c.spend(instanceCost + len(c.cells) - int(in.start))
	certain := len(in.rule.head) == 1 && c.allCertain(c.premisesOf(in))
	for _, f := range c.cells[int(in.start)+len(in.rule.body):] {
		if o := &c.origins[f]; !o.certain {
			o.instances, o.certain = append(o.instances, int32(len(c.instances))), certain
		}
	}
	c.instances = append(c.instances, in)
}

// saturate matches facts with rules, breadth first so that proofs are shallow, until the goal is
// certain or nothing new follows. It offers each trigger to invent, and leaves it aside if refused.
func (c *chase) saturate(invent func(trigger fact, r *rule) bool) {
	for ; int(c.matched) < len(c.facts) && !c.certain(c.target) && c.spend(1); c.matched++ {
		f := c.matched
		relation := c.program.relations[c.facts[f].predicate]
		if relation.triggers != nil && !invent(f, relation.triggers) {
			c.pending = append(c.pending, f)
		}
		for _, u := range relation.uses {
			c.join.run(u, f)
		}
		for i, t := range c.atom(f).args {
			if c.usesTop && t != null && relation.triggers == nil && c.valued.isIndividual(relation.name, i) {
				c.give(instance{rule: valueRule}, f, c.intern(pattern{topPredicate, []term{t}}))
			}
		}
	}
}

func (c *chase) triggered(trigger fact) *rule {
	return c.program.relations[c.facts[trigger].predicate].triggers
}

// newValues returns the first of as many new values as r invents.
func (c *chase) newValues(r *rule) term {
	c.nextValue += term(r.invents)
	return c.nextValue - term(r.invents)
}

// invent applies a trigger's rule with the values from first on.
func (c *chase) invent(trigger fact, first term) {
	r := c.triggered(trigger)
	c.join.start(r)
	c.join.match(0, trigger)
	for i := range r.invents {
		c.join.values[len(r.variables)-r.invents+i] = first + term(i)
	}
	c.join.conclude()
}

// checkpoint returns a function that takes the chase back to its present state.
func (c *chase) checkpoint() (restore func()) {
	facts, instances, cells, matched, target := len(c.facts), len(c.instances), len(c.cells), c.matched, c.target
	return func() {
		for _, f := range c.cells[cells:] {
			o := &c.origins[f]
			for n := len(o.instances); n > 0 && int(o.instances[n-1]) >= instances; n-- {
				o.instances, o.certain = o.instances[:n-1], false
			}
		}
		c.truncate(fact(facts))
		c.origins, c.instances, c.cells = c.origins[:facts], c.instances[:instances], c.cells[:cells]
		c.matched, c.target = matched, target
	}
}
