package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/logic"
)

// aboutSomething returns what Datalog entails just because something exists, as it does in every
// model. That is news only where no fact names an individual.
//
// It is a copy of the rules that logic.Top alone sets off, in which Top holds of one constant:
//
//	a(X) :- top(X).    ! :- a(X).        give        top′(c).    a′(X) :- top′(X).    ! :- a′(X).
//
// The copied predicates are helpers, so the constant is in no answer. Ground atoms are not copied:
// through those, and through constraints, the copy tells what it finds.
func (s *symbols) aboutSomething(datalog []*logic.Rule) []*logic.Rule {
	copies := map[logic.Predicate]logic.Predicate{}
	copyOf := func(p logic.Predicate) logic.Predicate {
		if _, known := copies[p]; !known {
			name := s.helper("something-"+p.LocalName(), make([]term, p.Arity))
			copies[p] = s.predicates[name.pred]
		}
		return copies[p]
	}
	copied := func(atoms []logic.Atom) []logic.Atom {
		atoms = slices.Clone(atoms)
		for i, a := range atoms {
			if hasVariable(a) {
				atoms[i].Predicate = copyOf(a.Predicate)
			}
		}
		return atoms
	}

	var rules []*logic.Rule
	for _, r := range fromTopToGround(datalog) {
		own := &logic.Rule{Body: copied(r.Body), Parents: []*logic.Rule{r}}
		for _, alternative := range r.Head {
			own.Head = append(own.Head, copied(alternative))
		}
		rules = append(rules, own)
	}
	if rules == nil {
		return nil
	}
	exists := logic.Atom{Predicate: copyOf(logic.Top()), Args: []logic.Term{logic.Name("something")}}
	return append(rules, &logic.Rule{Head: [][]logic.Atom{{exists}}})
}

func hasVariable(a logic.Atom) bool { return slices.ContainsFunc(a.Args, logic.Term.IsVar) }

// fromTopToGround returns the rules that logic.Top and ground atoms can set off, and that can lead to
// a ground atom or a contradiction.
func fromTopToGround(datalog []*logic.Rule) []*logic.Rule {
	numbers := newSymbols(len(datalog))
	top := numbers.predicate(logic.Top())
	open := func(atoms []logic.Atom) (ids []predicate) {
		for _, a := range atoms {
			if hasVariable(a) {
				ids = append(ids, numbers.predicate(a.Predicate))
			}
		}
		return ids
	}
	bodies, heads := make([][]predicate, len(datalog)), make([][]predicate, len(datalog))
	for i, r := range datalog {
		bodies[i], heads[i] = open(r.Body), open(slices.Concat(r.Head...))
	}

	forwards := digraph.NewHorn[predicate](len(numbers.predicates))
	forwards.Add(nil, top)
	for i := range datalog {
		forwards.Add(bodies[i], heads[i]...)
	}
	reached := forwards.Solve()
	applies := func(i int) bool {
		return len(bodies[i]) > 0 && allOf(bodies[i], reached) && !slices.Contains(heads[i], top)
	}

	backwards := digraph.NewHorn[predicate](len(numbers.predicates))
	for i := range datalog {
		if applies(i) {
			backwards.Add(heads[i], bodies[i]...)
		}
	}
	needed := backwards.Solve()

	var found []*logic.Rule
	for i, r := range datalog {
		if applies(i) && allOf(heads[i], needed) {
			found = append(found, r)
		}
	}
	return found
}
