package owlrules

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// noteDataRanges records the axiom at hand if it defines a datatype, or gives a property its data range.
func (t *translator) noteDataRanges() {
	switch args := t.axiom.Args; {
	case t.axiom.Op == owl.DatatypeDefinition && !datarange.IsDatatype(args[0].Term.Text):
		t.definitions[args[0].Term] = append(t.definitions[args[0].Term], args[1])
	case t.axiom.Op == owl.Range && owl.IsDataRange(args[1]):
		t.ranges[t.role(args[0])] = append(t.ranges[t.role(args[0])], args[1])
	}
}

// dataRange reads one. The error says why values cannot be tested against it.
func (t *translator) dataRange(e *owl.Expr) (*datarange.Range, error) {
	parts := limits.Atoms
	written, err := t.writeRange(e, &parts)
	if err != nil {
		return nil, err
	}
	return datarange.Parse(written)
}

var rangeOps = map[owl.Op]datarange.Op{
	owl.DatatypeRestriction: datarange.Restricted, owl.OneOf: datarange.OneOf,
	owl.IntersectionOf: datarange.Intersection, owl.UnionOf: datarange.Union, owl.ComplementOf: datarange.Complement,
}

func isAnyLiteral(e *owl.Expr) bool {
	return slices.Contains([]string{owl.AnyLiteral, logic.XSD + "anySimpleType", logic.XSD + "anyAtomicType"}, e.Term.Text)
}

// writeRange spells out the definitions in a range, in no more than so many parts.
func (t *translator) writeRange(e *owl.Expr, parts *int) (*logic.Expression, error) {
	if e.Op == owl.Value {
		if e.Term.Kind == logic.IRI {
			return datarange.Name(e.Term.Text), nil // a facet
		}
		return &logic.Expression{Constant: e.Term}, nil
	}
	*parts--
	switch definitions := t.definitions[e.Term]; {
	case *parts < 0:
		return nil, errors.New("it is too large, or is defined by itself")
	case isAnyLiteral(e):
		return datarange.Write(datarange.Intersection), nil
	case len(definitions) == 1:
		return t.writeRange(definitions[0], parts)
	case len(definitions) > 1:
		return nil, fmt.Errorf("%s has several definitions", e.Label())
	case e.Op == owl.Datatype:
		return datarange.Name(e.Term.Text), nil
	case rangeOps[e.Op] == "":
		return nil, fmt.Errorf("%s is no data range", e.Label())
	}
	written := datarange.Write(rangeOps[e.Op])
	for _, arg := range e.Args {
		operand, err := t.writeRange(arg, parts)
		if err != nil {
			return nil, err
		}
		written.Operands = append(written.Operands, operand)
	}
	return written, nil
}

// rangeTest returns the concept that a value is in a data range, or else outside it.
func (t *translator) rangeTest(e *owl.Expr, holds bool) *concept {
	if isAnyLiteral(e) {
		return truth(holds)
	}
	r, err := t.dataRange(e)
	switch {
	case err != nil:
		return untested(e, err.Error())
	case !holds:
		r = r.Complement()
	}
	return sealed(concept{kind: inRange, values: r})
}

func untested(e *owl.Expr, why string) *concept {
	return sealed(concept{kind: opaque, reason: "values are not tested against " + e.Label() + ": " + why})
}

// filler returns the concept under a quantifier.
func (t *translator) filler(k kind, role owllogic.Role, e *owl.Expr, holds bool) *concept {
	if !owl.IsDataRange(e) {
		return t.operand(e, holds)
	}
	asksForOne := holds == (k == some)
	if asksForOne && e.Op == owl.Datatype && slices.ContainsFunc(t.ranges[role], func(r *owl.Expr) bool { return r.Term == e.Term }) {
		return truth(holds) // the axiom of the range tests every value
	}
	test := t.rangeTest(e, holds)
	if test.kind == inRange && isTopRole(role.Predicate) {
		test = untested(e, "the property has all values")
	}
	if test.kind != opaque || k == all {
		return test
	}
	needs := predicatesOf([]logic.Atom{{Predicate: role.Predicate}})
	t.gap(logic.Gap{Reason: test.reason, Needs: needs, Affects: needs, HidesViolation: true})
	return truth(true)
}

// possibleValues counts the values that a data property can have in a filler, as far as its own ranges
// tell, and lists them if they are no more than the limit.
func (t *translator) possibleValues(role owllogic.Role, filler *owl.Expr, limit int) (int, []datarange.Value) {
	ranges := t.ranges[role]
	if owl.IsDataRange(filler) {
		ranges = append(slices.Clip(ranges), filler)
	}
	if both, err := t.dataRange(owl.New(owl.IntersectionOf, ranges...)); err == nil && len(ranges) > 0 {
		if size, values, err := both.Members(limit); err == nil {
			return size, values
		}
	}
	return datarange.Plenty, nil
}
