package chasetest

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/logic"
)

// merging is the restricted chase of rules without disjunction, in which an equality replaces one value by
// the other. Once it has invented enough values it stops, or it folds, as a grounding does.
type merging struct {
	*vocabulary
	rules []*rule
	facts *instance
	// replaced has each value that is gone, with the one that took its place.
	replaced map[value]value
	next     value
	// shared has the values that each rule folds into. It is nil unless the chase folds.
	shared map[*rule][]value
	// isCut is set once the limit has made a difference.
	isCut, clashes bool
}

const mostInvented = 24

// chaseMerging returns what rules with equalities entail. Those of keys are written X = Y, and those
// that merge names owl:sameAs(X, Y), which is left out of the result.
func chaseMerging(written []*logic.Rule) Bounds {
	lower, hasEnded, isCut := runMerging(written, nil)
	if hasEnded && !isCut {
		return Bounds{lower, lower}
	}
	if upper, hasEnded, _ := runMerging(written, map[*rule][]value{}); hasEnded {
		return Bounds{lower, upper}
	}
	return Bounds{lower, Outcome{Inconsistent: true}}
}

func runMerging(written []*logic.Rule, shared map[*rule][]value) (found Outcome, hasEnded, isCut bool) {
	v, rules := compile(written)
	m := &merging{vocabulary: v, rules: rules, facts: newInstance(), replaced: map[value]value{}, next: firstInvented, shared: shared}
	for !hasEnded && !m.clashes && len(m.facts.facts) < mostFacts {
		hasEnded = !m.round(false) && !m.round(true)
	}
	if m.clashes {
		return Outcome{Inconsistent: true}, true, false
	}
	return m.outcome(m.withEachName()), hasEnded, m.isCut
}

func (m *merging) find(v value) value {
	for m.replaced[v] != unbound {
		v = m.replaced[v]
	}
	return v
}

func (m *merging) found(values []value) []value {
	values = slices.Clone(values)
	for i, v := range values {
		values[i] = m.find(v)
	}
	return values
}

// round applies the rules that invent values, or else the others, and reports whether anything changed.
func (m *merging) round(invents bool) (changed bool) {
	for _, r := range m.rules {
		if len(r.existential) > 0 != invents {
			continue
		}
		r.start = m.found(r.start)
		var matches [][]value
		for assignment := range r.matches(m.facts) {
			matches = append(matches, slices.Clone(assignment))
		}
		for _, assignment := range matches {
			changed = len(m.facts.facts) < 2*mostFacts && m.apply(r, m.found(assignment)) || changed
		}
	}
	return changed
}

func (m *merging) apply(r *rule, assignment []value) (changed bool) {
	if len(r.head) == 0 {
		m.clashes = true
		return true
	}
	if len(r.existential) > 0 {
		for range (&rule{body: r.head[0], start: assignment, uses: slices.Repeat([]int{2}, len(assignment))}).matches(m.facts) {
			return false
		}
		if !m.invent(r, assignment) {
			return false
		}
	}
	for _, p := range r.head[0] {
		switch f, name := p.under(m.found(assignment)), m.predicates[p.predicate]; name {
		case logic.Equality(), equality.SameAs():
			changed = m.merge(slices.Min(f.args), slices.Max(f.args), name == logic.Equality()) || changed
		default:
			changed = m.facts.add(f) || changed
		}
	}
	return changed
}

// invent gives values to a rule's existential variables, unless the chase stops here.
func (m *merging) invent(r *rule, assignment []value) bool {
	m.isCut = m.isCut || m.next-firstInvented >= mostInvented
	if m.isCut && m.shared == nil {
		return false
	}
	values := m.shared[r]
	for len(values) < len(r.existential) {
		values, m.next = append(values, m.next), m.next+1
	}
	if m.isCut {
		m.shared[r] = values
	}
	for i, place := range r.existential {
		assignment[place] = values[i]
	}
	return true
}

func (m *merging) merge(kept, gone value, isKey bool) bool {
	if kept == gone {
		return false
	}
	m.clashes = m.clashes || isKey && !isInvented(gone)
	m.replaced[gone] = kept
	before := m.facts
	m.facts = newInstance()
	for _, f := range before.facts {
		m.facts.add(fact{f.predicate, m.found(f.args)})
	}
	return true
}

// withEachName returns the facts with each constant for the one that took its place.
func (m *merging) withEachName() []fact {
	for i := 0; i < len(m.facts.facts); i++ {
		f := m.facts.facts[i]
		for name := range m.replaced {
			for j, v := range f.args {
				if !isInvented(name) && m.find(name) == v {
					m.facts.add(fact{f.predicate, slices.Concat(f.args[:j], []value{name}, f.args[j+1:])})
				}
			}
		}
	}
	return m.facts.facts
}

// isRewritten reports whether an atom is a condition that only a rewriting has.
func isRewritten(a logic.Atom) bool {
	return equality.IsDiffers(a.Predicate.Condition) || equality.Invents(a.Predicate.Condition)
}

// condition returns the test for such an atom.
func (v *vocabulary) condition(e *logic.Expression, p pattern) func([]value) bool {
	return func(assignment []value) bool {
		valuesOf := func(call *logic.Expression) (values []value) {
			for _, leaf := range call.Operands {
				if leaf.Argument > 0 {
					values = append(values, assignment[p.places[leaf.Argument-1]])
				} else {
					values = append(values, value(indexIn(&v.constants, leaf.Constant)))
				}
			}
			return values
		}
		if equality.IsDiffers(e) {
			values := valuesOf(e)
			return values[0] != values[1]
		}
		text := logic.Typed("invented "+string(valuesOf(e.Operands[1])), "")
		assignment[p.places[e.Operands[0].Argument-1]] = value(indexIn(&v.constants, text))
		return true
	}
}

// equality returns a rule that equates two arguments of facts that agree on another, or two of one body.
func (g *generator) equality(d Dice) *logic.Rule {
	name := logic.Equality()
	if g.Equality == Merges {
		name = equality.SameAs()
	}
	equate := func(a, b logic.Term, body ...logic.Atom) *logic.Rule {
		return &logic.Rule{Head: [][]logic.Atom{{{Predicate: name, Args: []logic.Term{a, b}}}}, Body: body}
	}
	p := Pick(d, append(slices.Clone(g.invented), Pick(d, g.given...))...).Predicate
	if p.Arity < 2 || d.OneIn(4) {
		body := g.body(d)
		vars := append(variables(body...), constant(d))
		return equate(vars[0], Pick(d, vars[len(vars)/2:]...), body...)
	}
	left, right := logic.Atom{Predicate: p, Args: terms("X Y Z")[:p.Arity]}, logic.Atom{Predicate: p, Args: terms("U V W")[:p.Arity]}
	key := d.Roll(p.Arity)
	equated := (key + 1 + d.Roll(p.Arity-1)) % p.Arity
	right.Args[key] = left.Args[key]
	return equate(left.Args[equated], right.Args[equated], left, right)
}

// Equality is the kind of equality that generated rules have.
type Equality string

// The kinds of equality.
const (
	Keys   Equality = "keys"
	Merges Equality = "merges"
)
