package schema

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// plainRules is Datalog without conditions, negation or aggregates, which only a database evaluates.
//
// What a rule concludes from absent or counted facts is no part of a hierarchy. Nor does a condition hold of
// an arbitrary individual. It may hold of the rules' own constants: a data range gets a fact for each that it
// has, and a rule with any other condition derives a marker instead of its head.
type plainRules struct {
	rules, facts []*logic.Rule
	// ranges has the data range of each predicate that stands for one.
	ranges  map[logic.Predicate]*datarange.Range
	markers map[logic.Predicate]*marker
	inOrder []*marker
}

// marker stands for a rule with conditions. Its predicate holds where the rest of the body does.
type marker struct {
	rule       *logic.Rule
	variables  []logic.Term
	conditions []logic.Atom
	mayApply   bool
}

func withoutTests(datalog []*logic.Rule) *plainRules {
	p := &plainRules{ranges: map[logic.Predicate]*datarange.Range{}, markers: map[logic.Predicate]*marker{}}
	for _, r := range datalog {
		isNegated := func(a logic.Atom) bool { return a.Not && a.Predicate != equality.Equal() }
		switch {
		case len(r.Body) == 0 && len(r.Head) > 0:
			p.facts = append(p.facts, r)
		case r.Aggregates == nil && !slices.ContainsFunc(r.Body, isNegated):
			p.add(r)
		}
	}
	return p
}

func (p *plainRules) add(r *logic.Rule) {
	// Linking a name with itself does no harm.
	merges := slices.ContainsFunc(r.Head, func(atoms []logic.Atom) bool { return atoms[0].Predicate == equality.Link() })
	plain, m := &logic.Rule{Head: r.Head}, &marker{rule: r}
	for _, a := range r.Body {
		switch a := p.withoutRange(a); {
		case merges && equality.IsDiffers(a.Predicate.Condition):
		case a.Predicate.Condition != nil:
			m.conditions = append(m.conditions, a)
		case !a.Not:
			plain.Body = append(plain.Body, a)
		}
	}
	if m.conditions != nil {
		m.variables = atoms.Variables(plain.Body...)
		predicate := logic.Predicate{Name: fmt.Sprint("marker-", len(p.markers)), Arity: len(m.variables), Helper: true}
		plain.Head = [][]logic.Atom{{{Predicate: predicate, Args: m.variables}}}
		p.markers[predicate], p.inOrder = m, append(p.inOrder, m)
	}
	p.rules = append(p.rules, plain)
}

// withoutRange returns a plain atom for the test of a data range, and any other atom itself.
func (p *plainRules) withoutRange(a logic.Atom) logic.Atom {
	if test := a.Predicate.Condition; datarange.IsTest(test) && len(a.Args) == 1 {
		if tested, err := datarange.Parse(test.Operands[1]); err == nil {
			a.Predicate = logic.Predicate{Name: tested.String(), Arity: 1, Helper: true}
			p.ranges[a.Predicate] = tested
		}
	}
	return a
}

// members returns the facts that put the literals of some rules into their data ranges.
func (p *plainRules) members(rules []*logic.Rule) []*logic.Rule {
	var facts []*logic.Rule
	isSeen := map[logic.Term]bool{}
	for _, r := range rules {
		for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
			for _, t := range a.Args {
				if t.Kind == logic.Literal && !isSeen[t] {
					isSeen[t] = true
					facts = append(facts, p.rangesOf(t)...)
				}
			}
		}
	}
	return facts
}

func (p *plainRules) rangesOf(literal logic.Term) []*logic.Rule {
	var facts []*logic.Rule
	value, err := datarange.ValueOf(literal)
	for predicate, tested := range p.ranges {
		if err == nil && tested.Contains(value) {
			facts = append(facts, &logic.Rule{Head: [][]logic.Atom{{{Predicate: predicate, Args: []logic.Term{literal}}}}})
		}
	}
	return facts
}

// relevant returns the rules, and the facts too if a rule can relate those to a new individual.
func (p *plainRules) relevant() []*logic.Rule {
	if !slices.ContainsFunc(p.rules, reachesOut) {
		return p.rules
	}
	all := slices.Concat(p.rules, p.facts)
	return append(all, p.members(all)...)
}

// reachesOut reports whether a rule has a constant, or a body in unconnected parts.
func reachesOut(r *logic.Rule) bool {
	for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
		if slices.ContainsFunc(a.Args, func(t logic.Term) bool { return !t.IsVar() }) {
			return true
		}
	}
	if len(r.Body) < 2 {
		return false
	}
	reached, rest := slices.Clone(r.Body[0].Args), slices.Clone(r.Body[1:])
	for {
		i := slices.IndexFunc(rest, func(a logic.Atom) bool {
			return slices.ContainsFunc(a.Args, func(t logic.Term) bool { return slices.Contains(reached, t) })
		})
		if i < 0 {
			return len(rest) > 0
		}
		reached = append(reached, rest[i].Args...)
		rest = slices.Delete(rest, i, i+1)
	}
}

// notice looks among facts for the markers of rules whose conditions may hold.
func (p *plainRules) notice(facts []logic.Atom) {
	for _, fact := range facts {
		if m := p.markers[fact.Predicate]; m != nil && !m.mayApply {
			m.mayApply = !slices.ContainsFunc(m.conditions, func(condition logic.Atom) bool { return m.fails(condition, fact) })
		}
	}
}

// noticeOwn is notice for what the rules' own facts give. Whether those violate a constraint, each query checks.
func (p *plainRules) noticeOwn(facts []logic.Atom) {
	p.notice(slices.DeleteFunc(facts, func(fact logic.Atom) bool {
		m := p.markers[fact.Predicate]
		return m == nil || len(m.rule.Head) == 0
	}))
}

// fails reports whether a condition is not sure to hold at a marker's fact, whatever its constants are worth.
func (m *marker) fails(condition, fact logic.Atom) bool {
	values := slices.Clone(condition.Args)
	for i, t := range values {
		if at := slices.Index(m.variables, t); at >= 0 {
			values[i] = fact.Args[at]
		}
	}
	isArbitrary := slices.Contains(values, first) || slices.Contains(values, second)
	if equality.IsDiffers(condition.Predicate.Condition) {
		return isArbitrary || values[0] == values[1]
	}
	return isArbitrary && !equality.Invents(condition.Predicate.Condition)
}

// gaps returns one for each written rule whose conditions may hold.
func (p *plainRules) gaps() []logic.Gap {
	var gaps []logic.Gap
	isReported := map[*logic.Rule]bool{}
	for _, m := range p.inOrder {
		if written := m.rule.Origins()[0]; m.mayApply && !isReported[written] {
			isReported[written] = true
			gaps = append(gaps, atoms.GapAt(written, "this computes or compares values, which is not done for the hierarchy of classes and properties"))
		}
	}
	return gaps
}
