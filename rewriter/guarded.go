package rewriter

import "slices"

// guardedSaturation is the guarded saturation (thesis, section 4.4). Each existential clause is a
// bag of its own.
type guardedSaturation struct {
	pieceMatcher
	input []*clause
}

func newGuarded(names *naming, rules []*tgd) *guardedSaturation {
	for _, r := range rules {
		names.headNormalForm(r)
	}
	g := &guardedSaturation{input: names.clauses}
	g.index, g.found = newBagIndex(names.symbols, g.input), g.evolve
	return g
}

func (g *guardedSaturation) start(l *loop) []*clause {
	g.loop = l
	return g.input
}

func (g *guardedSaturation) infer(given *clause) {
	if given.form == full {
		g.addFull(given, func(term) bool { return given.reach == guarded })
		return
	}
	b := &bag{width: given.width}
	for i := 0; i < len(given.head) && !given.dead; i++ {
		g.addLocal(b, premise{given, i})
	}
}

// evolve applies a full rule to the facts that a non-full rule invents:
//
//	β → ∃y η    β′ → η′    θ unifies β′'s guard, and each atom that meets y, with atoms of η
//	──────────────────────────────────────────────────────────────────────────────────────
//	(β ∪ rest of β′)θ → ∃y (η ∪ η′)θ
//
// The head normal form of that is a full rule if η′θ has no y, and the rest is then subsumed.
func (g *guardedSaturation) evolve() {
	nucleus := g.watch.clause
	inventor := g.chosen[slices.IndexFunc(g.chosen, func(p premise) bool { return p.clause != nil })].clause
	c := g.begin(byEvolve, nucleus, inventor)
	g.apply(&c.body, g.shift, inventor.body...)
	g.applyRest(c)
	g.apply(&c.head, 0, nucleus.head...)
	if slices.ContainsFunc(c.head, atom.isLocal) {
		c.form, c.lineage = existential, inventor.lineage
		g.apply(&c.head, g.shift, inventor.head...)
	}
	g.loop.conclude(c)
}
