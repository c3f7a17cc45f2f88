package rewriter

import "slices"

// mergeHints marks helpers of transfers, about which hyperresolution can leave work undone.
type mergeHints struct {
	// receives has the helpers that need not lead to a child, unless its origin is among the shared.
	receives, shared map[predicate]bool
	// rare has those that say that a child is on a limit's side. Most never hold.
	rare map[predicate]bool
	// causes has the bodies that trigger a shared child, by that trigger and their first predicate.
	causes map[[2]predicate][]atom
}

// dropImpliedOrigin takes the trigger of a shared child out of a full conclusion whose body implies it.
func (m *mergeHints) dropImpliedOrigin(c *clause) {
	if m == nil || len(c.body) < 2 || len(c.body[0].args) != 1 {
		return
	}
	origin := c.body[0]
	isMissing := func(a atom) bool { return !contains(c.body, atom{a.pred, origin.args}) }
	for _, a := range c.body {
		if cause := m.causes[[2]predicate{origin.pred, a.pred}]; cause != nil && !slices.ContainsFunc(cause, isMissing) {
			c.body = slices.DeleteFunc(c.body, origin.equal)
			return
		}
	}
}

// isNeedless reports whether a conclusion in a bag makes a receiver of a child that is not shared.
func (m *mergeHints) isNeedless(c *clause) bool {
	return m != nil && !m.shared[c.body[0].pred] && slices.ContainsFunc(c.head, func(a atom) bool {
		return m.receives[a.pred] && !a.args[0].isInvented() && a.args[1].isInvented()
	})
}

// awaits reports whether a full clause reads a rare helper that nothing has derived yet. If so, it is put aside.
func (h *hyperresolution) awaits(c *clause) bool {
	hints := h.index.symbols.hints
	if hints == nil {
		return false
	}
	for _, a := range c.body {
		if hints.rare[a.pred] && !h.isDerived[a.pred] {
			h.aside[a.pred] = append(h.aside[a.pred], c)
			return true
		}
	}
	return false
}

// wake makes the clauses active that await a helper in the head of a derived clause.
func (h *hyperresolution) wake(given *clause) {
	hints := h.index.symbols.hints
	if hints == nil || len(given.premises) == 0 {
		return
	}
	for _, a := range given.head {
		if hints.rare[a.pred] && !h.isDerived[a.pred] {
			h.isDerived[a.pred] = true
			for _, c := range h.aside[a.pred] {
				h.infer(c)
			}
		}
	}
}
