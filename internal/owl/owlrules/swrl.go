package owlrules

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// rule translates a SWRL rule, one atom of its head at a time. Its variables range over everything.
func (t *translator) rule(body, head []*owl.Expr) {
	if max(len(body), len(head)) > limits.Atoms {
		t.exceeds("atoms in a rule")
		return
	}
	var c clause
	var goals []goal
	conditions, bound := t.conditions(body)
	for _, a := range slices.SortedStableFunc(slices.Values(body), func(a, b *owl.Expr) int { return cmp.Compare(a.Label(), b.Label()) }) {
		if condition, isCondition := conditions[a]; isCondition {
			c.body = append(c.body, condition)
			continue
		}
		switch a.Op {
		case owl.PropertyAssertion:
			c.body = append(c.body, t.edge(a))
		case owl.SameIndividual:
			c.same = append(c.same, [2]logic.Term{t.value(a.Args[0]), t.value(a.Args[1])})
		default:
			if a.Op == owl.DifferentIndividuals { // these go to the head, so the body must have them
				c.body = append(c.body, owllogic.Apply(logic.Top(), t.value(a.Args[0])), owllogic.Apply(logic.Top(), t.value(a.Args[1])))
			}
			goals = append(goals, t.test(a, negated, bound))
		}
	}
	if len(head) == 0 {
		t.require(c, goals...)
	}
	for _, a := range head {
		c, goals := c, slices.Clip(goals)
		c.body = slices.Clip(c.body)
		for _, arg := range a.Args {
			if arg.Op == owl.Value {
				c.body = append(c.body, owllogic.Apply(logic.Top(), t.value(arg)))
			}
		}
		switch a.Op {
		case owl.PropertyAssertion:
			c.head = [][]logic.Atom{{t.edge(a)}}
		case owl.SameIndividual:
			c.head = [][]logic.Atom{{owllogic.Apply(logic.Equality(), t.value(a.Args[0]), t.value(a.Args[1]))}}
		default:
			goals = append(goals, t.test(a, asWritten, bound))
		}
		t.require(c, goals...)
	}
}

// test returns the goal that an atom holds, or else that it fails. The rule gives values to the bound variables.
func (t *translator) test(a *owl.Expr, holds bool, bound []logic.Term) goal {
	switch a.Op {
	case owl.ClassAssertion:
		term := t.value(a.Args[1])
		if owl.IsDataRange(a.Args[0]) && (!term.IsVar() || slices.Contains(bound, term)) {
			return goal{t.rangeTest(a.Args[0], holds), term}
		}
		return goal{t.operand(a.Args[0], holds), term}
	case owl.DifferentIndividuals:
		return goal{sealed(concept{kind: either(holds, isNot, is), value: t.value(a.Args[1])}), t.value(a.Args[0])}
	}
	return goal{sealed(concept{kind: opaque, reason: "the SWRL built-in " + a.Args[0].Label() + " is not supported, or not with these arguments"}), owllogic.Var(0)}
}
