package owlrules

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/logic"
)

// inlineSize bounds a concept that is written out inside another. A larger one gets a helper, which
// keeps the rules linear in the input even where expressions share their parts.
const inlineSize = 60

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
	return t.datatypeTest(e, holds)
}

// atLeast returns the concept that e's property has n values in e's class, or else that it has fewer.
func (t *translator) atLeast(e *owl.Expr, n int, holds bool) *concept {
	role, filler := t.role(e.Args[0]), thing
	if len(e.Args) > 1 {
		filler = e.Args[1]
	}
	switch {
	case n == 0:
		return truth(holds)
	case holds && n > 1:
		t.readAsSome(role, filler)
		fallthrough
	case n == 1:
		return t.restriction(either(holds, some, all), role, filler, holds)
	}
	if outside := t.filler(all, role, filler, false); n == 2 && !outside.positive {
		return sealed(concept{kind: atMostOne, role: role, args: []*concept{outside}, reason: counting})
	}
	return sealed(concept{kind: tooMany, role: role, reason: counting})
}

const counting = "a cardinality needs counting, which is not supported"

// readAsSome reports a minimum cardinality that is read as 1. A model can have as many copies of a
// value as it takes, unless they must be one after all, or the filler lists the values by name.
func (t *translator) readAsSome(role owllogic.Role, filler *owl.Expr) {
	const reason = "where a cardinality asks for several values, it is read as asking for one"
	var needs []logic.Predicate
	if !isTopRole(role.Predicate) {
		needs = append(needs, role.Predicate)
	}
	if listsValues(t.filler(some, role, filler, true)) {
		t.gap(logic.Gap{Reason: reason, Needs: needs, Affects: needs, HidesViolation: true})
	} else {
		t.needsDistinct(reason, needs...)
	}
}

// listsValues reports whether c names some of its members, outside any quantifier.
func listsValues(c *concept) bool {
	return c.kind == is || (c.kind == and || c.kind == or) && slices.ContainsFunc(c.args, listsValues)
}

var thing = owl.Leaf(owl.Class, logic.Name(owl.Thing))

func (t *translator) restriction(k kind, role owllogic.Role, filler *owl.Expr, holds bool) *concept {
	return quantified(k, role, t.filler(k, role, filler, holds))
}

// filler returns the concept under a quantifier. Of data ranges, rules can use only a list of
// values, and only where it gives them constants to write or to match.
func (t *translator) filler(k kind, role owllogic.Role, e *owl.Expr, holds bool) *concept {
	switch {
	case !owl.IsDataRange(e) || e.Op == owl.OneOf && holds == (k == some):
		return t.operand(e, holds)
	case e.Term.Text == owl.AnyLiteral || t.ranges[propertyRange{role, e.Term}]:
		return truth(holds)
	case k == all && e.Op == owl.OneOf:
		return sealed(concept{kind: opaque, predicate: role.Predicate, reason: "a list of allowed values is not checked"})
	case k == all:
		return t.datatypeTest(e, holds)
	case !holds:
		t.gap(logic.Gap{Reason: datatypeReason(e), Affects: predicates(t.axiom.Expr), HidesViolation: true})
	case !isPlain(e):
		// The range may be empty, or hold just one value.
		needs := []logic.Predicate{role.Predicate}
		t.gap(logic.Gap{Reason: datatypeReason(e), Needs: needs, Affects: needs, HidesViolation: true})
	}
	return truth(true)
}

func (t *translator) datatypeTest(e *owl.Expr, holds bool) *concept {
	if e.Term.Text == owl.AnyLiteral {
		return truth(holds)
	}
	return sealed(concept{kind: opaque, reason: datatypeReason(e), unchecked: holds && isPlain(e)})
}

func datatypeReason(e *owl.Expr) string {
	return "values are not tested against the datatype " + e.Label()
}

func isPlain(e *owl.Expr) bool { return e.Op == owl.Datatype && owl.IsBuiltInDatatype(e.Term.Text) }
