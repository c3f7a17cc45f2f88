package owlrules

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// goal is a concept said of a term.
type goal struct {
	*concept
	of logic.Term
}

// clause is a rule in the making. It is passed by value, and its slices are clipped where it forks.
type clause struct {
	body []logic.Atom
	head [][]logic.Atom
	// same lists pairs of terms that the body equates.
	same  [][2]logic.Term
	named bool
}

// everywhere adds rules to say that everything is in one of the concepts.
func (t *translator) everywhere(concepts ...*concept) {
	x := t.fresh()
	var goals []goal
	for _, c := range concepts {
		goals = append(goals, goal{c, x})
	}
	t.require(clause{body: []logic.Atom{owllogic.Apply(logic.Top(), x)}}, goals...)
}

// require adds rules to say that wherever c's body holds, so does its head or one of the goals.
//
// Negative goals move into the body, which grows as a tree. The head's variables always share one
// atom of the body, so the rule folds into guarded ones; it is Horn if just one goal is positive.
func (t *translator) require(c clause, goals ...goal) {
	c.body, c.head, c.same = slices.Clip(c.body), slices.Clip(c.head), slices.Clip(c.same)
	positive, unions, trivial := t.absorb(&c, goals)
	if trivial {
		return
	}
	if len(unions) == 1 && len(c.body) == 1 && c.body[0].Predicate == logic.Top() && size(positive) <= inlineSize {
		t.split(c, unions[0], positive)
		return
	}
	for _, g := range unions {
		c.body = append(c.body, owllogic.Apply(t.failing(g.concept), g.of))
	}
	if len(c.head) > 0 || !t.open(c, positive) {
		t.conclude(c, positive)
	}
}

// absorb moves negative goals into the body. It returns the positive ones, and those that would
// make the body a union.
func (t *translator) absorb(c *clause, goals []goal) (positive, unions []goal, trivial bool) {
	for _, g := range goals {
		var inner []goal
		switch {
		case g.isTop():
			return nil, nil, true
		case g.kind == or:
			for _, arg := range g.args {
				inner = append(inner, goal{arg, g.of})
			}
		case g.positive:
			positive = append(positive, g)
		case g.kind == and:
			unions = append(unions, g)
		case g.kind == nonMember:
			c.body = append(c.body, owllogic.Apply(g.predicate, g.of))
		case g.kind == notSelf:
			c.body = append(c.body, g.role.Atom(g.of, g.of))
		case g.kind == isNot:
			c.same = append(c.same, [2]logic.Term{g.of, g.value})
		case g.kind == inRange:
			c.body = append(c.body, g.values.Complement().Test(g.of))
		case g.kind == all:
			inner = []goal{t.step(c, g)}
		}
		morePositive, moreUnions, trivial := t.absorb(c, inner)
		if trivial {
			return nil, nil, true
		}
		positive, unions = append(positive, morePositive...), append(unions, moreUnions...)
	}
	return positive, unions, false
}

// step adds an edge along g's role to the body, and returns g's filler as a goal at its far end.
func (t *translator) step(c *clause, g goal) goal {
	y := t.fresh()
	c.body = append(c.body, g.role.Atom(g.of, y))
	return goal{g.args[0], y}
}

// split requires each operand of a conjunction in a rule of its own.
func (t *translator) split(c clause, conjunction goal, others []goal) {
	for _, arg := range conjunction.args {
		t.require(c, append([]goal{{arg, conjunction.of}}, others...)...)
	}
}

// open takes one of the positive goals apart, if that needs no helper, and reports whether it did.
func (t *translator) open(c clause, positive []goal) bool {
	alone := len(positive) == 1
	if slices.ContainsFunc(positive, func(g goal) bool { return g.of != positive[0].of }) {
		return false
	}
	for i, g := range positive {
		switch {
		case g.kind == and && alone:
			t.split(c, g, nil)
		case g.kind == atMost && alone && g.count == 1 && !g.args[0].positive:
			y, z := t.step(&c, g), t.step(&c, g)
			c.head = [][]logic.Atom{{owllogic.Apply(logic.Equality(), y.of, z.of)}}
			t.require(c, y, z)
		case g.kind == atMost:
			positive[i] = t.step(&c, g)
			c.head = t.counted(g, positive[i].of)
			t.require(c, positive...)
		// A head cannot speak of both ends of a path, since no atom guards them.
		case g.kind == all && (alone || !t.composite[g.role.Predicate] && !isTopRole(g.role.Predicate)):
			positive[i] = t.step(&c, g)
			t.require(c, positive...)
		default:
			continue
		}
		return true
	}
	return false
}

// conclude makes each goal an alternative of the head. If rules cannot say one of them, what is
// left of the clause is trivial, and it becomes a gap.
func (t *translator) conclude(c clause, positive []goal) {
	var unsupported []*concept
	for _, g := range positive {
		switch {
		case g.kind == is && g.value == g.of:
			return
		case g.kind == is:
			c.head = append(c.head, []logic.Atom{owllogic.Apply(logic.Equality(), g.of, g.value)})
		case g.kind == tooMany || g.kind == opaque:
			unsupported = append(unsupported, g.concept)
		default:
			c.head = append(c.head, t.headAtoms(nil, g))
		}
	}
	if len(unsupported) > 0 {
		t.leaveOut(c, unsupported)
	} else {
		t.emit(c)
	}
}

// headAtoms appends atoms that together imply g.
func (t *translator) headAtoms(atoms []logic.Atom, g goal) []logic.Atom {
	switch g.kind {
	case member:
		return append(atoms, owllogic.Apply(g.predicate, g.of))
	case inRange:
		return append(atoms, g.values.Test(g.of))
	case self:
		return append(atoms, g.role.Atom(g.of, g.of))
	case and:
		for _, arg := range g.args {
			atoms = t.headAtoms(atoms, goal{arg, g.of})
		}
		return atoms
	case some:
		filler := goal{g.args[0], t.witness(g.args[0])}
		return t.headAtoms(append(atoms, g.role.Atom(g.of, filler.of)), filler)
	}
	if g.kind == is && g.value == g.of {
		return atoms
	}
	return append(atoms, owllogic.Apply(t.implying(g.concept), g.of))
}

// witness returns the individual that c names, or else a new variable.
func (t *translator) witness(c *concept) logic.Term {
	conjuncts := []*concept{c}
	if c.kind == and {
		conjuncts = c.args
	}
	if i := slices.IndexFunc(conjuncts, func(c *concept) bool { return c.kind == is }); i >= 0 {
		return conjuncts[i].value
	}
	return t.fresh()
}

// implying returns a helper whose members are all in c.
func (t *translator) implying(c *concept) logic.Predicate {
	return t.define(owllogic.Helper("then-"+c.stem, c.id, 1), nonMember, c)
}

// failing returns a helper that holds of everything outside c, for a body to test.
func (t *translator) failing(c *concept) logic.Predicate {
	return t.define(owllogic.Helper("if-"+c.stem, c.id, 1), member, c)
}

func (t *translator) define(helper logic.Predicate, k kind, c *concept) logic.Predicate {
	if !t.defined[helper] {
		t.defined[helper] = true
		t.everywhere(sealed(concept{kind: k, predicate: helper}), c)
	}
	return helper
}

func size(goals []goal) int {
	total := 0
	for _, g := range goals {
		total += g.size
	}
	return total
}
