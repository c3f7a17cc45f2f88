package rewriter

import "slices"

// hyperresolution is the calculus behind Auto. It saturates each distinct existential head once,
// and derives of invented values only what can come back.
type hyperresolution struct {
	skolemCalculus
	// cuts says what each active clause of reach cut is a cut of. Those in waiting are not active yet.
	cuts    map[*clause]bodyCut
	waiting []bodyCut
	// aside has the clauses that await each rare helper, until that is derived.
	aside     map[predicate][]*clause
	isDerived map[predicate]bool
}

func newHyperresolution(names *naming, rules []*tgd) *hyperresolution {
	h := &hyperresolution{
		skolemCalculus: newSkolemCalculus(names, rules),
		cuts:           map[*clause]bodyCut{}, aside: map[predicate][]*clause{}, isDerived: map[predicate]bool{},
	}
	h.found = h.hyperresolve
	// Cuts add predicates as they go, and hints put clauses aside, which then could demand nothing.
	hasCuts := slices.ContainsFunc(h.input, func(c *clause) bool { return c.reach == cut })
	if !hasCuts && names.symbols.hints == nil {
		h.demand = newDemand(names.symbols, h.input)
		h.demand.assignSorts(h.input, h.bagOf)
	}
	return h
}

func (h *hyperresolution) infer(given *clause) {
	h.wake(given)
	switch {
	case given.form == full && h.awaits(given):
	case given.reach == cut:
		h.watchCut(given, uncut(h.index.symbols, given))
	case given.form == full:
		h.activateFull(given)
	default:
		for _, p := range h.eligible(given) {
			h.addLocal(h.bagOf(given), p)
		}
	}
	h.activateCuts()
	h.catchUp()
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
	if nucleus.reach == cut {
		h.cutAtBag()
		return
	}
	c := h.beginWithPremises(byHyperresolution)
	c.reach = nucleus.reach
	h.applyRest(c)
	h.apply(&c.head, 0, nucleus.head...)
	h.conclude(c)
}

// beginWithPremises starts a conclusion with what the chosen premises give it.
func (h *hyperresolution) beginWithPremises(by inference) *clause {
	c := h.begin(by, h.watch.clause)
	for _, p := range h.chosen {
		if p.clause != nil {
			h.applyPremise(c, p)
		}
	}
	return c
}
