package wording

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Names calls each predicate by its local name, unless another has that too.
type Names struct {
	byLocalName map[string][]logic.Predicate
}

// NamesOf returns the names that tell the predicates apart.
func NamesOf(predicates []logic.Predicate) Names {
	n := Names{map[string][]logic.Predicate{}}
	seen := map[logic.Predicate]bool{}
	for _, p := range predicates {
		if !p.Helper && !seen[p] {
			seen[p] = true
			n.byLocalName[p.LocalName()] = append(n.byLocalName[p.LocalName()], p)
		}
	}
	return n
}

// namesakes returns the other predicates with p's local name.
func (n Names) namesakes(p logic.Predicate) []logic.Predicate {
	var others []logic.Predicate
	for _, q := range n.byLocalName[p.LocalName()] {
		if q != p {
			others = append(others, q)
		}
	}
	return others
}

// Of returns p's local name, or else its IRI. It adds the arity where one IRI has two.
func (n Names) Of(p logic.Predicate) string {
	name, arity := p.LocalName(), ""
	for _, other := range n.namesakes(p) {
		if other.Name == p.Name {
			arity = "/" + strconv.Itoa(p.Arity)
		} else {
			name = p.String()
		}
	}
	return name + arity
}

// AddNamesakes tells each gap which of a theory's predicates could be taken for one that it affects.
func AddNamesakes(gaps []logic.Gap, all []logic.Predicate) {
	names := NamesOf(all)
	for i, gap := range gaps {
		for _, p := range gap.Affects {
			gaps[i].Namesakes = append(gaps[i].Namesakes, names.namesakes(p)...)
		}
	}
}
