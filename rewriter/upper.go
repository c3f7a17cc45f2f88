package rewriter

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/logic"
)

// unpruned is what an upper bound is made from: all the rules, facts and gaps, needed or not.
type unpruned struct {
	rules []*tgd
	facts []*logic.Rule
	// gaps has first those of rules, which apply to database values all the same, and then the readers'.
	gaps    []logic.Gap
	ofRules int
}

// UpperBound tells on which data the gaps can matter, after PAGOdA (Zhou et al. 2015). It is not for use
// outside this module.
//
// Its rules are the given ones with | read as "and", with no negated atom, and with one value for each
// existential variable. The chase of any data, in any case of a disjunction, maps into their least model.
// So what has no match there has none in the chase: a gap that needs an empty predicate, or a rule that
// never meets an invented value. The chase then satisfies it as it is.
type UpperBound struct {
	_ private.Token
	// Rules is Datalog, and Triggers are its goals. They have no arguments, and one holds if a gap can apply.
	Rules    []*logic.Rule
	Triggers []logic.Predicate

	problem *Problem
	// triggerOf is by the index of the gap. One that has none may always apply.
	triggerOf map[int]logic.Predicate
}

// UpperBound returns nil if no data can show that a gap does not matter.
func (p *Problem) UpperBound(ctx context.Context, _ private.Token) (*UpperBound, error) {
	u := &UpperBound{problem: p, triggerOf: map[int]logic.Predicate{}}
	rulesOf := map[int][]*tgd{}
	possible := p.possible(p.unpruned.rules, p.unpruned.gaps)
	for i, gap := range p.unpruned.gaps {
		trigger := logic.Predicate{Name: "trigger-" + strconv.Itoa(i+1), Helper: true}
		if !allOf(p.symbols.numbers(gap.Needs), possible) {
			continue
		}
		rulesOf[i] = p.triggerRules(i, trigger)
		if rulesOf[i] != nil {
			u.triggerOf[i] = trigger
		}
	}
	certain := len(u.Gaps(nil))
	if certain == len(p.gaps) {
		return nil, nil
	}
	if fewer := u.withoutIdleTriggers(); len(fewer.Gaps(nil)) == certain {
		u = fewer
	}
	var triggers []*tgd
	for _, i := range slices.Sorted(maps.Keys(u.triggerOf)) {
		triggers, u.Triggers = append(triggers, rulesOf[i]...), append(u.Triggers, u.triggerOf[i])
	}

	bound := &Problem{options: p.options, symbols: p.symbols, facts: p.unpruned.facts, isValued: p.isValued, isData: p.isData}
	bound.mayNameNothing, bound.literalsAreNames = p.mayNameNothing, p.literalsAreNames
	bound.isLabel = p.labels(p.unpruned.rules)
	bound.options.Goals, bound.options.Questions, bound.options.Algorithm, bound.options.Progress = u.Triggers, nil, Auto, nil
	rules, facts := bound.needed(append(p.weakened(), triggers...))
	rules = bound.withoutLinks(rules)
	if bound.aggregates != nil { // more rows need not give a greater one
		return nil, nil
	}
	f := bound.flattenCoarsely(rules)
	if f.gaveUp() {
		return nil, nil
	}
	bound.facts = facts
	bound.plan(f.rules)
	datalog, err := bound.Saturate(ctx)
	u.Rules = slices.DeleteFunc(datalog, func(r *logic.Rule) bool { return len(r.Head) == 0 })
	return u, err
}

// withoutIdleTriggers takes the gaps that cannot reach a goal by themselves to apply, so that their data need not be read.
func (u *UpperBound) withoutIdleTriggers() *UpperBound {
	matters := map[statement]bool{}
	for _, gap := range u.problem.gaps {
		matters[statementOf(gap)] = true
	}
	fewer := &UpperBound{problem: u.problem, triggerOf: maps.Clone(u.triggerOf)}
	maps.DeleteFunc(fewer.triggerOf, func(i int, _ logic.Predicate) bool { return !matters[statementOf(u.problem.unpruned.gaps[i])] })
	return fewer
}

// triggerRules returns the rules of the trigger of the ith gap, or nil if it has none.
func (p *Problem) triggerRules(i int, trigger logic.Predicate) []*tgd {
	s, gap := p.symbols, p.unpruned.gaps[i]
	source := &logic.Rule{Position: gap.Position}
	var rules []*tgd
	add := func(head atom, body ...atom) {
		rules = append(rules, &tgd{head: [][]atom{{head}}, body: body, source: source})
	}
	anyFact := func(id predicate) atom {
		a := atom{id, make([]term, s.predicates[id].Arity)}
		for j := range a.args {
			a.args[j] = term(j)
		}
		return a
	}
	if i < p.unpruned.ofRules && !slices.Contains(gap.Needs, equality.Link()) {
		for _, r := range p.unpruned.rules {
			if r.link || r.source.Origins()[0].Position != gap.Position || r.statement() != statementOf(gap) {
				continue
			}
			open := variables(r.headAtoms()...)
			if r.question || open == nil {
				open = variables(r.body...)
			}
			met := s.inventedMatches(open)
			add(met, s.withoutNegation(r.body)...)
			add(atom{pred: s.predicate(trigger)}, anyFact(met.pred))
		}
		return rules
	}
	if len(gap.Except) > 0 && len(gap.Needs) == 1 { // the class has another database value, or an invented one
		member := logic.Atom{Predicate: gap.Needs[0], Args: []logic.Term{logic.Var("X")}}
		other := &logic.Rule{Head: [][]logic.Atom{{{Predicate: trigger}}}, Body: []logic.Atom{member}, Position: gap.Position}
		for _, listed := range gap.Except {
			other.Body = append(other.Body, equality.Differs(member.Args[0], listed))
		}
		rules = append(s.links(other), s.tgd(other))
		met := s.inventedMatches([]term{0})
		add(met, anyFact(s.predicate(member.Predicate)))
		add(atom{pred: s.predicate(trigger)}, met)
		return rules
	}
	var body []atom
	for _, need := range gap.Needs {
		if need == equality.Link() {
			need = equality.Equal()
		}
		// A gap may equate values by itself, wherever any rule can.
		if fact := anyFact(s.predicate(need)); need != logic.Equality() && !s.isTest(fact) {
			body = append(body, s.helper("some", nil))
			add(body[len(body)-1], fact)
		}
	}
	if body != nil {
		add(atom{pred: s.predicate(trigger)}, body...)
	}
	return rules
}

// inventedMatches returns a helper for the matches of a rule, of which a flattening derives only those
// with an invented value.
func (s *symbols) inventedMatches(args []term) atom {
	matches := s.helper("meets invented", args)
	s.needsInvented[matches.pred] = true
	return matches
}

func (s *symbols) withoutNegation(body []atom) []atom {
	return slices.DeleteFunc(slices.Clone(body), func(a atom) bool { return s.written(a.pred, nil).Not })
}

// weakened returns a rule for each alternative of a head, with no negated atom.
func (p *Problem) weakened() []*tgd {
	var rules []*tgd
	for _, r := range p.unpruned.rules {
		for _, alternative := range r.head {
			own := *r
			own.head, own.whole, own.question = [][]atom{alternative}, false, false
			if !r.link {
				own.body = p.symbols.withoutNegation(r.body)
			}
			rules = append(rules, &own)
		}
	}
	return rules
}

// flattenCoarsely gives each existential variable one value, or if that takes too many rules, all the same one.
func (p *Problem) flattenCoarsely(rules []*tgd) *flattening {
	flow := newFlow(p.symbols, rules)
	apart, together := map[inventor]application{}, map[inventor]application{}
	shared := &function{inventors: flow.inventors}
	for _, in := range flow.inventors {
		apart[in], together[in] = application{function: &function{inventors: []inventor{in}}}, application{function: shared}
	}
	if f := p.newChase(rules, flow, apart).run(rulesInColumns, nil); !f.gaveUp() {
		return f
	}
	return p.newChase(rules, flow, together).run(rulesInTexts, nil)
}

// Gaps returns those of the problem that can matter to data on which just some triggers hold. A gap that can
// apply may set off any other that needs what it affects.
func (u *UpperBound) Gaps(holds map[logic.Predicate]bool) []logic.Gap {
	p := *u.problem
	s, gaps := p.symbols, p.unpruned.gaps
	p.facts = p.unpruned.facts
	possible, dependents := p.possible(p.unpruned.rules, gaps), s.dependents(p.unpruned.rules)
	applies := make([]bool, len(gaps))
	var changed map[predicate]bool
	changesAll := false
	for again := true; again; {
		again = false
		var affected []predicate
		for i, gap := range gaps {
			trigger, hasTrigger := u.triggerOf[i]
			needs := s.numbers(gap.Needs)
			isSetOff := changesAll || slices.ContainsFunc(needs, func(id predicate) bool { return changed[id] })
			if allOf(needs, possible) && (!hasTrigger || holds[trigger] || isSetOff) {
				again = again || !applies[i]
				applies[i], affected = true, append(affected, s.numbers(gap.Affects)...)
				changesAll = changesAll || gap.AffectsAll
			}
		}
		changed = dependents.downstream(affected)
		for id := range changed {
			changesAll = changesAll || isOfEquality(s.predicates[id])
		}
	}
	var applicable []logic.Gap
	for i, gap := range gaps {
		if applies[i] {
			applicable = append(applicable, gap)
		}
	}
	return p.thatMatter(applicable, p.unpruned.rules)
}
