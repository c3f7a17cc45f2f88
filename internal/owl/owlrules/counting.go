package owlrules

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Cardinalities need nothing but properties of their own:
//
//	at least n    one value each by n subproperties, no two of which share one
//	at most n     each value is that of one of n functional properties
//
// maxCount bounds n, for which the first takes n² rules and the second n alternatives.
const maxCount = 8

// atLeast returns the concept that e's property has n values in e's class, or else that it has fewer.
func (t *translator) atLeast(e *owl.Expr, n int, holds bool) *concept {
	role, filler := t.role(e.Args[0]), thing
	if len(e.Args) > 1 {
		filler = e.Args[1]
	}
	switch n {
	case 0:
		return truth(holds)
	case 1:
		return t.restriction(either(holds, some, all), role, filler, holds)
	}
	switch size, values := t.possibleValues(role, filler, min(n, limits.Atoms)); {
	case size < n && size < datarange.Plenty:
		return truth(!holds)
	case len(values) == n && (holds || n > 2):
		return t.hasAll(role, values, holds)
	case holds && n <= maxCount:
		return t.hasSeveral(role, t.filler(some, role, filler, asWritten), n)
	case holds:
		t.readAsSome(role, filler)
		return t.restriction(some, role, filler, asWritten)
	case n-1 > maxCount:
		return sealed(concept{kind: tooMany, role: role, reason: fmt.Sprintf("a cardinality above %d is not counted", maxCount)})
	}
	return sealed(concept{kind: atMost, count: n - 1, role: role, args: []*concept{t.filler(all, role, filler, negated)}})
}

// hasAll returns the concept that a property has each of some values, or else that it lacks one.
func (t *translator) hasAll(role owllogic.Role, values []datarange.Value, holds bool) *concept {
	var each []*concept
	for _, v := range values {
		each = append(each, t.restriction(either(holds, some, all), role, owl.Leaf(owl.Value, v.Literal), holds))
	}
	return junction(either(holds, and, or), each...)
}

func (t *translator) hasSeveral(role owllogic.Role, filler *concept, n int) *concept {
	var parts []owllogic.Role
	var each []*concept
	for i := range n {
		part := owllogic.Role{Predicate: owllogic.Helper("one-"+role.Predicate.LocalName(), fmt.Sprint(role, n, i, filler.id), 2)}
		t.include(role, part)
		parts, each = append(parts, part), append(each, quantified(some, part, filler))
	}
	t.disjointRoles(parts)
	return junction(and, each...)
}

// counted returns the alternatives by which a value, at the end of a goal's edge, is one of the few that it allows.
func (t *translator) counted(g goal, end logic.Term) [][]logic.Atom {
	var alternatives [][]logic.Atom
	for i := range g.count {
		counter := owllogic.Role{Predicate: owllogic.Counter(g.stem, fmt.Sprint(i, g.id))}
		t.functional(counter)
		alternatives = append(alternatives, []logic.Atom{counter.Atom(g.of, end)})
	}
	return alternatives
}

// readAsSome reports a minimum cardinality that is read as 1. A model can have as many copies of a
// value as it takes, unless they must be one after all, or there are too few to be had.
func (t *translator) readAsSome(role owllogic.Role, filler *owl.Expr) {
	reason := fmt.Sprintf("where a cardinality asks for more than %d values, it is read as asking for one", maxCount)
	needs := predicatesOf([]logic.Atom{{Predicate: role.Predicate}})
	if slices.Contains(t.dataProperties(), role.Predicate) || listsValues(t.filler(some, role, filler, asWritten)) {
		t.gap(logic.Gap{Reason: reason, Needs: needs, Affects: needs, HidesViolation: true})
	} else {
		t.gap(logic.Gap{Reason: reason, Needs: append(needs, logic.Equality()), HidesViolation: true})
	}
}

// listsValues reports whether c names some of its members, outside any quantifier.
func listsValues(c *concept) bool {
	return c.kind == is || (c.kind == and || c.kind == or) && slices.ContainsFunc(c.args, listsValues)
}
