package rewriter

import "slices"

// atMostOne is a rule that equates two neighbours of one value, its centre:
//
//	Y = Z :- conditions(X), left(X, Y), right(X, Z).
//
// Each of the three is over variables of its own, in which X is 0, and Y and Z are 1.
type atMostOne struct {
	rule       *tgd
	conditions []atom
	// variable is the rule's own number for the centre.
	variable     term
	centreIsOpen bool
	sides        [2]side
}

type side struct {
	atoms []atom
	// role is that of the first atom, which joins the centre to the neighbour.
	role role
	// isOpen is set if the neighbour can be invented.
	isOpen bool
}

const centre, neighbour term = 0, 1

// asAtMostOne reads a rule as an at-most-one restriction that can equate invented values.
func (s *symbols) asAtMostOne(r *tgd, affected []bool) (atMostOne, bool) {
	if len(r.head) != 1 || len(r.head[0]) != 1 || !s.isEquality(r.head[0][0]) || r.named || r.source.Named {
		return atMostOne{}, false
	}
	ends := r.head[0][0].args
	isOpen := func(t term) bool { return s.canBeInvented(t, r, affected) }
	if !ends[0].isVar() || !ends[1].isVar() || !slices.ContainsFunc(ends, isOpen) {
		return atMostOne{}, false
	}
	all := variables(r.body...)
	for _, x := range without(all, ends) {
		found, sides := atMostOne{rule: r, variable: x, centreIsOpen: isOpen(x)}, 0
		rest := r.body
		for _, component := range components(r.body, without(all, []term{x})) {
			i := slices.IndexFunc(ends, func(end term) bool { return slices.Contains(component, end) })
			if i < 0 {
				continue
			}
			var atoms []atom
			atoms, rest = touching(rest, component)
			if edge := slices.IndexFunc(atoms, func(a atom) bool { return a.joins(x, ends[i]) }); edge >= 0 {
				atoms[0], atoms[edge] = atoms[edge], atoms[0]
				found.sides[i] = side{numbered(atoms, x, ends[i]), roleFrom(atoms[0], x), isOpen(ends[i])}
				sides++
			}
		}
		if sides == 2 {
			found.conditions = numbered(rest, x, unbound)
			return found, true
		}
	}
	return atMostOne{}, false
}

func (a atMostOne) isSymmetric() bool {
	return slices.EqualFunc(a.sides[0].atoms, a.sides[1].atoms, atom.equal)
}

// isFunctionality reports whether all that the rule says is that a role is functional.
func (a atMostOne) isFunctionality() bool {
	return len(a.conditions) == 0 && len(a.sides[0].atoms) == 1 && a.isSymmetric()
}

// addTransfers notes that a neighbour on one side may get the roles of a child on the other, which may
// put it on a side of another restriction.
func (e *edges) addTransfers(restrictions []atMostOne) {
	var sides [][2]role
	for _, a := range restrictions {
		for i, s := range a.sides {
			if s.isOpen {
				indexIn(&sides, [2]role{s.role, a.sides[1-i].role})
			}
		}
	}
	linked := map[[2]role]bool{}
	for before := -1; before < len(linked); {
		before = len(linked)
		for _, pair := range sides {
			children, _ := e.along(pair[0])
			for _, c := range children {
				for _, r := range c.roles {
					if !linked[[2]role{r, pair[1]}] {
						linked[[2]role{r, pair[1]}] = true
						e.sources.link(r, pair[1])
					}
				}
			}
		}
	}
}

// others returns where each side of a restriction can lead, besides to a child.
func (e *edges) others(a atMostOne) (others [2]destination) {
	for i, s := range a.sides {
		_, others[i] = e.along(s.role)
		if !s.isOpen {
			others[i] = others[i].toNamed()
		}
	}
	return others
}

// canSettle reports whether, of any two values that a restriction equates, one is a child of the
// centre or both are the database's.
func (e *edges) canSettle(a atMostOne) bool {
	others := e.others(a)
	both := others[0] | others[1]
	switch {
	case both&toElsewhere != 0:
		return false
	case !a.centreIsOpen || others[0] == 0 || others[1] == 0:
		return true
	}
	// A value has one parent, so the edges to it cannot clash with each other.
	isNamed := both&^(toNamedParent|toDatabaseValue) == 0
	return isNamed || both&^(toNamedParent|toInventedParent) == 0 || both == toItself
}

// remainder returns what is left of a restriction once no child needs it. Its centre can still
// be invented, if that can have a database value for a neighbour other than as its parent.
func (e *edges) remainder(a atMostOne) *tgd {
	r := *a.rule
	r.named, r.class = true, classAtMostOne
	if others := e.others(a); (others[0]|others[1])&toDatabaseValue == 0 {
		r.alsoNamed = []term{a.variable}
	}
	return &r
}

// withAtMostOne returns rules under which the at-most-one restrictions need only equate database values,
// as far as it can. It sets named in those.
func (s *symbols) withAtMostOne(rules []*tgd) []*tgd {
	if !slices.ContainsFunc(rules, s.equates) {
		return rules
	}
	affected := s.affected(rules)
	var restrictions []atMostOne
	for _, r := range rules {
		if a, ok := s.asAtMostOne(r, affected); ok {
			restrictions = append(restrictions, a)
		}
	}
	if restrictions == nil {
		return rules
	}
	e := s.edges(rules, affected)
	e.addTransfers(restrictions)
	restrictions = slices.DeleteFunc(restrictions, func(a atMostOne) bool { return !e.canSettle(a) })
	return s.withTransfers(rules, restrictions, e)
}
