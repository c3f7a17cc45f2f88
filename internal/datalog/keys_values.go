package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// This file is the part of joinOnKeys that knows OWL's values, which lie in spaces that have none in
// common: the integer 1, the float 1 and the string "1" are three.

// findMisspelled marks the sorts of literals whose texts may be no lexical forms of their datatype. Only
// a column of a fitting type vouches for those. It also marks the sorts whose datatype is a guess.
func (k *keying) findMisspelled(p *Program) {
	if !p.testsRanges() {
		return
	}
	for _, r := range p.Relations() {
		for i, v := range r.Values {
			if s := k.domains[r][i].sortOf(v.Shape); s != nil {
				isVouchedFor := v.Shape.IsWhole() && len(v.Columns) == 1 && spellsValid(r.Table.Columns[v.Columns[0]].Type.Kind, v.Shape.Type)
				s.misspelled = s.misspelled || !isVouchedFor
				s.guessed = s.guessed || v.Guessed
			}
		}
	}
	k.eachConstant(p, func(d *domain, t logic.Term) {
		if t.Kind != logic.Literal || d.plain {
			return
		}
		if _, err := datarange.ValueOf(t); err != nil {
			s, _ := d.split(t)
			s.misspelled = true
		}
	})
}

// spellsValid reports whether each value of a kind gives a lexical form of the datatype.
func spellsValid(k value.Kind, datatype string) bool {
	switch space := datarange.SpaceOf(datatype); space {
	case datarange.Moments:
		return k.IsMoment()
	case datarange.Booleans:
		return k == value.Boolean
	default:
		return space.IsFloat() && k.IsNumber()
	}
}

// onValues returns a condition on the keys, if it is the test of a range or asks whether two literals have one value.
func onValues(a Atom, sorts map[logic.Term]*sort) (Atom, bool) {
	c := *a.Relation.Condition
	e := c.Expression
	sortOf := func(operand *logic.Expression) *sort {
		if operand.Argument == 0 {
			return nil
		}
		return sorts[a.Args[operand.Argument-1]]
	}
	typeOf := func(operand *logic.Expression) string {
		if operand.Argument == 0 && operand.Operator == "" {
			return termtype.Of(operand.Constant)
		}
		return sortOf(operand).outputShape().TermType()
	}
	switch {
	case c.Assigns:
		return a, false
	case datarange.IsTest(e) && sortOf(e.Operands[0]) != nil:
		// The checks of an integer's own bounds are left to the types of the keys.
		isValid := !sortOf(e.Operands[0]).misspelled && datarange.SpaceOf(typeOf(e.Operands[0])) != datarange.Numbers
		c.Expression = expr.TermWithin(e.Operands[0], e.Operands[1], testedAs(sortOf(e.Operands[0]), e.Operands[1]), isValid)
	case e.Operator == expr.Identical:
		first, second := typeOf(e.Operands[0]), typeOf(e.Operands[1])
		c.Expression = call("=", e.Operands...) // which can become a join
		if first != termtype.Plain && second != termtype.Plain && valueSpaceOf(first) != valueSpaceOf(second) {
			c.Expression = truth(false)
		}
		return keyedCondition(a.On(&Relation{Name: a.Relation.Name, Arity: a.Relation.Arity, Condition: &c}), sorts), true
	case e.Operator == expr.Differs && datarange.SpaceOf(typeOf(e.Operands[0])).IsFloat() && typeOf(e.Operands[0]) == typeOf(e.Operands[1]):
		c.Expression = floatsDiffer(call(expr.Lexical, e.Operands[0]), call(expr.Lexical, e.Operands[1]))
	case e.Operator == expr.Differs && datarange.SpaceOf(typeOf(e.Operands[0])) == datarange.Hex:
		c.Expression = call("!=", call("ucase", e.Operands[0]), call("ucase", e.Operands[1]))
	default:
		return a, false
	}
	return c.over(a.Args, func(l *leaves, v logic.Term) *logic.Expression {
		if sorts[v] == nil {
			return l.of(v)
		}
		return textOf(sorts[v].shape, l.ofKeys(v, sorts[v].shape))
	}), true
}

// testedAs returns the type for which a sort's terms are tested against a range. R2RML makes xsd:double of
// every column of floats, so a mapping's doubles are taken for floats by a range that has only those.
// A literal whose datatype is not known is tested as a plain value is.
func testedAs(s *sort, dataRange *logic.Expression) string {
	if s.guessed {
		return termtype.Plain
	}
	isMapped := s.members != nil && s.shape.Type == string(datarange.Doubles)
	if isMapped && mentions(dataRange, datarange.Floats) && !mentions(dataRange, datarange.Doubles) {
		return string(datarange.Floats)
	}
	return s.shape.Type
}

// mentions reports whether a range names the datatype of a space, or has a literal of it.
func mentions(dataRange *logic.Expression, space datarange.Space) bool {
	leaf := dataRange.Constant
	return leaf == datarange.Name(string(space)).Constant || leaf.Datatype == string(space) ||
		slices.ContainsFunc(dataRange.Operands, func(part *logic.Expression) bool { return mentions(part, space) })
}

// floatsDiffer compares two floats by their texts. The two zeros differ, and NaN is itself.
func floatsDiffer(a, b *logic.Expression) *logic.Expression {
	minus := textConstant("-")
	signsDiffer := call("!=", call("strstarts", a, minus), call("strstarts", b, minus))
	valuesDiffer := call("if", call("=", call("double", a), call("double", b)), signsDiffer, truth(true))
	return call("if", call("=", a, b), truth(false), call("coalesce", valuesDiffer, truth(true)))
}

// valueSpaceOf is classOf, but tells apart the datatypes whose values OWL never takes to be the same.
func valueSpaceOf(termType string) string {
	if class := classOf(termType); class != "literal" {
		return class
	}
	return string(datarange.SpaceOf(termType))
}

func (p *Program) testsRanges() bool {
	return slices.ContainsFunc(p.Rules, func(r *Rule) bool {
		return slices.ContainsFunc(r.Body, func(a Atom) bool { return a.IsCondition() && datarange.IsTest(a.Relation.Condition.Expression) })
	})
}
