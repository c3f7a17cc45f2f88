package rewriter

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/logic"
)

// class says by which argument a rule is applied in full. A later class includes more rules.
type class uint8

const (
	// classGuarded: one body atom holds all the variables.
	classGuarded class = iota
	// classDatabaseValues: no variable can take an invented value.
	classDatabaseValues
	// classQuery: the head's variables can take only database values.
	classQuery
	// classFrontierGuarded: one body atom holds all the head's variables.
	classFrontierGuarded
	// classChain: it is a transitivity or a property chain, which other rules follow through invented values.
	classChain
	// classAtMostOne: it allows a value one neighbour of some kind.
	classAtMostOne
	// classKey and classMerge: it equates only database values, as a key or as names of one individual.
	classKey
	classMerge
	// classChaseEnds: the chase of the invented values that it meets is sure to end.
	classChaseEnds
	// classIncomplete: there is no argument, and the rule leaves a gap.
	classIncomplete
)

var descriptions = [classIncomplete]string{
	classGuarded:         "guarded",
	classDatabaseValues:  "over database values alone",
	classQuery:           "with only database values in the head",
	classFrontierGuarded: "frontier-guarded",
	classChain:           "transitivity or a chain, followed through invented values",
	classAtMostOne:       "at most one neighbour, invented or not",
	classKey:             "a key on database values",
	classMerge:           "an equality of names",
	classChaseEnds:       "over invented values whose chase is sure to end",
}

// Class is the written rules that are applied in full by one argument. It is not for use outside this module.
type Class struct {
	_           private.Token
	Description string
	Rules       []*logic.Rule
}

// Classes sorts the written rules that the problem needs, but for facts and those that leave a gap.
func (p *Problem) Classes(private.Token) []Class {
	verdicts := map[statement]class{}
	for _, gap := range p.gapsBeforeChase {
		verdicts[statementOf(gap)] = classChaseEnds
	}
	for _, gap := range p.unpruned.gaps[:p.unpruned.ofRules] {
		verdicts[statementOf(gap)] = classIncomplete
	}
	var written []*logic.Rule
	classOf := map[*logic.Rule]class{}
	for _, r := range p.rulesBeforeChase {
		origin, own := r.source.Origins()[0], r.class
		if origin.Position.File == "" || len(origin.Body) == 0 && !equality.IsStatedBy(origin) {
			continue
		}
		if _, isKnown := classOf[origin]; !isKnown {
			written = append(written, origin)
		}
		switch {
		case len(verdicts) > 0 && verdicts[r.statement()] > 0:
			own = verdicts[r.statement()]
		case own != classAtMostOne && p.symbols.merges(r):
			own = classMerge
		case own != classAtMostOne && p.symbols.equates(r):
			own = classKey
		}
		classOf[origin] = max(classOf[origin], own)
	}
	classes := make([]Class, classIncomplete+1)
	for _, r := range written {
		classes[classOf[r]].Rules = append(classes[classOf[r]].Rules, r)
	}
	for i, description := range descriptions {
		classes[i].Description = description
	}
	return slices.DeleteFunc(classes[:classIncomplete], func(c Class) bool { return c.Rules == nil })
}
