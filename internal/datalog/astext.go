package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// joinAsText settles what a variable means that is in two columns with an equality of their own, such
// as citext's, and in a third of another type: all meet as text. Otherwise the order of the joins
// would decide whether the two meet as they do alone.
func joinAsText(p *Program) *Program {
	var rules []*Rule
	for _, r := range p.Rules {
		joined := r
		for n, a := range r.Body {
			isMixed := func(v logic.Term) bool { return isMixedIn(v, a, r.Body) }
			if !slices.ContainsFunc(a.Relation.Types, value.HasOwnEquality) || !slices.ContainsFunc(Variables(a), isMixed) {
				continue
			}
			spelled := Over(a.Relation.Name+"_text", Variables(a), []Atom{a})
			for i, v := range spelled.Args {
				if isMixed(v) {
					spelled.Relation.Types[i] = value.TextType
				}
			}
			rules = append(rules, r.With(spelled, a))
			joined = joined.withBody(slices.Clone(joined.Body))
			joined.Body[n] = spelled
		}
		rules = append(rules, joined)
	}
	return p.WithRules(rules)
}

// isMixedIn reports whether a variable is text in a body, though it has an equality of its own in one
// of its atoms and in another.
func isMixedIn(v logic.Term, a Atom, body []Atom) bool {
	hasOwn := func(b Atom) bool { return value.HasOwnEquality(TypeIn(v, []Atom{b})) }
	return hasOwn(a) && TypeIn(v, body).Kind == value.Text && len(filter(body, hasOwn)) > 1
}
