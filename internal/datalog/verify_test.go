package datalog

import (
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

func TestVerifierCatchesFaultyPasses(t *testing.T) {
	x, y := logic.Var("X"), logic.Var("Y")
	replacing := func(replace func(head, body Atom) *Rule) func(*Program) *Program {
		return func(p *Program) *Program { return p.WithRules([]*Rule{replace(p.Rules[0].Head, p.Rules[0].Body[0])}) }
	}
	unchanged := func(p *Program) *Program { return p }
	for want, faulty := range map[string]pass{
		"another arity":          {run: replacing(func(h, b Atom) *Rule { return newRule(atomOf(h.Relation, x, x), b) })},
		"no positive atom binds": {run: replacing(func(h, b Atom) *Rule { return newRule(atomOf(h.Relation, y), b) })},
		"cannot be derived":      {run: replacing(func(h, b Atom) *Rule { return newRule(b, h) })},
		"within its own recursion": {run: replacing(func(h, b Atom) *Rule {
			return newRule(h, b, Atom{Relation: h.Relation, Args: h.Args, Not: true})
		})},
		"both a tag and a value": {run: replacing(func(h, b Atom) *Rule {
			return newRule(h, b, atomOf(&Relation{Arity: 1, Types: []value.Type{tagType}}, x))
		})},
		"after faulty: it is untrue that every column has a type": {run: replacing(func(h, b Atom) *Rule {
			return newRule(h, b, atomOf(&Relation{Arity: 1}, x))
		})},
		"before faulty: it is untrue that every derived output is packed": {needs: packed, run: unchanged},
		"after faulty: it is untrue that every derived output is packed":  {gives: packed, run: unchanged},
		"faulty changed the program": {run: func(p *Program) *Program {
			p.Rules[0].Head.Relation.Types[0] = value.Type{Kind: value.Date}
			return p
		}},
	} {
		listed := &Relation{Name: "e", Arity: 1, Rows: [][]logic.Term{{logic.Name("a")}}}
		derived := &Relation{Name: "p", Arity: 1}
		p := &Program{Rules: []*Rule{newRule(atomOf(derived, x), atomOf(listed, x))}, Outputs: []Output{{Relation: derived}}}
		faulty.name = "faulty"
		if _, err := faulty.verified(inferTypes(p), typed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEachNeedIsGivenHigherInTheTable(t *testing.T) {
	var given property
	for _, row := range slices.Concat(passes[:]...) {
		if row.needs&^given != 0 {
			t.Errorf("no pass gives %s what it needs", row.name)
		}
		given |= row.gives
	}
}
