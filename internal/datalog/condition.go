package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Condition is a relation that no table holds: the values of which an expression is true, or those
// with the value that it gives. Other atoms must bind its inputs, so a pass need know no more of it
// than which arguments those are. The relation's types say what the expression means, wherever a pass
// puts it.
type Condition struct {
	// Expression refers to the inputs by their places in the atom.
	Expression *logic.Expression
	// Assigns is set if the last argument is the expression's value. Where another atom binds that too,
	// the two are joined.
	Assigns bool
	Typing  expr.Typing
	// Feeds is set if a recursion can go on computing from the values that this gives.
	Feeds bool
	// Origin is the rule in which it was written.
	Origin *logic.Rule
}

// IsCondition reports whether the atom's relation is a Condition.
func (a Atom) IsCondition() bool { return a.Relation.Condition != nil }

// IsPositive reports whether the atom gives values to all its variables: it is neither negated nor a condition.
func (a Atom) IsPositive() bool { return !a.Not && !a.IsCondition() }

// Inputs returns the arguments that other atoms must bind.
func (a Atom) Inputs() []logic.Term { return a.Args[:len(a.Args)-len(a.outputs())] }

// outputs returns the arguments that the atom binds.
func (a Atom) outputs() []logic.Term {
	switch {
	case a.IsPositive():
		return a.Args
	case a.assigns():
		return a.Args[len(a.Args)-1:]
	}
	return nil
}

// gives reports whether the atom binds its ith argument.
func (a Atom) gives(i int) bool { return i >= len(a.Args)-len(a.outputs()) }

func (a Atom) assigns() bool { return a.IsCondition() && a.Relation.Condition.Assigns }

// Result returns the argument that a condition computes, if it does.
func (a Atom) Result() (logic.Term, bool) {
	if !a.assigns() {
		return logic.Term{}, false
	}
	return a.Args[len(a.Args)-1], true
}

func isReady(a Atom, bound []logic.Term) bool {
	return lists.IsSubset(lists.Filter(a.Inputs(), IsVariable), bound)
}

// withoutConditions returns the atoms that read rows.
func withoutConditions(body []Atom) []Atom {
	if !slices.ContainsFunc(body, Atom.IsCondition) {
		return body
	}
	return lists.Filter(body, func(a Atom) bool { return !a.IsCondition() })
}

// Conditions returns those of a body that can be evaluated, each after those that compute its inputs.
// A test comes as early as it can, since it may keep a computation from overflowing.
func Conditions(body []Atom) []Atom {
	rest := lists.Filter(body, Atom.IsCondition)
	if rest == nil {
		return nil
	}
	var ordered []Atom
	bound := Variables(lists.Filter(body, Atom.IsPositive)...)
	for {
		i := slices.IndexFunc(rest, func(a Atom) bool { return isReady(a, bound) && !a.assigns() })
		if i < 0 {
			i = slices.IndexFunc(rest, func(a Atom) bool { return isReady(a, bound) })
		}
		if i < 0 {
			return ordered
		}
		ordered, bound = append(ordered, rest[i]), append(bound, rest[i].outputs()...)
		rest = lists.WithoutAt(rest, i)
	}
}

// boundIn lists the variables to which a body gives values.
func boundIn(body []Atom) []logic.Term {
	return Variables(append(lists.Filter(body, Atom.IsPositive), Conditions(body)...)...)
}

// WithConditions adds the conditions of a rule to its other atoms. V = expression computes V, unless
// that has a value already.
func WithConditions(body []Atom, r *logic.Rule) []Atom {
	rest := lists.Filter(r.Body, func(a logic.Atom) bool { return a.Predicate.Condition != nil })
	for len(rest) > 0 {
		bound := boundIn(body)
		canEvaluate := func(a logic.Atom) bool { return isReady(conditionOf(a, bound, r), bound) }
		i := max(0, slices.IndexFunc(rest, canEvaluate)) // a reader has checked that there is one
		body, rest = append(body, conditionOf(rest[i], bound, r)), lists.WithoutAt(rest, i)
	}
	return body
}

// conditionOf returns a written condition as an atom over its variables.
func conditionOf(a logic.Atom, bound []logic.Term, r *logic.Rule) Atom {
	written := a.Predicate.Condition
	c := Condition{Expression: written, Origin: originOf(written, r)}
	if c.Origin.IsAxiom() {
		c.Typing = expr.Loose
	}
	var result []logic.Term
	if at, computed := atoms.Assigned(written); at > 0 && a.Args[at-1].IsVar() && !slices.Contains(bound, a.Args[at-1]) {
		c.Expression, c.Assigns, result = computed, true, a.Args[at-1:at]
	}
	return c.over(a.Args, (*leaves).of, result...)
}

// leaves makes the leaves of a new condition's expression, and collects the variables that are its inputs.
type leaves struct{ inputs []logic.Term }

func (l *leaves) of(t logic.Term) *logic.Expression {
	if !t.IsVar() {
		return &logic.Expression{Constant: t}
	}
	if !slices.Contains(l.inputs, t) {
		l.inputs = append(l.inputs, t)
	}
	return &logic.Expression{Argument: 1 + slices.Index(l.inputs, t)}
}

// over returns an atom of a new condition. Each input of the expression is replaced with what the function
// makes of the term that stands for it among the arguments.
func (c Condition) over(args []logic.Term, replace func(*leaves, logic.Term) *logic.Expression, result ...logic.Term) Atom {
	var l leaves
	var rewrite func(e *logic.Expression) *logic.Expression
	rewrite = func(e *logic.Expression) *logic.Expression {
		if e.Argument > 0 {
			return replace(&l, args[e.Argument-1])
		}
		own := &logic.Expression{Operator: e.Operator, Constant: e.Constant}
		for _, operand := range e.Operands {
			own.Operands = append(own.Operands, rewrite(operand))
		}
		return own
	}
	c.Expression = rewrite(c.Expression)
	terms := slices.Concat(l.inputs, result)
	return atomOf(&Relation{Name: "condition", Arity: len(terms), Condition: &c}, terms...)
}

func call(function string, operands ...*logic.Expression) *logic.Expression {
	return &logic.Expression{Operator: function, Operands: operands}
}

// originOf returns the written rule that has a condition.
func originOf(written *logic.Expression, r *logic.Rule) *logic.Rule {
	for _, origin := range r.Origins() {
		if slices.ContainsFunc(origin.Body, func(a logic.Atom) bool { return a.Predicate.Condition == written }) {
			return origin
		}
	}
	return r.Origins()[0]
}

// conditionText returns a condition as it would be written. One that Feeds is marked "limited".
func (a Atom) conditionText() string {
	e := a.Relation.Condition.Expression
	if a.assigns() {
		e = call("=", &logic.Expression{Argument: len(a.Args)}, e)
	}
	text := logic.Condition(e, a.Args...).String()
	if a.feeds() {
		return "limited " + text
	}
	return text
}

// check returns what a typed condition gives.
func (r *Relation) check() (expr.Result, error) {
	c, inputs := r.Condition, r.Types
	if c.Assigns {
		inputs = inputs[:len(inputs)-1]
	}
	return expr.Check(c.Expression, inputs, c.Typing, !c.Assigns)
}

// MayFail reports whether an overflow in a typed condition can abort a statement.
func (a Atom) MayFail() bool {
	if !a.IsCondition() {
		return false
	}
	checked, _ := a.Relation.check() // one that is wrong is never run
	return checked.MayFail
}

// WrongCondition returns the first condition of a compiled program that is wrong whatever the data, such
// as one that compares a date with a number, and why. It returns nil if there is none.
func (p *Program) WrongCondition() (*Condition, error) {
	for r := range p.mentions {
		if r.Condition == nil {
			continue
		}
		if _, err := r.check(); err != nil {
			return r.Condition, err
		}
	}
	return nil, nil
}

func (r *Rule) hasConditions() bool { return slices.ContainsFunc(r.Body, Atom.IsCondition) }

// HasConditions reports whether any rule has one.
func (p *Program) HasConditions() bool { return slices.ContainsFunc(p.Rules, (*Rule).hasConditions) }

// ReadsClock reports whether a condition calls now() or today(). The outputs can then change though the data does not.
func (p *Program) ReadsClock() bool {
	for r := range p.mentions {
		if r.Condition != nil && expr.ReadsClock(r.Condition.Expression) {
			return true
		}
	}
	return false
}

func textConstant(s string) *logic.Expression { return &logic.Expression{Constant: logic.Typed(s, "")} }

func truth(holds bool) *logic.Expression {
	return &logic.Expression{Constant: value.BooleanTerm(holds)}
}

// comparing returns a body with a condition added.
func comparing(condition logic.Atom, body ...Atom) []Atom {
	return WithConditions(slices.Clip(body), &logic.Rule{Body: []logic.Atom{condition}})
}

// identity returns a condition whose value is its one input.
func identity(origin *logic.Rule) Condition {
	return Condition{Expression: &logic.Expression{Argument: 1}, Assigns: true, Typing: expr.Loose, Origin: origin}
}
