package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// guard sets p.rules to rules that say what the given ones do, and are each guarded, cut, rooted
// or plain. It returns a gap for each rule that says more than those can.
func (p *Problem) guard(rules []*tgd) []logic.Gap {
	needsWork := func(r *tgd) bool { return r.question || len(r.body) > 0 && guardOf(r.body) < 0 }
	if !slices.ContainsFunc(rules, needsWork) {
		p.rules = rules
		return nil
	}
	s := p.symbols
	affected, uncertain, chained := s.affected(rules), s.dependents(rules).downstream(alternatives(rules)), s.chained(rules)
	var gaps []logic.Gap
	for _, r := range rules {
		if !needsWork(r) {
			p.rules = append(p.rules, r)
			continue
		}
		f := newFolding(s, r, affected)
		if r.question && len(f.open) > 0 {
			p.direct = false
			if slices.ContainsFunc(r.body, func(a atom) bool { return chained[a.pred] && slices.ContainsFunc(f.open, a.has) }) {
				gaps = append(gaps, s.gapOf(r, "the query follows a transitive or chained property through unnamed individuals"))
			}
		}
		for _, f := range f.byPieces(affected) {
			parts, found := f.fold()
			if found == classIncomplete {
				gaps = append(gaps, s.gapOf(r, "the rule has no guard (an atom with all the head's variables), and its head can hold invented values"))
			}
			if !r.source.Named {
				cutWhereUncertain(parts, uncertain)
			} else if r.source.Origins()[0].Aggregates == nil { // the matches of an aggregate are named too
				found = classChain
			}
			for _, part := range parts {
				part.class = max(r.class, found)
			}
			p.rules = append(p.rules, parts...)
		}
	}
	return gaps
}

// cutWhereUncertain has those rooted parts of a rule cut that rest on uncertain predicates, to which it
// adds the parts' helpers. Rewriting one backwards would find only the matches that a single case has.
func cutWhereUncertain(parts []*tgd, uncertain map[predicate]bool) {
	for _, part := range parts[:len(parts)-1] {
		if slices.ContainsFunc(part.body, func(a atom) bool { return uncertain[a.pred] }) {
			uncertain[part.head[0][0].pred] = true
			if part.reach == rooted {
				part.reach = cut
			}
		}
	}
}

// chained returns the predicates that relate invented values by way of a Named rule, which is not
// applied to them.
func (s *symbols) chained(rules []*tgd) map[predicate]bool {
	var heads []predicate
	var inclusions []*tgd
	for _, r := range rules {
		switch {
		case r.source.Named:
			heads = predicatesOf(heads, r.head...)
		case len(r.head) == 1 && slices.ContainsFunc(r.head[0], func(a atom) bool { return len(variables(a)) > 1 }):
			inclusions = append(inclusions, r)
		}
	}
	return s.dependents(inclusions).downstream(heads)
}
