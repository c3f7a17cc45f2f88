package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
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
			if a.IsCondition() || !slices.ContainsFunc(a.Relation.Types, value.HasOwnEquality) || !slices.ContainsFunc(Variables(a), isMixed) {
				continue
			}
			joined = joined.withBody(slices.Clone(joined.Body))
			if r.countsMatches() && a.Relation.Table != nil {
				joined.Body[n] = readAsText(a, isMixed)
				continue
			}
			spelled := Over(a.Relation.Name+"_text", Variables(a), []Atom{a})
			for i, v := range spelled.Args {
				if isMixed(v) {
					spelled.Relation.Types[i] = value.TextType
				}
			}
			rules = append(rules, r.With(spelled, a))
			joined.Body[n] = spelled
		}
		rules = append(rules, joined)
	}
	return p.WithRules(rules)
}

// readAsText returns a table's atom with some variables read as text, and with all its rows.
func readAsText(a Atom, isText func(logic.Term) bool) Atom {
	own := *a.Relation
	own.Values, own.Types = slices.Clone(own.Values), slices.Clone(own.Types)
	for i, t := range a.Args {
		if IsVariable(t) && isText(t) {
			own.Values[i].Shape, own.Types[i] = whole(termtype.Plain), value.TextType
		}
	}
	return a.On(&own)
}

// isMixedIn reports whether a variable is text in a body, though it has an equality of its own in one
// of its atoms and in another.
func isMixedIn(v logic.Term, a Atom, body []Atom) bool {
	hasOwn := func(b Atom) bool { return value.HasOwnEquality(TypeIn(v, []Atom{b})) }
	return hasOwn(a) && TypeIn(v, body).Kind == value.Text && len(lists.Filter(body, hasOwn)) > 1
}
