package owlchain

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

var x, y, z = owllogic.Var(0), owllogic.Var(1), owllogic.Var(2)

// output collects rules, each once. They take their label, text and position from origin.
type output struct {
	rules   []*logic.Rule
	origin  *logic.Rule
	written map[string]bool
	defined map[logic.Predicate]bool
}

func newOutput() *output {
	return &output{written: map[string]bool{}, defined: map[logic.Predicate]bool{}}
}

func (o *output) add(head logic.Atom, body ...logic.Atom) {
	o.addRule(&logic.Rule{Head: [][]logic.Atom{{head}}, Body: body})
}

// addNamed adds a rule that applies only to named individuals.
func (o *output) addNamed(head logic.Atom, body ...logic.Atom) {
	o.addRule(&logic.Rule{Head: [][]logic.Atom{{head}}, Body: body, Named: true})
}

func (o *output) addRule(r *logic.Rule) {
	r.Label, r.Text, r.Position = o.origin.Label, o.origin.Text, o.origin.Position
	isTrivial := len(r.Body) == 1 && r.Body[0].String() == r.Head[0][0].String()
	if text := r.String(); !isTrivial && !o.written[text] {
		o.written[text] = true
		o.rules = append(o.rules, r)
	}
}

// target is what a path must lead to: the term, where the atoms hold. A variable is X.
type target struct {
	term  logic.Term
	atoms []logic.Atom
}

func (t target) isAnything() bool { return t.term.IsVar() && len(t.atoms) == 0 }

// isTest reports whether the atoms can only test the term, since it is in none but conditions and negations.
func (t target) isTest() bool {
	return len(t.atoms) > 0 && !slices.ContainsFunc(t.atoms, func(a logic.Atom) bool {
		return !a.Not && a.Predicate.Condition == nil && slices.Contains(a.Args, t.term)
	})
}

// follow defines and returns a helper for each state of a, which holds where some path takes a from
// that state to acceptance and ends in the target. Every rule looks along one edge, so it is guarded.
func (o *output) follow(stem string, a automaton, t target) func(state int) logic.Predicate {
	family := owllogic.Helper("via-"+stem, fmt.Sprint(a.accepts, a.moves, t.term, t.atoms), 1)
	helper := func(state int) logic.Predicate {
		p := family
		p.Name += "-" + strconv.Itoa(state)
		return p
	}
	if o.defined[family] {
		return helper
	}
	o.defined[family] = true
	for state, accepts := range a.accepts {
		if accepts && !t.isAnything() && !t.isTest() {
			o.add(owllogic.Apply(helper(state), t.term), t.atoms...)
		}
	}
	for _, m := range a.moves {
		if a.accepts[m.to] && t.isTest() {
			before := logic.Var("Before")
			o.add(owllogic.Apply(helper(m.from), before), append([]logic.Atom{m.role.Atom(before, x)}, t.atoms...)...)
		}
		body := []logic.Atom{m.role.Atom(x, y)}
		if !a.accepts[m.to] || !t.isAnything() {
			body = append(body, owllogic.Apply(helper(m.to), y))
		}
		o.add(owllogic.Apply(helper(m.from), x), body...)
	}
	return helper
}
