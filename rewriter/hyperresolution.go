package rewriter

// hyperresolution is the calculus behind Auto. It saturates each distinct existential head once,
// and derives of invented values only what can come back.
type hyperresolution struct{ skolemCalculus }

func newHyperresolution(names *naming, rules []*tgd) *hyperresolution {
	h := &hyperresolution{newSkolemCalculus(names, rules)}
	h.found = h.hyperresolve
	return h
}

func (h *hyperresolution) infer(given *clause) {
	if given.form == full {
		h.activateFull(given)
		return
	}
	for _, p := range h.eligible(given) {
		h.addLocal(h.bagOf(given), p)
	}
}

// hyperresolve applies a full clause to atoms about the invented values of one origin E:
//
//	E ∧ βᵢ → Hᵢ ∨ ηᵢ  (each i)    B₁ ∧ … ∧ Bₙ ∧ β′ → η′    θ unifies each Bᵢ with Hᵢ; β′θ has no invented value
//	───────────────────────────────────────────────────────────────────────────────────────────────────────────
//	(E ∧ β₁ ∧ … ∧ βₙ ∧ β′ → η₁ ∨ … ∨ ηₙ ∨ η′)θ
//
// A guard is always among the Bᵢ, so E guards the conclusion. For a rooted clause this is one step
// of rewriting a query backwards: E replaces at least one of its guards, so their number never grows.
func (h *hyperresolution) hyperresolve() {
	nucleus := h.watch.clause
	c := h.begin(nucleus)
	c.reach = nucleus.reach
	for _, p := range h.chosen {
		if p.clause != nil {
			h.applyPremise(c, p)
		}
	}
	h.applyRest(c)
	h.apply(&c.head, 0, nucleus.head...)
	h.conclude(c)
}
