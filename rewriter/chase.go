package rewriter

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// maxAttempts bounds how often the chase is tried again without the rules that a cycle leads to.
const maxAttempts = 8

// chase settles the rules that leave gaps, where the chase of the values that they meet is sure to end.
// Those values become Skolem terms, which flattening turns into columns. The rules then meet no
// invented value, and all others are planned as before. It returns the gaps that are left.
func (p *Problem) chase(rules []*tgd, gaps []logic.Gap) []logic.Gap {
	hasGap := map[statement]bool{}
	for _, gap := range gaps {
		hasGap[statementOf(gap)] = true
	}
	hard := slices.DeleteFunc(slices.Clone(rules), func(r *tgd) bool { return !hasGap[r.statement()] })
	flow := newFlow(p.symbols, rules)
	for range maxAttempts {
		inventors := flow.inventorsFor(flow.withEqualitiesMet(hard, rules))
		if len(inventors) == 0 {
			break
		}
		f := p.flatten(rules, flow, p.skolemise(rules, inventors))
		if f.cyclic != nil {
			hard = flow.unreachedBy(f.cyclic, hard)
			continue
		}
		left := p.planFlattened(f, gaps)
		if more := flow.withNeighbours(inventors); len(left) == len(gaps) && !f.tooLarge && len(more) > len(inventors) {
			// A fact may have both a term that merges and a value that is left to saturation.
			left = p.planFlattened(p.flatten(rules, flow, p.skolemise(rules, more)), gaps)
		}
		return left
	}
	return gaps
}

// planFlattened plans the flattened rules instead, if they leave fewer of the gaps and no other.
func (p *Problem) planFlattened(f *flattening, gaps []logic.Gap) []logic.Gap {
	if f.gaveUp() {
		return gaps
	}
	attempt := *p
	attempt.rules, attempt.facts = nil, slices.Clip(p.facts)
	isLeft := map[statement]bool{}
	for _, gap := range attempt.plan(f.rules) {
		isLeft[statementOf(gap)] = true
	}
	left := slices.DeleteFunc(slices.Clone(gaps), func(gap logic.Gap) bool { return !isLeft[statementOf(gap)] })
	for _, gap := range left {
		delete(isLeft, statementOf(gap))
	}
	if len(isLeft) > 0 || len(left) == len(gaps) {
		return gaps
	}
	*p = attempt
	p.direct = false
	return left
}

// A flattening may make so many rules of each. Columns are joined faster than texts, and are cheap to
// make, but only while the forms of terms are few.
const (
	rulesInColumns = 4
	rulesInTexts   = 200
	// fewRules is added to their number, since so many cost nothing.
	fewRules = 10
)

// flatten runs the chase on the forms of facts, with the given Skolem terms.
func (p *Problem) flatten(rules []*tgd, flow *flow, skolem map[inventor]application) *flattening {
	c := p.newChase(rules, flow, skolem)
	f := c.run(rulesInColumns, nil)
	if !f.tooLarge || f.cyclic != nil {
		return f
	}
	if f.cyclic = p.symbols.jointCycle(c.rules, c.skolem); f.cyclic != nil {
		return f
	}
	return c.run(rulesInTexts, &spelling{text: &function{}, conditions: map[string]predicate{}})
}

// skolemChase is rules that are ready to be flattened.
type skolemChase struct {
	merging *merging
	rules   []*tgd
	skolem  map[inventor]application
	isGiven []bool
}

func (p *Problem) newChase(rules []*tgd, flow *flow, skolem map[inventor]application) skolemChase {
	c := skolemChase{isGiven: p.given(rules)}
	c.merging = newMerging(p.symbols, flow.affected, flow.mergeable(slices.Collect(maps.Keys(skolem))))
	c.rules, c.skolem = c.merging.rewriteAll(rules, skolem, p.wantedOfDatabaseValues())
	return c
}

func (c skolemChase) run(rulesOfEach int, how *spelling) *flattening {
	f := newFlattening(c.merging.symbols, c.skolem, rulesOfEach*(len(c.rules)+fewRules))
	f.spelling = how
	c.merging.start(f)
	for id, isGiven := range c.isGiven {
		if isGiven {
			f.give(predicate(id))
		}
	}
	f.run(c.rules)
	return f
}

// given returns the predicates that a body reads, and that get facts other than by the rules.
func (p *Problem) given(rules []*tgd) []bool {
	isGiven := p.possible(nil, nil)
	isRead, isDerived := make([]bool, len(isGiven)), make([]bool, len(isGiven))
	for _, r := range rules {
		for _, a := range r.body {
			isRead[a.pred] = true
		}
		for _, id := range predicatesOf(nil, r.headAtoms()) {
			isDerived[id] = true
		}
	}
	for _, r := range p.aggregates {
		isGiven[p.symbols.ids[r.Head[0][0].Predicate]] = true
	}
	for id := range isGiven {
		isGiven[id] = isRead[id] && (isGiven[id] || !isDerived[id])
	}
	return isGiven
}

// wantedOfDatabaseValues returns the predicates whose facts are read once saturation is over.
func (p *Problem) wantedOfDatabaseValues() []bool {
	s, isWanted := p.symbols, p.isGoal()
	for _, negated := range s.negated {
		isWanted[s.ids[negated]] = true
	}
	for _, r := range p.aggregates {
		for _, a := range r.Body {
			isWanted[s.ids[a.Predicate]] = true
		}
	}
	return isWanted
}
