package chasetest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// mostNested is how deeply Stratified nests invented values.
const mostNested = 6

// Stratified returns what rules with conditions, negation and aggregates entail. Rows are those of
// tables: they may repeat, and hold Null. It runs the Skolem chase one stratum after the other, and is
// exact where no fact needs invented values that are nested more than a few deep.
func Stratified(rules []*logic.Rule, rows []logic.Atom) Outcome {
	m := &model{rows: map[logic.Predicate][][]logic.Term{}, facts: map[logic.Predicate][][]logic.Term{}, isKnown: map[string]bool{}}
	for _, a := range rows {
		m.rows[a.Predicate] = append(m.rows[a.Predicate], a.Args)
		m.note(a)
	}
	for _, stratum := range strataOf(rules) {
		for known := -1; known < len(m.isKnown); {
			known = len(m.isKnown)
			for _, r := range stratum {
				m.apply(r)
			}
		}
	}
	return m.outcome
}

// strataOf puts each rule above all rules for what it negates or aggregates, and the constraints last.
func strataOf(rules []*logic.Rule) [][]*logic.Rule {
	levels := map[logic.Predicate]int{}
	levelOf := func(r *logic.Rule) int {
		level := 0
		for _, a := range r.Body {
			level = max(level, levels[a.Predicate])
			if a.Not || r.Aggregates != nil {
				level = max(level, levels[a.Predicate]+1)
			}
		}
		return level
	}
	for range rules {
		for _, r := range rules {
			for _, a := range slices.Concat(r.Head...) {
				levels[a.Predicate] = max(levels[a.Predicate], levelOf(r))
			}
		}
	}
	strata := make([][]*logic.Rule, len(rules)+1)
	for _, r := range rules {
		strata[levelOf(r)] = append(strata[levelOf(r)], r)
	}
	return strata
}

// model has the rows of tables, and the facts that are no such row.
type model struct {
	rows, facts map[logic.Predicate][][]logic.Term
	isKnown     map[string]bool
	outcome     Outcome
}

// match gives values to variables.
type match map[logic.Term]logic.Term

func (m match) of(terms []logic.Term) []logic.Term {
	values := slices.Clone(terms)
	for i, t := range terms {
		if v, isBound := m[t]; isBound {
			values[i] = v
		}
	}
	return values
}

func isSkolem(t logic.Term) bool { return t.Kind == logic.Blank && t != Null() }

// note reports whether a row or a fact is new.
func (m *model) note(a logic.Atom) bool {
	if m.isKnown[Key(a)] {
		return false
	}
	m.isKnown[Key(a)] = true
	if !slices.ContainsFunc(a.Args, func(t logic.Term) bool { return t.Kind == logic.Blank }) {
		m.outcome.Add(a)
	}
	return true
}

func (m *model) add(p logic.Predicate, args []logic.Term) {
	if m.note(logic.Atom{Predicate: p, Args: args}) {
		m.facts[p] = append(m.facts[p], args)
	}
}

func (m *model) apply(r *logic.Rule) {
	matches := m.matches(r)
	switch {
	case len(r.Head) == 0:
		m.outcome.Inconsistent = m.outcome.Inconsistent || len(matches) > 0
	case r.Aggregates != nil:
		for _, row := range aggregated(r, matches) {
			m.add(r.Head[0][0].Predicate, row)
		}
	default:
		for _, found := range matches {
			m.derive(r, found)
		}
	}
}

// derive adds a head. An invented value is named by its rule and the values of the head's other variables.
func (m *model) derive(r *logic.Rule, found match) {
	inHead := variables(r.Head[0]...)
	frontier := found.of(inHead)
	if slices.ContainsFunc(frontier, logic.Term.IsVar) {
		name := fmt.Sprintf("%p%v", r, frontier)
		if strings.Count(name, "↑") >= mostNested {
			return
		}
		for _, v := range without(frontier, func(t logic.Term) bool { return !t.IsVar() }) {
			found[v] = logic.Term{Kind: logic.Blank, Text: "↑" + v.Text + name}
		}
	}
	for _, a := range r.Head[0] {
		m.add(a.Predicate, found.of(a.Args))
	}
}

// matches lists those of a body, once for each combination of rows and facts.
func (m *model) matches(r *logic.Rule) []match {
	matches := []match{{}}
	var tests []logic.Atom
	for _, a := range r.Body {
		if a.Not || a.Predicate.Condition != nil {
			tests = append(tests, a)
			continue
		}
		var longer []match
		for _, found := range matches {
			longer = append(longer, m.extended(found, a, r)...)
		}
		matches = longer
	}
	return slices.DeleteFunc(matches, func(found match) bool { return !m.passes(found, tests, r) })
}

func (m *model) extended(found match, a logic.Atom, r *logic.Rule) []match {
	var matches []match
	for _, row := range slices.Concat(m.rows[a.Predicate], m.facts[a.Predicate]) {
		next, agrees := maps.Clone(found), true
		for i, t := range a.Args {
			if _, isBound := next[t]; t.IsVar() && !isBound {
				next[t] = row[i]
			}
			agrees = agrees && next.of(a.Args)[i].Text == row[i].Text && (row[i] != Null() || occursOnce(t, r))
		}
		if agrees {
			matches = append(matches, next)
		}
	}
	return matches
}

func occursOnce(v logic.Term, r *logic.Rule) bool {
	n := 0
	for _, a := range slices.Concat(r.Body, slices.Concat(r.Head...)) {
		n += len(without(a.Args, func(t logic.Term) bool { return t != v }))
	}
	return v.IsVar() && n == 1
}

// passes applies the conditions and the negated atoms. Each must come after those that compute its values.
func (m *model) passes(found match, tests []logic.Atom, r *logic.Rule) bool {
	for _, a := range tests {
		switch {
		case slices.ContainsFunc(found.of(a.Args), isSkolem):
			return false
		case a.Not && len(m.extended(found, a, r)) > 0:
			return false
		case !a.Not && !holds(a, found):
			return false
		}
	}
	return true
}
