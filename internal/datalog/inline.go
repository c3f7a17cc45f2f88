package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// inline replaces a relation that is neither recursive nor an output with its definition, where
// that repeats no join. The database then sees the user's tables, and their indexes.
func inline(p *Program) *Program {
	pinned := p.pinned()
	for _, r := range lists.Filter(p.Rules, (*Rule).countsMatches) {
		for _, a := range r.Body {
			pinned[a.Relation] = true
		}
	}
	uses := usesOf(p)
	inlined := map[*Relation][]*Rule{}
	var rules []*Rule
	for _, s := range p.Strata() {
		definitions := map[*Relation][]*Rule{}
		for _, r := range s.Rules {
			if r.countsMatches() {
				definitions[r.Head.Relation] = append(definitions[r.Head.Relation], r)
				continue
			}
			for _, expanded := range expand(r, inlined) {
				definitions[r.Head.Relation], _ = addUnlessSubsumed(definitions[r.Head.Relation], expanded)
			}
		}
		isRecursive := s.IsRecursive()
		for _, r := range s.Relations {
			if !pinned[r] && !r.IsAggregate() && !isRecursive && isWorthInlining(r, definitions[r], uses[r]) {
				inlined[r] = definitions[r]
			} else {
				rules = append(rules, definitions[r]...)
			}
		}
	}
	return p.WithRules(rules)
}

// usage counts the body atoms of a relation, and says whether any has others beside it.
type usage struct {
	count    int
	isJoined bool
}

func usesOf(p *Program) map[*Relation]usage {
	uses := map[*Relation]usage{}
	for _, r := range p.Rules {
		for _, a := range r.Body {
			known := uses[a.Relation]
			uses[a.Relation] = usage{count: known.count + 1, isJoined: known.isJoined || r.hasJoin()}
		}
	}
	return uses
}

func isWorthInlining(r *Relation, definitions []*Rule, uses usage) bool {
	const fewScans = 8
	hasJoin := slices.ContainsFunc(definitions, (*Rule).hasJoin)
	if slices.ContainsFunc(definitions, dropsEquality) {
		return false
	}
	if !uses.isJoined {
		return uses.count == 1 || !hasJoin && len(definitions) <= fewScans
	}
	if len(definitions) != 1 || !keepsAllColumns(definitions[0]) {
		return false
	}
	return !hasJoin || uses.count == 1 && !r.Restricted
}

// dropsEquality reports whether a rule makes text of a value that has an equality of its own, or gives a
// moment another type, and so another text. Inlined, the value would be joined as it was before.
func dropsEquality(r *Rule) bool {
	for i, t := range r.Head.Args {
		if !t.IsVar() {
			continue
		}
		from, to := TypeIn(t, r.Body), r.Head.Relation.Types[i]
		if to.Kind == value.Text && value.HasOwnEquality(from) || to.Kind != from.Kind && from.Kind.IsMoment() {
			return true
		}
	}
	return false
}

// keepsAllColumns reports whether inlining the rule leaves no join to multiply rows that the
// relation would have merged. A single atom is safe: it becomes a semi-join, or a plain one.
func keepsAllColumns(r *Rule) bool {
	return !r.hasJoin() || lists.IsSubset(Variables(withoutConditions(r.Body)...), Variables(r.Head))
}

// expand unfolds each body atom for which there are definitions.
func expand(r *Rule, definitions map[*Relation][]*Rule) []*Rule {
	i := slices.IndexFunc(r.Body, func(a Atom) bool { return !a.Not && definitions[a.Relation] != nil })
	if i < 0 {
		return []*Rule{r}
	}
	var rules []*Rule
	for _, unfolded := range unfoldAll(r, i, definitions[r.Body[i].Relation]) {
		rules = append(rules, expand(unfolded, definitions)...)
	}
	return rules
}
