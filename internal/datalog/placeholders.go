package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// WithPlaceholders puts a placeholder where a variable has a parameter's value, so that a plan treats it as
// a constant. No pass may follow, since any would take two placeholders, or one and a constant, to differ.
//
//	named(C, N) :- given_Who(N), customer(C, N).    ⇒    named(C, $Who) :- customer(C, $Who).
//
// A rule with a placeholder in its head derives nothing where that is NULL.
func WithPlaceholders(p *Program) *Program {
	if !slices.ContainsFunc(p.Rules, (*Rule).readsParameter) {
		return p
	}
	placed := *p
	placed.Rules = slices.Clone(p.Rules)
	for n, r := range placed.Rules {
		for i := len(r.Body) - 1; i >= 0; i-- {
			if a := r.Body[i]; readsParameter(a) && canReplace(a, r) {
				r = replaced(r, i)
			}
		}
		placed.Rules[n] = r
	}
	return &placed
}

// canReplace reports whether a parameter's atom only binds variables, and each column that they are in
// reads the value as the atom's own type does.
func canReplace(given Atom, r *Rule) bool {
	if len(Variables(given)) != len(given.Args) {
		return false
	}
	for k, v := range given.Args {
		places := 0
		for a := range r.atoms {
			for _, i := range a.PositionsOf(v) {
				places++
				if !readsAlike(given.Relation.Types[k], a.Relation.Types[i]) {
					return false
				}
			}
		}
		if places == 1 { // the atom itself, which says that there is a value
			return false
		}
	}
	return true
}

// readsAlike reports whether to read text as a column's type finds the rows that a join with a value of the
// given type does. A whole number has only one text.
func readsAlike(given, column value.Type) bool {
	return given == value.Unmodified(column) || column.Kind.IsInteger() && (given.Kind.IsInteger() || given == value.TextType)
}

// replaced returns the rule without a parameter's atom, and with the placeholders for that atom's variables.
func replaced(r *Rule, atom int) *Rule {
	given := r.Body[atom]
	placeholder := func(t logic.Term) logic.Term {
		if k := slices.Index(given.Args, t); k >= 0 {
			return given.Relation.Rows[0][k]
		}
		return t
	}
	own := r.withBody(lists.WithoutAt(r.Body, atom))
	own.Head = mapped(r.Head, placeholder)
	for i, a := range own.Body {
		own.Body[i] = mapped(a, placeholder)
	}
	return own
}
