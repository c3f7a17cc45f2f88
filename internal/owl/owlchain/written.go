package owlchain

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// EncodeWritten is Encode for the chains that are written as ordinary rules, such as a transitivity in
// DLGP. It changes nothing that it is given, and returns the questions rewritten as Expand does. It
// fails if no such chain can meet an unnamed individual, or if one builds on a chain that is encoded
// already, or the other way round.
func EncodeWritten(theory logic.Theory, questions []*logic.Rule) (logic.Theory, []*logic.Rule, bool) {
	var rules, encoded []*logic.Rule
	found := false
	for _, r := range theory.Rules {
		if c, ok := asChain(r); ok && len(c.path) > 1 {
			encoded = append(encoded, r)
			continue
		}
		if named := asNamedChain(r); named != nil {
			r, found = named, true
		}
		rules = append(rules, r)
	}
	if !found {
		return theory, questions, false
	}
	earlier := newHierarchy(theory.Rules)
	theory.Rules, theory.Gaps = rules, slices.Clip(theory.Gaps)
	p := New(&theory)
	if len(p.chains) == 0 || p.buildsOn(earlier) || earlier.buildsOn(p.hierarchy) {
		return theory, questions, false
	}
	p.encode(&theory)
	theory.Rules = append(theory.Rules, encoded...)

	questions = slices.Clone(questions)
	for i, q := range questions {
		if q.Aggregates != nil {
			continue
		}
		expansion := p.Expand(&logic.Query{Answer: q.Head[0][0].Args, Branches: [][]logic.Atom{q.Body}, Position: q.Position})
		own := *q
		own.Body = expansion.Query.Branches[0]
		questions[i], theory.Rules = &own, append(theory.Rules, expansion.Rules...)
		theory.Gaps = append(theory.Gaps, expansion.Gaps...)
	}
	return theory, questions, true
}

// EncodeTogether is Encode, but takes the chains that are written as ordinary rules along with the Named
// ones, so that each can build on the others. It does so only if that leaves no gap.
func EncodeTogether(theory *logic.Theory) {
	together := *theory
	together.Rules, together.Gaps = slices.Clone(theory.Rules), slices.Clip(theory.Gaps)
	isWritten := map[*logic.Rule]bool{}
	for i, r := range theory.Rules {
		if named := asNamedChain(r); named != nil && !r.Named {
			together.Rules[i], isWritten[named] = named, true
		}
	}
	if len(isWritten) > 0 {
		p := New(&together)
		written := slices.DeleteFunc(slices.Clone(p.chains), func(c chain) bool { return !isWritten[c.rule] })
		if 0 < len(written) && len(written) < len(p.chains) {
			if p.encode(&together); len(together.Gaps) == len(theory.Gaps) {
				*theory = together
				return
			}
		}
	}
	Encode(theory)
}

// asNamedChain returns a rule as a Named chain, with its body in the order of the path, or nil if it is no chain.
func asNamedChain(r *logic.Rule) *logic.Rule {
	if len(r.Body) < 2 || len(r.Head) != 1 || len(r.Head[0]) != 1 || !isLink(r.Head[0][0]) {
		return nil
	}
	named := *r
	named.Named, named.Body = true, nil
	visited := []logic.Term{r.Head[0][0].Args[0]}
	for left := slices.Clone(r.Body); len(left) > 0; {
		at := visited[len(visited)-1]
		i := slices.IndexFunc(left, func(a logic.Atom) bool { return isLink(a) && slices.Contains(a.Args, at) })
		if i < 0 || slices.Contains(visited, otherEnd(left[i], at)) {
			return nil
		}
		named.Body, visited = append(named.Body, left[i]), append(visited, otherEnd(left[i], at))
		left = slices.Delete(left, i, i+1)
	}
	if _, ok := asChain(&named); !ok {
		return nil
	}
	return &named
}

// buildsOn reports whether a chain of h takes a step that the chains of another imply.
func (h *hierarchy) buildsOn(other *hierarchy) bool {
	composite := other.composite()
	for _, c := range h.chains {
		for _, step := range c.path {
			if composite[step.Predicate] {
				return true
			}
		}
	}
	return false
}
