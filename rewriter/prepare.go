package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

func prepare(theory *logic.Theory, p *Problem) *Problem {
	p.symbols, p.direct = newSymbols(len(theory.Rules)), true
	p.isValued, p.isData = lists.Set(theory.Valued), lists.Set(theory.DataProperties)
	rules := p.withEqualities(p.read(theory))
	rules = append(rules, p.topRules(rules, theory.Valued)...)
	possible := p.possible(rules, nil)
	applicable := slices.DeleteFunc(slices.Clone(rules), func(r *tgd) bool { return !allIn(r.body, possible) })
	needed, facts := p.needed(applicable)
	needed = p.withoutLinks(needed)
	read := len(p.facts)
	gaps := p.plan(needed)
	p.rulesBeforeChase, p.gapsBeforeChase = p.rules, gaps
	if len(gaps) > 0 {
		gaps = p.chase(needed, gaps)
	}
	p.unpruned = unpruned{rules: rules, facts: p.facts, gaps: slices.Concat(gaps, p.withClashes(theory.Gaps)), ofRules: len(gaps)}
	p.gaps = p.thatMatter(slices.Clone(p.unpruned.gaps), rules)
	p.facts = slices.Concat(facts, p.facts[read:])
	return p
}

// plan sets p.rules to what saturation is to take, and returns a gap for each rule that says more.
func (p *Problem) plan(rules []*tgd) []logic.Gap {
	if !p.skipsTransfers {
		rules = p.symbols.withAtMostOne(rules)
	}
	rules, gaps := p.onDatabaseValues(rules)
	return append(gaps, p.guard(rules)...)
}
