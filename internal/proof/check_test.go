package proof

import (
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/logic"
)

func TestCheckRejectsTampering(t *testing.T) {
	const rules = `
		r(X, Y), r(X, Z), s(Y) :- p(X, Unused).
		left(X) | right(X) :- r(X, Y), s(Y).
		g(X) :- left(X).
		g(X) :- right(X).`
	x, y, z, b := logic.Var("X"), logic.Var("Y"), logic.Var("Z"), logic.Name("b")
	for _, c := range []struct {
		name, want string
		tamper     func(q *question, split, inventor *step)
	}{
		{"another goal", "not of g(b)", func(q *question, _, _ *step) { q.goal = ask(t, "", "", "g(b)").goal }},
		{"no contradiction", "not of contradiction", func(q *question, _, _ *step) { q.goal = Contradiction() }},
		{"a missing row", "no such row", func(q *question, _, _ *step) { q.rows = nil }},
		{"a missing rule", "no such rule", func(q *question, _, _ *step) { q.rules = q.rules[1:] }},
		{"a missing premise", "not the rule's body", func(_ *question, split, _ *step) { split.premises = split.premises[:1] }},
		{"another value", "not the rule's body", func(_ *question, _, inventor *step) { inventor.values[x] = b }},
		{"another conclusion", "does not conclude", func(_ *question, split, _ *step) { split.premises[1].atom.Args[0] = b }},
		{"a constant as invented", "not new", func(_ *question, _, inventor *step) { inventor.values[z] = b }},
		{"a value invented twice", "not new", func(_ *question, _, inventor *step) { inventor.values[z] = inventor.values[y] }},
		{"NULL in the head", "cannot be NULL", func(q *question, _, inventor *step) {
			q.rows[0].Atom.Args[0] = logic.Term{}
			delete(inventor.values, x)
		}},
		{"a missing case", "not every case", func(_ *question, split, _ *step) { split.cases = split.cases[:1] }},
		{"a split as a plain step", "not every case", func(_ *question, split, _ *step) { split.kind = byRule }},
		{"an open case", "leads to left(a)", func(_ *question, split, _ *step) {
			split.cases[0].result = split.cases[0].result.by.premises[0]
		}},
		{"another assumption", "does not assume", func(_ *question, split, _ *step) { split.cases[0].assumption.values[x] = b }},
		{"an earlier case's result", "outside its case", func(_ *question, split, _ *step) { split.cases[1].result = split.cases[0].result }},
		{"a later case's result", "outside its case", func(_ *question, split, _ *step) { split.cases[0].result = split.cases[1].result }},
		{"a circle", "rests on itself", func(q *question, split, _ *step) { split.cases[0].result = claim{q.goal.atom, split} }},
		{"a fact from nowhere", "does not conclude", func(_ *question, _, inventor *step) { inventor.premises[0].by.kind = isValue }},
	} {
		t.Run(c.name, func(t *testing.T) {
			q := ask(t, rules, "p(a, null).", "g(a)")
			p := q.prove(t)
			c.tamper(&q, p.root.by, p.root.by.premises[0].by)
			if err := Check(p, q.theory(), q.rows, q.goal); err == nil || !strings.Contains(err.Error(), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}
