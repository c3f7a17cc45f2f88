package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// This file is the part of joinOnKeys that knows conditions. A condition reads the value of a literal,
// and the text of any other term. What it computes is a literal, or beside a plain column a plain value.

// computedKinds has a kind for each datatype that a condition can give.
var computedKinds = []value.Kind{value.BigInt, value.Decimal, value.Double, value.Boolean, value.Date, value.Timestamp, value.Text}

func computedShape(k value.Kind) *Shape { return whole(logic.XSD + value.Datatype(k)) }

// addComputed adds the shapes of what conditions compute to their domains. A value that is computed from
// a plain one has a type that is not yet known, and so is plain too.
func addComputed(p *Program, of map[*Relation][]*domain) {
	for changed := true; changed; {
		changed = false
		for _, r := range p.Rules {
			for _, a := range lists.Filter(r.Body, Atom.assigns) {
				own := of[a.Relation]
				result := own[len(own)-1]
				if !result.plain && slices.ContainsFunc(own, func(d *domain) bool { return d.plain }) {
					result.add(nil)
					changed = true
				}
				for _, k := range computedKinds {
					result.add(computedShape(k))
				}
			}
		}
	}
}

// conditions returns those of a body on the keys of its variables, and adds the sorts of those that they
// compute. It reports whether they make sense for terms of these sorts.
func (k *keying) conditions(body []Atom, sorts map[logic.Term]*sort) (keyed []Atom, areValid bool) {
	areValid = true
	for _, a := range Conditions(body) {
		if holdsBySorts(a, sorts) || k.orderOfSorts(a, sorts) < 0 {
			continue
		}
		own, isOnValues := onValues(a, sorts)
		if !isOnValues {
			own = keyedCondition(a, sorts)
		}
		if slices.ContainsFunc(a.Inputs(), func(t logic.Term) bool { return sorts[t] == nil }) {
			keyed = append(keyed, own)
			continue
		}
		// Whatever the keys are, their datatypes settle all types.
		c := own.Relation.Condition
		checked, err := expr.Check(c.Expression, slices.Repeat([]value.Type{value.TextType}, len(own.Inputs())), c.Typing, !c.Assigns)
		areValid = areValid && err == nil
		if result, assigns := a.Result(); assigns {
			kind := checked.Type.Kind
			sorts[result] = k.domains[a.Relation][len(a.Args)-1].sortOf(computedShape(kind))
			if sorts[result] != nil && !printsAsInRDF(kind) {
				c.Expression = call(expr.Lexical, c.Expression)
			}
		}
		keyed = append(keyed, own)
	}
	return keyed, areValid
}

// orderOfSorts compares the sorts of the two terms of expr.Precedes, which orders terms by those first.
// It is 0 for any other atom.
func (k *keying) orderOfSorts(a Atom, sorts map[logic.Term]*sort) int {
	if !a.IsCondition() || a.Relation.Condition.Expression.Operator != expr.Precedes || len(a.Args) != 2 {
		return 0
	}
	all := k.domains[a.Relation][0].sorts
	return slices.Index(all, sorts[a.Args[0]]) - slices.Index(all, sorts[a.Args[1]])
}

// holdsBySorts finds that an IRI, a blank node and a literal differ, whatever their text, and so
// do the IRIs of templates that never spell the same.
func holdsBySorts(a Atom, sorts map[logic.Term]*sort) bool {
	e := a.Relation.Condition.Expression
	if a.assigns() || e.Operator != "!=" && e.Operator != expr.Differs {
		return false
	}
	if len(a.Args) == 2 && e.Operands[0].Argument > 0 && e.Operands[1].Argument > 0 {
		first, second := sorts[a.Args[0]], sorts[a.Args[1]]
		if first != nil && second != nil && first.shape.Type == termtype.IRI && !first.shape.Overlaps(second.shape) {
			return true
		}
	}
	classify := classOf
	if e.Operator == expr.Differs {
		classify = valueSpaceOf
	}
	var classes []string
	for _, operand := range e.Operands {
		switch {
		case operand.Argument > 0 && sorts[a.Args[operand.Argument-1]] != nil:
			classes = append(classes, classify(sorts[a.Args[operand.Argument-1]].shape.Type))
		case operand.Argument == 0 && operand.Operator == "":
			classes = append(classes, classify(termtype.Of(operand.Constant)))
		}
	}
	return len(classes) == 2 && classes[0] != classes[1]
}

// classOf tells apart the types of terms that can never be equal. The literals of datatypes are one class.
func classOf(termType string) string {
	if termType == termtype.IRI || termType == termtype.Blank || termType[0] == '@' {
		return termType
	}
	return "literal"
}

// keyedCondition returns a condition that builds its inputs from their keys.
func keyedCondition(a Atom, sorts map[logic.Term]*sort) Atom {
	c := *a.Relation.Condition
	if e := c.Expression; e.Operator == "=" && e.Operands[0].Operator == expr.Resource && len(a.Args) == 1 {
		termType := sorts[a.Args[0]].outputShape().TermType()
		isResource := truth(termType == termtype.IRI || termType == termtype.Blank)
		c.Expression = truth(isResource.Constant == e.Operands[1].Constant)
	}
	if slices.ContainsFunc(a.Inputs(), func(t logic.Term) bool { return sorts[t] != nil }) {
		c.Typing = max(c.Typing, expr.Loose)
	}
	comparesKeys := comparesLikeKeys(a, sorts)
	if comparesKeys && c.Expression.Operator == "!=" {
		c.Expression = call(expr.Differs, c.Expression.Operands...)
	}
	return c.over(a.Args, func(l *leaves, v logic.Term) *logic.Expression {
		if sorts[v] == nil || comparesKeys {
			return l.of(v)
		}
		keys := l.ofKeys(v, sorts[v].shape)
		if a.invents() { // terms that differ only in their type must give different texts too
			return call("concat", textConstant(sorts[v].shape.Type+" "), textOf(sorts[v].shape, keys))
		}
		return valueOf(sorts[v].shape, keys)
	}, a.outputs()...)
}

// ofKeys returns a leaf for each key of a variable.
func (l *leaves) ofKeys(v logic.Term, shape *Shape) []*logic.Expression {
	return lists.Map(keyVariables(v, shape.Keys()), l.of)
}

// comparesLikeKeys reports whether a condition only asks whether two names of one shape differ, as their
// keys then do, or puts them in some order.
func comparesLikeKeys(a Atom, sorts map[logic.Term]*sort) bool {
	e := a.Relation.Condition.Expression
	isComparison := e.Operator == "!=" || e.Operator == expr.Differs || e.Operator == expr.Precedes
	if a.assigns() || len(a.Args) != 2 || !isComparison || e.Operands[0].Argument == 0 || e.Operands[1].Argument == 0 {
		return false
	}
	first, second := sorts[a.Args[0]], sorts[a.Args[1]]
	if first == nil || second == nil || !first.shape.equal(second.shape) || first.shape.Keys() != 1 {
		return false
	}
	return classOf(first.shape.Type) != "literal" || e.Operator == expr.Precedes
}

// textOf returns the text of the term that a shape builds from its keys.
func textOf(shape *Shape, keys []*logic.Expression) *logic.Expression {
	if shape.IsWhole() {
		return keys[0]
	}
	var parts []*logic.Expression
	for i, text := range shape.Texts {
		if text != "" || len(keys) == 0 {
			parts = append(parts, textConstant(text))
		}
		if i < len(keys) && shape.Encoded {
			parts = append(parts, call(expr.IRISafe, keys[i]))
		} else if i < len(keys) {
			parts = append(parts, keys[i])
		}
	}
	return call("concat", parts...)
}

// valueOf returns the value of that term.
func valueOf(shape *Shape, keys []*logic.Expression) *logic.Expression {
	term := textOf(shape, keys)
	switch rank := value.RankOf(shape.Type); {
	case rank != 0:
		return call(rank.Datatype(), term)
	case shape.Type == logic.XSD+"boolean", shape.Type == logic.XSD+"date":
		return call(shape.Type, term)
	case value.IsMomentDatatype(shape.Type):
		return call("datetime", term)
	case shape.IsWhole():
		return call("str", term)
	}
	return term
}

// keep adds a variant of a rule whose conditions make sense.
func (k *keying) keep(r, keyed *Rule) {
	k.rules = append(k.rules, keyed)
	if r.hasConditions() {
		k.invalid[r] = nil
	}
}

// reject notes one whose conditions make none. It matches nothing, as in SPARQL: a property may have
// dates as well as numbers.
func (k *keying) reject(r, keyed *Rule) {
	if _, isKnown := k.invalid[r]; !isKnown {
		k.invalid[r] = keyed
	}
}

// neverValid returns a variant of each rule whose conditions make sense in none, for WrongCondition to find.
func (k *keying) neverValid(p *Program) []*Rule {
	var rules []*Rule
	for _, r := range p.Rules {
		if k.invalid[r] != nil {
			rules = append(rules, k.invalid[r])
		}
	}
	return rules
}
