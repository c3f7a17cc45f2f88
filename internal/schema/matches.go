package schema

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// matches gathers the triples that have the constants of a pattern.
type matches struct {
	pattern rdf.Triple
	triples []rdf.Triple
}

func fits(wanted, t logic.Term) bool { return wanted.IsVar() || wanted == t }

func (m *matches) add(t rdf.Triple) {
	if fits(m.pattern.Subject, t.Subject) && fits(m.pattern.Predicate, t.Predicate) && fits(m.pattern.Object, t.Object) {
		m.triples = append(m.triples, t)
	}
}

// sorted returns each triple once, in the same order on every run.
func (m *matches) sorted() []rdf.Triple {
	slices.SortFunc(m.triples, func(a, b rdf.Triple) int {
		return cmp.Or(compare(a.Subject, b.Subject), compare(a.Predicate, b.Predicate), compare(a.Object, b.Object))
	})
	return slices.Compact(m.triples)
}

func compare(a, b logic.Term) int {
	return cmp.Or(cmp.Compare(a.Text, b.Text), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Datatype, b.Datatype), cmp.Compare(a.Language, b.Language))
}
