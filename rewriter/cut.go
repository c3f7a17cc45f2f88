package rewriter

import (
	"encoding/binary"
	"slices"
)

// A match of a body that has no guard may span many bags. So the body is cut where the match passes
// from one bag to the next, and each part gets a name (Gottlob, Rudolph and Šimkus, "Expressiveness
// of guarded existential rule languages"). Only the cuts that some bag calls for are made.
//
// A part is known by its inner variables. Its name is an atom over its border, the other variables
// of the atoms that hold an inner one, and it says that those atoms have a match. All parts and cuts
// are thus over the variables of one input clause, so there are finitely many.

// cutBody is the body of an input clause whose reach is cut.
type cutBody struct {
	symbols *symbols
	input   *clause
	parts   map[variableKey]*part
}

type part struct {
	inner []term
	name  atom
	// need holds of the borders for which a bag asks whether the part has a match, and outside finds
	// those matches. Both are made when a bag first asks.
	need    atom
	outside *cutRule
}

// cutRule is the input clause, or the rule that matches one of its parts outside a bag.
type cutRule struct {
	*cutBody
	body, head []atom
	// made has the inner variables of each of its cuts so far.
	made map[variableKey]bool
}

// bodyCut is a rule in which the parts that some variables make up have given way to their names.
type bodyCut struct {
	rule  *cutRule
	inner []term
}

// variableKey identifies a set of variables.
type variableKey string

func keyOf(variables []term) variableKey {
	var key []byte
	for _, v := range slices.Sorted(slices.Values(variables)) {
		key = binary.AppendVarint(key, int64(v))
	}
	return variableKey(key)
}

// uncut returns the cut that leaves an input clause as it is.
func uncut(s *symbols, input *clause) bodyCut {
	body := &cutBody{symbols: s, input: input, parts: map[variableKey]*part{}}
	return bodyCut{rule: &cutRule{cutBody: body, body: input.body, head: input.head, made: map[variableKey]bool{}}}
}

// part returns the part with these inner variables, which are connected.
func (b *cutBody) part(inner []term) *part {
	key := keyOf(inner)
	if b.parts[key] == nil {
		inside, _ := touching(b.input.body, inner)
		border := without(variables(inside...), inner)
		b.parts[key] = &part{inner: inner, name: b.symbols.helper("part", border)}
	}
	return b.parts[key]
}

// matchOutside returns the rule that finds a part's matches wherever they are. Its need guards its head.
func (b *cutBody) matchOutside(p *part) *cutRule {
	if p.outside == nil {
		inside, _ := touching(b.input.body, p.inner)
		p.need = b.symbols.helper("need", p.name.args)
		p.outside = &cutRule{cutBody: b, body: append(inside, p.need), head: []atom{p.name}, made: map[variableKey]bool{}}
	}
	return p.outside
}

// clause returns the cut as a clause, with the variables of the input and so in no normal form.
func (c bodyCut) clause() *clause {
	_, body := touching(c.rule.body, c.inner)
	for _, inner := range components(c.rule.body, c.inner) {
		body = append(body, c.rule.part(inner).name)
	}
	input := c.rule.input
	return &clause{body: body, head: c.rule.head, width: input.width, reach: cut, source: input.source}
}

// cutAtBag takes a match of a cut clause in a bag, in which some of its variables are invented.
func (h *hyperresolution) cutAtBag() {
	nucleus := h.watch.clause
	var matched []atom
	for i, p := range h.chosen {
		if p.clause != nil {
			matched = append(matched, nucleus.body[i])
		}
	}
	if slices.ContainsFunc(nucleus.head, h.isLocal) {
		h.cutOutside(h.cuts[nucleus], variables(matched...))
	} else {
		h.cutInside(h.cuts[nucleus], variables(matched...))
	}
}

// cutInside names the part that lies in a bag and below it, where the head is about other values:
//
//	E ∧ βᵢ → Hᵢ ∨ ηᵢ  (each i)    B₁ ∧ … ∧ Bₙ ∧ β′ → η′    θ as in hyperresolve; η′θ has no invented value
//	──────────────────────────────────────────────────────────────────────────────────────────────────────
//	(E ∧ β₁ ∧ … ∧ βₙ → η₁ ∨ … ∨ ηₙ ∨ P)θ        P ∧ β′ → η′
//
// P is the name of the part that the Bᵢ make up.
func (h *hyperresolution) cutInside(current bodyCut, inBag []term) {
	invented := slices.DeleteFunc(inBag, func(v term) bool { return !h.resolve(v, 0).isInvented() })
	next := bodyCut{current.rule, slices.Concat(invented, current.inner)}
	name := current.rule.part(components(current.rule.body, next.inner)[0]).name
	h.addCut(next)

	c := h.beginWithPremises(byCutInside)
	h.apply(&c.head, 0, name)
	h.conclude(c)
}

// cutOutside names the parts that reach out of a bag, where the head holds one of its invented values:
//
//	E ∧ βᵢ → Hᵢ ∨ ηᵢ  (each i)    B₁ ∧ … ∧ Bₙ ∧ β′ ∧ γ → η′    θ as in hyperresolve; the Bᵢ have all variables of β′
//	────────────────────────────────────────────────────────────────────────────────────────────────────────────────
//	(E ∧ β₁ ∧ … ∧ βₙ ∧ β′ ∧ P → η₁ ∨ … ∨ ηₙ ∨ η′)θ        (E → N)θ        N ∧ γ → P
//
// P is the name of the part γ, and N its need; there may be any number of such parts. The atom that
// holds the head's variables is among the Bᵢ, so E guards the first conclusion.
func (h *hyperresolution) cutOutside(current bodyCut, inBag []term) {
	head := &h.begin(byCutOutside).head
	h.apply(head, 0, h.watch.clause.head...)
	if !h.allows(*head) {
		return
	}
	rule := current.rule
	var names []atom
	for _, inner := range components(rule.body, without(variables(rule.body...), inBag)) {
		if len(without(inner, current.inner)) == 0 {
			continue // the clause has its name already
		}
		outside := rule.part(inner)
		h.addCut(bodyCut{rule: rule.matchOutside(outside)})
		h.concludeNeed(outside.need)
		names = append(names, outside.name)
	}

	c := h.beginWithPremises(byCutOutside)
	for i, a := range h.watch.clause.body {
		if h.chosen[i].clause == nil && len(without(variables(a), inBag)) == 0 {
			h.apply(&c.body, 0, a)
		}
	}
	h.apply(&c.body, 0, names...)
	h.apply(&c.head, 0, h.watch.clause.head...)
	h.conclude(c)
}

func (h *hyperresolution) concludeNeed(need atom) {
	ofBag := h.chosen[slices.IndexFunc(h.chosen, func(p premise) bool { return p.clause != nil })].clause
	c := h.begin(byNeed, h.watch.clause, ofBag)
	h.apply(&c.body, h.shift, ofBag.body[0])
	h.apply(&c.head, 0, need)
	h.conclude(c)
}

// addCut has a cut made active, if it is new. That waits until the match at hand is over.
func (h *hyperresolution) addCut(c bodyCut) {
	if key := keyOf(c.inner); !c.rule.made[key] {
		c.rule.made[key] = true
		h.waiting = append(h.waiting, c)
	}
	h.index.grow()
	h.grow()
}

// activateCuts makes the waiting cuts active. One that has a guard is a clause like any other. Any
// other is watched as it is, and the loop gets a copy for the database's values.
func (h *hyperresolution) activateCuts() {
	for len(h.waiting) > 0 && h.loop.running() {
		next := h.waiting[0]
		h.waiting = h.waiting[1:]
		watched := next.clause()

		h.reset(watched.width, 0)
		c := h.begin(byNewCut, next.rule.input)
		h.apply(&c.body, 0, watched.body...)
		h.apply(&c.head, 0, watched.head...)
		if guardOf(watched.body) >= 0 {
			h.conclude(c)
			continue
		}
		c.reach = plain
		h.conclude(c)
		h.symbols.trace.watched(watched)
		h.watchCut(watched, next)
	}
}

func (h *hyperresolution) watchCut(c *clause, how bodyCut) {
	h.cuts[c] = how
	h.addFull(c, func(v term) bool { return slices.Contains(variables(c.body...), v) && h.mayBeInvented(c, v) })
}
