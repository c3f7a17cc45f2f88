package question

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// tripleOf returns the triple pattern that an atom stands for, if there is one.
func tripleOf(a logic.Atom) (t rdf.Triple, ok bool) {
	switch p := a.Predicate; {
	case p == sparql.Triple():
		return rdf.Triple{Subject: a.Args[0], Predicate: a.Args[1], Object: a.Args[2]}, true
	case p == sparql.TypeOf():
		return rdf.Triple{Subject: a.Args[0], Predicate: logic.Name(rdf.Type), Object: a.Args[1]}, true
	case p.Helper || p.Columns() != nil:
	case p.Arity == 1:
		return rdf.Triple{Subject: a.Args[0], Predicate: logic.Name(rdf.Type), Object: logic.Name(p.Name)}, true
	case p.Arity == 2:
		return rdf.Triple{Subject: a.Args[0], Predicate: logic.Name(p.Name), Object: a.Args[1]}, true
	}
	return t, false
}

// argumentsOf is the inverse of tripleOf: it returns the arguments of p's atom for a triple.
func argumentsOf(p logic.Predicate, t rdf.Triple) []logic.Term {
	switch p.Arity {
	case 1:
		return []logic.Term{t.Subject}
	case 2:
		return []logic.Term{t.Subject, t.Object}
	}
	return []logic.Term{t.Subject, t.Predicate, t.Object}
}

// Provable returns the triple patterns of which an answer makes facts about the data: those whose
// variables are all selected.
func (q *Question) Provable() [][3]logic.Term {
	isHidden := func(t logic.Term) bool { return t.IsVar() && !slices.Contains(q.Query.Columns, t.Text) }
	var patterns [][3]logic.Term
	for _, pattern := range q.Query.Patterns {
		if len(pattern.Cases) != 1 || slices.Contains(q.Query.Negated, pattern.Head) { // each case has other constants in the place of variables
			continue
		}
		for _, a := range slices.Concat(pattern.Cases[0].Branches...) {
			t, isTriple := tripleOf(a)
			terms := [3]logic.Term{t.Subject, t.Predicate, t.Object}
			if isTriple && !owlrdf.IsStructure(t) && !slices.ContainsFunc(terms[:], isHidden) && !slices.Contains(patterns, terms) {
				patterns = append(patterns, terms)
			}
		}
	}
	return patterns
}
