package rewriter

import "slices"

// simple is the simple saturation (thesis, section 4.3). It derives only full rules.
type simple struct {
	unifier
	loop  *loop
	input []*clause
	// headWidth is the most variables that any head has, and so the most values in any bag.
	headWidth int
	// constants are visible in every bag, so a variable may stand for one.
	constants           []term
	fulls, existentials []*clause
}

func newSimple(names *naming, rules []*tgd) *simple {
	for _, r := range rules {
		names.headNormalForm(r)
	}
	s := &simple{input: names.clauses}
	for _, c := range s.input {
		var values []term
		for _, a := range c.head {
			for _, t := range a.args {
				if t >= 0 {
					indexIn(&values, t)
				}
			}
		}
		s.headWidth = max(s.headWidth, len(values))
	}
	for i := range names.symbols.constants {
		s.constants = append(s.constants, term(-i-1))
	}
	return s
}

func (s *simple) start(l *loop) []*clause {
	s.loop, l.kept.match.injective = l, true
	return s.input
}

func (s *simple) infer(given *clause) {
	switch {
	case given.form == existential:
		s.existentials = append(s.existentials, given)
		for _, other := range s.fulls {
			s.original(given, other)
		}
	case given.reach == guarded:
		s.fulls = append(s.fulls, given)
		for _, other := range s.fulls {
			s.compose(given, other)
			s.compose(other, given)
		}
		for _, other := range s.existentials {
			s.original(other, given)
		}
	}
}

// compose is COMPOSITION:
//
//	β → H    β′ → η′    θ unifies H with an atom of β′, and leaves at most headWidth variables
//	──────────────────────────────────────────────────────────────────────────────────────────
//	βθ ∪ (β′θ \ Hθ) → η′θ
func (s *simple) compose(first, second *clause) {
	for _, a := range second.body {
		if first.dead || second.dead || len(first.head) == 0 || a.pred != first.head[0].pred {
			continue
		}
		s.reset(second.width, first.width)
		if s.unify(a, first.head[0]) {
			s.identify(s.free(0, second.width+first.width), nil, s.headWidth, func() { s.resolvent(byComposition, first, second) })
		}
	}
}

// original is ORIGINAL:
//
//	β → ∃y η    β′ → η′    θ unifies some atoms of β′ with atoms of η; the others, and η′, are over x
//	─────────────────────────────────────────────────────────────────────────────────────────────────
//	βθ ∪ (β′θ \ ηθ) → η′θ
func (s *simple) original(first, second *clause) {
	s.reset(second.width, first.width)
	var choose func(i int, unified bool)
	choose = func(i int, unified bool) {
		if i == len(second.body) {
			if unified {
				s.identify(s.free(0, s.shift), s.free(s.shift, s.shift+first.width), 0, func() { s.resolvent(byOriginal, first, second) })
			}
			return
		}
		for _, h := range first.head {
			mark := len(s.trail)
			if s.loop.running() && s.unify(second.body[i], h) {
				choose(i+1, true)
			}
			s.undo(mark)
		}
		if !s.isLocal(second.body[i]) {
			choose(i+1, unified)
		}
	}
	if !first.dead && !second.dead {
		choose(0, false)
	}
}

// free lists the unbound variables from lo up to hi.
func (s *simple) free(lo, hi term) []term {
	var vars []term
	for v := lo; v < hi; v++ {
		if s.value[v] == v {
			vars = append(vars, v)
		}
	}
	return vars
}

// identify calls done with each way to let at most spare of the variables stay, and the others equal
// a constant, a variable that stays, or one of kept.
func (s *simple) identify(vars, kept []term, spare int, done func()) {
	if len(vars) <= spare {
		done()
		return
	}
	if spare > 0 {
		s.identify(vars[1:], append(slices.Clip(kept), vars[0]), spare-1, done)
	}
	for _, t := range slices.Concat(kept, s.constants) {
		mark := len(s.trail)
		if s.loop.running() && s.equate(s.resolve(vars[0], 0), s.resolve(t, 0)) {
			s.identify(vars[1:], kept, spare, done)
		}
		s.undo(mark)
	}
}

// resolvent concludes βθ ∪ (β′θ \ ηθ) → η′θ, unless that has an invented value.
func (s *simple) resolvent(by inference, first, second *clause) {
	c := s.begin(by, second, first)
	s.apply(&c.head, s.shift, first.head...)
	s.apply(&c.body, 0, second.body...)
	c.body = slices.DeleteFunc(c.body, func(a atom) bool { return contains(c.head, a) })
	c.head = c.head[:0]
	s.apply(&c.body, s.shift, first.body...)
	s.apply(&c.head, 0, second.head...)
	if !slices.ContainsFunc(c.body, atom.isLocal) && !slices.ContainsFunc(c.head, atom.isLocal) {
		s.loop.conclude(c)
	}
}
