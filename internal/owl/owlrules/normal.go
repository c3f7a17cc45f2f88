package owlrules

import (
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// inlineSize bounds a concept that is written out inside another. A larger one gets a helper, which
// keeps the rules linear in the input even where expressions share their parts.
const inlineSize = 60

// The two ways to take an expression, for a parameter called holds.
const asWritten, negated = true, false

type signed struct {
	*owl.Expr
	holds bool
}

// concept returns the normal form of e, or of its complement unless holds is set.
func (t *translator) concept(e *owl.Expr, holds bool) *concept {
	if len(e.Args) == 0 || isShallow(e) {
		return t.normalize(e, holds)
	}
	c, known := t.concepts[signed{e, holds}]
	if !known {
		c = t.normalize(e, holds)
		t.concepts[signed{e, holds}] = c
	}
	return c
}

// isShallow reports whether e is a restriction to a named class. Most expressions are, and making
// one again costs less than remembering them all.
func isShallow(e *owl.Expr) bool {
	return (e.Op == owl.SomeValuesFrom || e.Op == owl.AllValuesFrom) && e.Args[1].Op == owl.Class
}

// operand is concept for a part of a larger expression.
func (t *translator) operand(e *owl.Expr, holds bool) *concept { return t.small(t.concept(e, holds)) }

func (t *translator) small(c *concept) *concept {
	switch {
	case c.size <= inlineSize:
		return c
	case c.positive:
		return sealed(concept{kind: member, predicate: t.implying(c)})
	}
	return sealed(concept{kind: nonMember, predicate: t.failing(c)})
}

func (t *translator) normalize(e *owl.Expr, holds bool) *concept {
	switch e.Op {
	case owl.Class:
		if e.Term.Text == owl.Thing || e.Term.Text == owl.Nothing {
			return truth(holds == (e.Term.Text == owl.Thing))
		}
		return sealed(concept{kind: either(holds, member, nonMember), predicate: classOf(e)})
	case owl.Value:
		if e.Term.Kind != logic.Literal {
			t.mention(e)
		}
		return sealed(concept{kind: either(holds, is, isNot), value: t.value(e)})
	case owl.ComplementOf:
		return t.concept(e.Args[0], !holds)
	case owl.IntersectionOf, owl.UnionOf, owl.OneOf:
		var operands []*concept
		for _, arg := range e.Args {
			operands = append(operands, t.operand(arg, holds))
		}
		return junction(either(holds == (e.Op == owl.IntersectionOf), and, or), operands...)
	case owl.SomeValuesFrom, owl.HasValue:
		return t.restriction(either(holds, some, all), t.role(e.Args[0]), e.Args[1], holds)
	case owl.AllValuesFrom:
		return t.restriction(either(holds, all, some), t.role(e.Args[0]), e.Args[1], holds)
	case owl.HasSelf:
		return sealed(concept{kind: either(holds, self, notSelf), role: t.role(e.Args[0])})
	case owl.MinCardinality:
		return t.atLeast(e, e.Count, holds)
	case owl.MaxCardinality:
		return t.atLeast(e, e.Count+1, !holds)
	case owl.ExactCardinality:
		return junction(either(holds, and, or), t.atLeast(e, e.Count, holds), t.atLeast(e, e.Count+1, !holds))
	}
	if isAnyLiteral(e) {
		return truth(holds)
	}
	return untested(e, "it stands where a class must")
}

var thing = owl.Leaf(owl.Class, logic.Name(owl.Thing))

func (t *translator) restriction(k kind, role owllogic.Role, filler *owl.Expr, holds bool) *concept {
	return quantified(k, role, t.filler(k, role, filler, holds))
}
