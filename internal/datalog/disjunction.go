package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// IsDisjunctive reports whether any rule has alternatives.
func (p *Program) IsDisjunctive() bool {
	return slices.ContainsFunc(p.Rules, (*Rule).isDisjunctive)
}

// uncertain returns the relations that depend on a disjunctive rule.
func (p *Program) uncertain() map[*Relation]bool {
	var alternatives []*Relation
	for _, r := range lists.Filter(p.Rules, (*Rule).isDisjunctive) {
		alternatives = appendRelations(alternatives, r.heads())
	}
	return p.above(alternatives...)
}

// Undecidable returns the outputs that a disjunctive rule can matter to, and those rules.
func (p *Program) Undecidable() (outputs []Output, rules []*Rule) {
	if !p.IsDisjunctive() {
		return nil, nil
	}
	uncertain := p.uncertain()
	outputs = lists.Filter(p.Outputs, func(o Output) bool { return uncertain[o.Relation] })
	// The exact test takes time in the size of the program for each output, so a large one goes without it.
	if len(outputs) > 0 && len(p.Outputs)*len(p.Rules) >= 2_000_000 {
		return outputs, lists.Filter(p.Rules, (*Rule).isDisjunctive)
	}

	violations := lists.Filter(p.Outputs, Output.Contradicts)
	var affected []Output
	isListed := map[*Rule]bool{}
	for _, o := range outputs {
		needed := withoutUnneeded(&Program{Rules: p.Rules, Outputs: append(slices.Clip(violations), o)})
		if !needed.uncertain()[o.Relation] {
			continue
		}
		affected = append(affected, o)
		for _, r := range needed.Rules {
			if r.isDisjunctive() && !isListed[r] {
				isListed[r] = true
				rules = append(rules, r)
			}
		}
	}
	return affected, rules
}

// AboveDisjunction returns a rule that the outputs need, and that negates or aggregates what a
// disjunctive rule leaves open, with that rule. It returns nil if there is none.
func (p *Program) AboveDisjunction() (above, disjunctive *Rule) {
	if !p.IsDisjunctive() || !slices.ContainsFunc(p.Rules, (*Rule).needsWhole) {
		return nil, nil
	}
	p = Prune(p)
	uncertain := p.uncertain()
	for _, r := range p.Rules {
		for _, a := range r.Body {
			if a.NeedsWhole() && uncertain[a.Relation] {
				return r, p.disjunctionBelow(a.Relation)
			}
		}
	}
	return nil, nil
}

// disjunctionBelow returns a disjunctive rule on which an uncertain relation depends.
func (p *Program) disjunctionBelow(r *Relation) *Rule {
	below := p.below(r)
	return p.Rules[slices.IndexFunc(p.Rules, func(rule *Rule) bool {
		return rule.isDisjunctive() && slices.ContainsFunc(rule.heads(), func(a Atom) bool { return below[a.Relation] })
	})]
}
