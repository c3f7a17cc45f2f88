package rewriter

import (
	"fmt"
	"slices"
)

// merging rewrites rules so that they need no equality on the Skolem terms. Such a term stays where it
// is, and two predicates say what it has turned out to be: alias, another term, and value, a database
// value. A join then reads each atom through a view, in which terms also give way to those:
//
//	h(X) :- p(X), q(X).    becomes    h(X) :- p′(X), q′(X).
//	                                  p′(X) :- p(X).    p′(C) :- p′(X), value(X, C).
//	                                  q′(X) :- q(X).    q′(C) :- q′(X), value(X, C).    q′(Y) :- q′(X), alias(X, Y).
//
// Two terms are equal just if they have a value in common or aliases lead from one to the other, so the
// views meet wherever the atoms would. This is Marnette's singularisation. One view of each join takes
// no aliases: a head thus gets only terms that it could get without equality, and the chase still ends.
type merging struct {
	symbols *symbols
	// affected positions can hold an invented value, and mergeable ones a term that an equality is about.
	affected, mergeable []bool
	alias, value        predicate
	// isPair marks the predicates that stand for the equality of one rule.
	isPair map[predicate]bool
	views  map[string]predicate
	// added has the rules for the views, the aliases and the values.
	added []*tgd
}

// reading says what a view does with an argument.
type reading uint8

const (
	dropped reading = iota
	kept
	withValues
	withAliases // and values
)

func newMerging(s *symbols, affected, mergeable []bool) *merging {
	pair := []term{0, 1}
	return &merging{
		symbols: s, affected: affected, mergeable: mergeable, alias: s.helper("alias", pair).pred, value: s.helper("value", pair).pred,
		isPair: map[predicate]bool{}, views: map[string]predicate{},
	}
}

func (m *merging) add(from *tgd, head atom, body ...atom) {
	m.added = append(m.added, &tgd{body: body, head: [][]atom{{head}}, source: from.source})
}

// rewriteAll returns the rules rewritten, with their Skolem terms, and then those that this adds.
func (m *merging) rewriteAll(rules []*tgd, skolem map[inventor]application, isWanted []bool) ([]*tgd, map[inventor]application) {
	var rewritten []*tgd
	terms, isResolved := map[inventor]application{}, map[predicate]bool{}
	for _, r := range rules {
		own := m.rewrite(r)
		rewritten = append(rewritten, own)
		for _, in := range inventorsOf(r) {
			if applied, isSkolem := skolem[in]; isSkolem {
				terms[inventor{own, in.alternative, in.variable}] = applied
			}
		}
		for _, id := range predicatesOf(nil, r.headAtoms()) {
			if isWanted[id] && !isResolved[id] && !r.question {
				isResolved[id] = true
				m.resolve(id, r)
			}
		}
	}
	return append(rewritten, m.added...), terms
}

// rewrite returns a rule that reads views, and has pairs for its equalities.
func (m *merging) rewrite(r *tgd) *tgd {
	own := *r
	own.body, own.head = slices.Clone(r.body), slices.Clone(r.head)
	for i := range r.body {
		own.body[i] = m.throughView(r, i)
	}
	for n, conjunction := range r.head {
		own.head[n] = slices.Clone(conjunction)
		for i, a := range conjunction {
			if m.symbols.isEquality(a) && slices.ContainsFunc(a.args, func(t term) bool { return m.isMergeable(t, r) }) {
				own.head[n][i].pred = m.pair(r, a.pred)
				own.named, own.whole = false, false
			}
		}
	}
	own.whole = own.whole && slices.EqualFunc(own.body, r.body, atom.equal)
	return &own
}

func (m *merging) isMergeable(t term, r *tgd) bool { return m.symbols.canBeInvented(t, r, m.mergeable) }

// pair returns a predicate for what a rule equates. Its own equality then gets only database values.
func (m *merging) pair(r *tgd, equality predicate) predicate {
	const x, y, c, d = 0, 1, 2, 3
	of := func(p predicate, args ...term) atom { return atom{p, args} }
	pair := m.symbols.helper("equated", []term{x, y})
	m.isPair[pair.pred] = true
	m.add(r, of(m.alias, x, y), pair)
	m.add(r, of(m.alias, y, x), pair)
	m.add(r, of(m.value, x, c), pair, of(m.value, y, c))
	m.add(r, of(m.value, y, c), pair, of(m.value, x, c))
	m.add(r, of(equality, c, d), pair, of(m.value, x, c), of(m.value, y, d))
	return pair.pred
}

// throughView returns the ith atom of a body as one of a view, if it needs one. A view also leaves out
// the invented values that the rule ignores, so that it has fewer variants to combine.
func (m *merging) throughView(r *tgd, i int) atom {
	a := r.body[i]
	readings := make([]reading, len(a.args))
	var args []term
	isNeeded := false
	for j, t := range a.args {
		readings[j] = m.readingOf(r, i, j)
		if readings[j] != dropped {
			args = append(args, t)
		}
		savesVariants := readings[j] == dropped && m.affected[m.symbols.position(a, j)] && len(r.body) > 1
		isNeeded = isNeeded || readings[j] > kept || savesVariants
	}
	if !isNeeded {
		return a
	}
	return atom{m.view(r, a.pred, readings), args}
}

// readingOf returns that of the jth argument of the ith atom of a body.
func (m *merging) readingOf(r *tgd, i, j int) reading {
	a := r.body[i]
	t := a.args[j]
	occurrences := len(m.symbols.positionsOf(nil, t, r.body...))
	isInHead := occurs(t, r.headAtoms())
	isCompared := !t.isVar() || occurrences > 1 || isInHead && r.question
	isFirst := slices.Index(a.args, t) == j && !occurs(t, r.body[:i])
	switch {
	case !isCompared && !isInHead:
		return dropped
	case !isCompared || !m.mergeable[m.symbols.position(a, j)]:
		return kept
	case isFirst || !m.isMergeable(t, r):
		return withValues
	}
	return withAliases
}

func (m *merging) view(r *tgd, p predicate, readings []reading) predicate {
	key := fmt.Sprintf("%d %d", p, readings)
	if known, isKnown := m.views[key]; isKnown {
		return known
	}
	whole := atom{pred: p}
	var args []term
	for i, how := range readings {
		whole.args = append(whole.args, term(i))
		if how != dropped {
			args = append(args, term(i))
		}
	}
	view := m.symbols.helper(m.symbols.predicates[p].LocalName(), args)
	m.views[key] = view.pred
	m.add(r, view, whole)
	other := term(len(readings))
	for column, v := range args {
		replaced := atom{view.pred, slices.Clone(args)}
		replaced.args[column] = other
		if readings[v] >= withValues {
			m.add(r, replaced, view, atom{m.value, []term{v, other}})
		}
		if readings[v] == withAliases {
			m.add(r, replaced, view, atom{m.alias, []term{v, other}})
		}
	}
	return view.pred
}

// resolve adds the rule that gives a predicate its facts about database values.
func (m *merging) resolve(p predicate, inventing *tgd) {
	arity := term(m.symbols.predicates[p].Arity)
	found, resolved := atom{pred: p}, atom{pred: p}
	var values []atom
	for v := range arity {
		found.args, resolved.args = append(found.args, v), append(resolved.args, v)
		if m.mergeable[m.symbols.position(found, int(v))] {
			resolved.args[v] = arity + v
			values = append(values, atom{m.value, []term{v, arity + v}})
		}
	}
	if values != nil {
		m.add(inventing, resolved, append([]atom{found}, values...)...)
		m.added[len(m.added)-1].named = true
	}
}

// start has a flattening know that a database value is its own value, and derive only what is of use.
func (m *merging) start(f *flattening) {
	f.add(m.value, &variant{pred: noPredicate, pattern: make([]value, 2), arity: 1})
	f.admits = func(r *tgd, p predicate, args []value) bool {
		switch {
		case p == m.value:
			return !args[0].isLeaf()
		case p == m.alias:
			return !args[0].isLeaf() && !args[1].isLeaf() && !args[0].equal(args[1])
		case m.isPair[p]:
			return !args[0].equal(args[1])
		}
		if slices.ContainsFunc(args, func(v value) bool { return !v.isLeaf() }) {
			return !r.question
		}
		return !m.symbols.needsInvented[p]
	}
}
