package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Saturation needs no inference for conditions, negation and aggregates. None of them holds of an
// invented value, so each is to it a predicate that the database stores:
//
//   - A condition is one as it stands.
//   - A negated atom, all of whose variables the body binds, is read as an atom of a helper, and written back.
//   - A rule with an aggregate is set aside, and comes out as it went in.
//
// What they read must still be derived in full. Links say so to the analyses of what is possible,
// needed or incomplete. A link is a rule between predicates alone, and is never saturated.

// negation returns the helper that holds of the database values of which p does not.
func (s *symbols) negation(p logic.Predicate) logic.Predicate {
	helper := p
	helper.Name, helper.Helper = "not "+p.String(), true
	s.negated[helper] = p
	return helper
}

// predicateOf returns the number of the predicate that stands for an atom.
func (s *symbols) predicateOf(a logic.Atom) predicate {
	if a.Not {
		return s.predicate(s.negation(a.Predicate))
	}
	return s.predicate(a.Predicate)
}

// written returns an atom of the predicate with that number.
func (s *symbols) written(id predicate, args []logic.Term) logic.Atom {
	if p, isNegation := s.negated[s.predicates[id]]; isNegation {
		return logic.Atom{Predicate: p, Args: args, Not: true}
	}
	return logic.Atom{Predicate: s.predicates[id], Args: args}
}

// isTest reports whether an atom is a condition or is negated, so that others must bind its variables.
func (s *symbols) isTest(a atom) bool {
	written := s.written(a.pred, nil)
	return written.Not || written.Predicate.Condition != nil
}

// links returns those of a rule. One without a body says that its head can hold whatever else does.
func (s *symbols) links(r *logic.Rule) []*tgd {
	var links []*tgd
	link := func(head predicate, body ...atom) {
		links = append(links, &tgd{head: [][]atom{{{pred: head}}}, body: body, source: r, link: true})
	}
	for _, a := range r.Body {
		if a.Not || a.Predicate.Condition != nil {
			link(s.predicateOf(a))
		}
		if a.Not {
			link(s.predicateOf(a), atom{pred: s.predicate(a.Predicate)})
		}
	}
	if r.Aggregates != nil {
		head := s.predicate(r.Head[0][0].Predicate)
		link(head)
		for _, a := range r.Body {
			link(head, atom{pred: s.predicateOf(a)})
		}
	}
	return links
}

// withoutLinks returns the rules to saturate, and keeps the aggregates that are among the needed ones.
func (p *Problem) withoutLinks(needed []*tgd) []*tgd {
	isKept := map[*logic.Rule]bool{}
	for _, r := range needed {
		if r.link && r.source.Aggregates != nil && !p.symbols.isTest(r.head[0][0]) && !isKept[r.source] {
			isKept[r.source] = true
			p.aggregates = append(p.aggregates, r.source)
		}
	}
	return slices.DeleteFunc(needed, func(r *tgd) bool { return r.link })
}

// neededWhole lists what is negated or aggregated on the way to the predicates that matter.
func neededWhole(rules []*tgd, matters func(predicate) bool) []predicate {
	var whole []predicate
	for _, r := range rules {
		if r.link && matters(r.head[0][0].pred) {
			whole = predicatesOf(whole, r.body)
		}
	}
	return whole
}
