package rewriter

import "slices"

// disjunctive is the disjunctive guarded saturation (thesis, section 5.2). Of a clause's functional
// body atoms it resolves the first, and of a full clause's guards likewise: all must go in the end,
// and the order does not matter.
type disjunctive struct {
	skolemCalculus
	// functional lists the clauses that have a functional body atom, by origin and its position.
	functional map[awaited][]*clause
}

type awaited struct {
	bag *bag
	at  position
}

func newDisjunctive(names *naming, rules []*tgd) *disjunctive {
	d := &disjunctive{skolemCalculus: newSkolemCalculus(names, rules), functional: map[awaited][]*clause{}}
	d.guardOnly, d.found = true, d.evolveGuard
	return d
}

func (d *disjunctive) infer(given *clause) {
	if given.form == full {
		if given.reach == guarded {
			d.activateFull(given)
		}
		return
	}
	b := d.bagOf(given)
	if i := slices.IndexFunc(given.body, atom.isLocal); i >= 0 {
		key := d.awaited(b, given.body[i])
		d.functional[key] = append(d.functional[key], given)
		for _, p := range b.atoms[key.at] {
			d.evolveFunctional(p, given)
		}
		return
	}
	for _, p := range d.eligible(given) {
		d.addLocal(b, p)
		for _, c := range d.functional[d.awaited(b, p.atom())] {
			d.evolveFunctional(p, c)
		}
	}
}

func (d *disjunctive) awaited(b *bag, a atom) awaited {
	return awaited{b, d.symbols.position(a, slices.IndexFunc(a.args, term.isInvented))}
}

// evolveGuard is D-EVOLVE on a full clause:
//
//	β → H ∨ η    G ∧ β′ → η′    H is functional, G is a guard, θ unifies them
//	─────────────────────────────────────────────────────────────────────────
//	(β ∧ β′ → η ∨ η′)θ
func (d *disjunctive) evolveGuard() {
	nucleus := d.watch.clause
	c := d.begin(byDEvolve, nucleus)
	d.applyPremise(c, d.chosen[guardOf(nucleus.body)])
	d.applyRest(c)
	d.apply(&c.head, 0, nucleus.head...)
	d.conclude(c)
}

// evolveFunctional is D-EVOLVE on a clause with a functional body atom B′:
//
//	β → H ∨ η    B′ ∧ β′ → η′    θ unifies H and B′
//	───────────────────────────────────────────────
//	(β ∧ β′ → η ∨ η′)θ
//
// Unifying Skolem terms means unifying the two origins.
func (d *disjunctive) evolveFunctional(p premise, other *clause) {
	i := slices.IndexFunc(other.body, atom.isLocal)
	d.reset(0, other.width)
	if p.clause.dead || other.dead || !d.share(p.clause) || !d.share(other) || !d.unify(other.body[i], p.atom()) {
		return
	}
	c := d.begin(byDEvolve, other)
	d.applyPremise(c, p)
	d.apply(&c.body, 0, other.body[i])
	resolved := c.body[len(c.body)-1]
	d.apply(&c.body, 0, other.body...)
	c.body = slices.DeleteFunc(c.body, resolved.equal)
	d.apply(&c.head, 0, other.head...)
	d.conclude(c)
}
