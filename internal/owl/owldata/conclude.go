package owldata

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// close goes through each set that a value can come to be known in. It fails if they take too many rules.
func (e *encoder) close(reached, narrowing []*set) bool {
	for n := 0; n < len(reached); n++ {
		known := reached[n]
		e.conclude(known)
		for _, other := range narrowing {
			both := e.intersection(known, other)
			switch {
			case both == known:
				continue
			case both.cells.Sign() == 0:
				e.consequences = append(e.consequences, rule(other.origin, nil, known.atom(value), other.atom(value)))
			case both != other:
				e.narrowings = append(e.narrowings, rule(other.origin, only(both.atom(value)), known.atom(value), other.atom(value)))
			}
			e.isMet[other] = true
			if both.cells.Sign() != 0 && !slices.Contains(reached, both) {
				reached = append(reached, both)
			}
		}
		if len(e.narrowings)+len(e.consequences) > maxRules {
			return false
		}
	}
	return true
}

// isOpen reports whether a value can stay unnamed in a choice. If it is the only one there, it is an answer,
// and if it is compared with others, there must be enough for all to differ.
func (e *encoder) isOpen(c *choice) bool {
	return c.size == datarange.Plenty || c.size > 1 && !e.compares
}

// conclude adds what follows for a value from being in a set: it passes the tests that all there do, and is in
// one of the choices. An open choice stands in for any that passes more tests, since those only derive more.
func (e *encoder) conclude(known *set) {
	all := e.choices(known, distinct(e.asked), e.named)
	common := slices.DeleteFunc(distinct(e.asked), func(t *set) bool {
		return slices.ContainsFunc(all, func(c *choice) bool { return !slices.Contains(c.passes, t) })
	})
	for _, t := range common {
		e.isMet[t] = true
		if t != known {
			e.consequences = append(e.consequences, rule(known.origin, only(t.atom(value)), known.atom(value)))
		}
		e.isRead = true
	}
	hasPlenty := slices.ContainsFunc(all, func(c *choice) bool { return c.size == datarange.Plenty && len(c.passes) == len(common) })
	if !hasPlenty && slices.ContainsFunc(all, func(c *choice) bool { return e.isOpen(c) && c.size < datarange.Plenty }) {
		e.hasFew = true
	}
	var cases [][]logic.Atom
	var named []*choice
	count := 0
	for _, c := range all {
		switch {
		case slices.ContainsFunc(all, func(d *choice) bool { return d != c && e.isOpen(d) && c.passesAll(d.passes) }):
		case !e.isOpen(c):
			named, count = append(named, c), count+c.size
		case len(c.passes) == len(common):
			return
		default:
			cases, count = append(cases, e.passing(c, common)), count+1
		}
	}
	switch {
	case count > maxCases || named != nil && !e.canName():
		e.isRead = true
		e.gap(known.origin, "there are too many cases for a value of this data range", known.helper)
	case named == nil:
		e.consequences = append(e.consequences, rule(known.origin, cases, known.atom(value)))
	default:
		e.name(known, named, cases)
	}
}

func (e *encoder) passing(c *choice, but []*set) []logic.Atom {
	var atoms []logic.Atom
	for _, t := range c.passes {
		if !slices.Contains(but, t) {
			e.isMet[t], atoms = true, append(atoms, t.atom(value))
		}
	}
	return atoms
}

// canName reports whether each invention is the value of one property, so that a literal can be put beside it.
func (e *encoder) canName() bool {
	return !slices.ContainsFunc(e.inventions, func(in invention) bool {
		return len(in.atoms) != 1 || len(in.atoms[0].Args) != 2 || in.atoms[0].Args[0] == in.variable
	})
}

// name adds that a property with a value in the set has one of some literals too, unless another case holds.
func (e *encoder) name(known *set, named []*choice, cases [][]logic.Atom) {
	var done []logic.Predicate
	for _, in := range e.inventions {
		property := in.atoms[0].Predicate
		if slices.Contains(done, property) {
			continue
		}
		done = append(done, property)
		head := slices.Clone(cases)
		for _, c := range named {
			for _, cell := range c.cells {
				for _, v := range cell.Values() {
					head = append(head, []logic.Atom{owllogic.Apply(property, subject, v.Literal)})
				}
			}
		}
		e.consequences = append(e.consequences, rule(known.origin, head, owllogic.Apply(property, subject, value), known.atom(value)))
	}
}
