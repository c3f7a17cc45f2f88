package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// read numbers the theory's rules and the questions, and sets the facts aside.
func (p *Problem) read(theory *logic.Theory) []*tgd {
	rules := make([]*tgd, 0, len(theory.Rules))
	for _, r := range theory.Rules {
		if !isFact(r) {
			if r.Aggregates == nil {
				rules = append(rules, p.symbols.tgd(r))
			}
			rules = append(rules, p.symbols.links(r)...)
			continue
		}
		for _, a := range r.Head[0] {
			p.symbols.predicate(a.Predicate)
			if len(r.Head[0]) == 1 {
				p.facts = append(p.facts, r)
			} else {
				p.facts = append(p.facts, &logic.Rule{Head: [][]logic.Atom{{a}}, Parents: []*logic.Rule{r}})
			}
		}
	}
	for _, r := range p.options.Questions {
		if r.Aggregates == nil {
			question := p.symbols.tgd(r)
			question.question = true
			rules = append(rules, question)
		}
		rules = append(rules, p.symbols.links(r)...)
	}
	p.symbols.numbers(slices.Concat(theory.Declared, p.options.Goals))
	for _, gap := range theory.Gaps {
		p.symbols.numbers(slices.Concat(gap.Needs, gap.Affects))
	}
	return rules
}

func isFact(r *logic.Rule) bool {
	return len(r.Body) == 0 && len(r.Head) == 1 && r.Aggregates == nil && !slices.ContainsFunc(r.Head[0], func(a logic.Atom) bool {
		return a.Predicate == logic.Equality() || slices.ContainsFunc(a.Args, logic.Term.IsVar)
	})
}

func (s *symbols) tgd(r *logic.Rule) *tgd {
	s.universal, s.invented = s.universal[:0], s.invented[:0]
	number := func(atoms []logic.Atom, inHead bool) []atom {
		numbered := s.store.atoms.Take(len(atoms))
		for i, a := range atoms {
			args := s.store.terms.Take(len(a.Args))
			for j, t := range a.Args {
				switch {
				case !t.IsVar():
					args[j] = s.constant(t)
				case inHead && !slices.Contains(s.universal, t.Text):
					args[j] = firstInvented + indexIn(&s.invented, t.Text)
				default:
					args[j] = indexIn(&s.universal, t.Text)
				}
			}
			numbered[i] = atom{s.predicateOf(a), args}
		}
		return numbered
	}
	t := s.store.rules.New(tgd{body: number(r.Body, false), head: s.store.heads.Take(len(r.Head)), source: r, whole: true})
	for i, conjunction := range r.Head {
		t.head[i] = number(conjunction, true)
	}
	if r.Warns() {
		t.head, t.whole = s.warningOf(r), false
	}
	return t
}
