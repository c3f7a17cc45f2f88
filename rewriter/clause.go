package rewriter

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/logic"
)

// term is a universal variable (from 0), an invented value (from firstInvented) or a constant
// (below 0). An invented value is the thesis's existential variable y, or its Skolem term f(x).
type term int32

const firstInvented term = 1 << 24

func (t term) isVar() bool      { return 0 <= t && t < firstInvented }
func (t term) isInvented() bool { return t >= firstInvented }

// ordinal numbers the invented values of a head from 0.
func (t term) ordinal() int { return int(t - firstInvented) }

// predicate is an index into symbols.
type predicate int32

const noPredicate predicate = -1

type atom struct {
	pred predicate
	args []term
}

// isLocal reports whether the atom holds an invented value, and so stays in the bag that made it.
func (a atom) isLocal() bool { return slices.ContainsFunc(a.args, term.isInvented) }

func (a atom) has(t term) bool { return slices.Contains(a.args, t) }

func (a atom) equal(b atom) bool { return a.pred == b.pred && slices.Equal(a.args, b.args) }

// covers reports whether a holds every variable of the atoms.
func (a atom) covers(atoms ...atom) bool {
	for _, b := range atoms {
		for _, t := range b.args {
			if t.isVar() && !a.has(t) {
				return false
			}
		}
	}
	return true
}

func (a atom) mapped(f func(term) term) atom {
	args := make([]term, len(a.args))
	for i, t := range a.args {
		args[i] = f(t)
	}
	return atom{a.pred, args}
}

func compareAtoms(a, b atom) int {
	if a.pred != b.pred {
		return cmp.Compare(a.pred, b.pred)
	}
	return slices.Compare(a.args, b.args)
}

func contains(atoms []atom, a atom) bool { return slices.ContainsFunc(atoms, a.equal) }

func occurs(t term, atoms []atom) bool {
	return slices.ContainsFunc(atoms, func(a atom) bool { return a.has(t) })
}

// guardOf returns the index of an atom that holds all variables of the body, or -1.
func guardOf(body []atom) int {
	return slices.IndexFunc(body, func(a atom) bool { return a.covers(body...) })
}

// variables lists the variables of the atoms, in order of appearance.
func variables(atoms ...atom) []term {
	var vars []term
	for _, a := range atoms {
		for _, t := range a.args {
			if t.isVar() && !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
		}
	}
	return vars
}

// reach says which values a rule's variables must be tried on.
type reach uint8

const (
	// guarded rules apply anywhere.
	guarded reach = iota
	// cut rules have no guard, and apply anywhere too. One body atom holds their head's variables,
	// or else those take only database values.
	cut
	// rooted rules have no guard. Their head variables take only database values; the others may
	// take invented ones.
	rooted
	// plain rules have no guard, and meet no invented value: they are Datalog as they stand.
	plain
)

// tgd is an input rule, with the head as a disjunction of conjunctions.
type tgd struct {
	body     []atom
	head     [][]atom
	source   *logic.Rule
	reach    reach
	class    class
	question bool
	// link is set on one that only says which predicates depend on which: see strata.go.
	link bool
	// named is set where the rule need only be applied with database values for its head's variables,
	// and then alsoNamed lists further such variables.
	named     bool
	alsoNamed []term
	// isOrigin is set where the body is one atom that names the head, which is one piece.
	isOrigin bool
	// whole is set while the rule says just what source does.
	whole bool
}

// form says what the invented values of a clause stand for.
type form uint8

const (
	// full clauses have none. Their head is a disjunction.
	full form = iota
	// In a skolem clause, body[0] is the origin, an atom that names an existential head. Invented
	// values are that head's Skolem functions of the origin's arguments, and a variable's number is
	// its first position in the origin. The head is a disjunction.
	skolem
	// In an existential clause they are existential variables, and the head is a conjunction.
	existential
)

// clause is what the saturations work on. It is in variable normal form: see normalise.
type clause struct {
	body, head []atom
	// width exceeds every variable.
	width term
	form  form
	reach reach
	// dead is set once a later clause subsumes this one.
	dead bool
	// lineage tells the existential clauses of one input rule, whose variables y correspond, from
	// those of another.
	lineage int32
	// signature has a bit for each predicate that a subsumed clause must have too, to rule most out at once.
	signature uint64

	// An input clause has a source, and a derived one has premises.
	source   *logic.Rule
	premises []*clause
	// written is the clause as a rule, once something has asked for that.
	written *logic.Rule
}

// normalise brings c into variable normal form, in place: atoms are sorted and distinct, and
// variables are numbered in order of appearance. The thesis leaves the order of atoms open; without
// sorting, one rule would have many normal forms.
func (c *clause) normalise() {
	fixed := 0
	if c.form == skolem {
		fixed = 1
	}
	if len(c.body) > fixed+1 {
		slices.SortStableFunc(c.body[fixed:], func(a, b atom) int { return cmp.Compare(a.pred, b.pred) })
	}

	var buffer [32]term
	old, next := buffer[:0], term(0) // old[i] is the variable that becomes i
	for i, a := range c.body {
		for _, t := range a.args {
			if t.isVar() && !slices.Contains(old, t) {
				old = append(old, t)
			} else if i < fixed {
				old = append(old, -1)
			}
		}
		next = term(len(old))
	}
	c.width, c.signature = next, 0
	for _, atoms := range [][]atom{c.body, c.head} {
		for _, a := range atoms {
			for i, t := range a.args {
				if t.isVar() {
					a.args[i] = term(slices.Index(old, t))
				}
			}
		}
	}

	c.head = sortedSet(c.head)
	rest := sortedSet(c.body[fixed:])
	if fixed == 1 {
		rest = slices.DeleteFunc(rest, c.body[0].equal)
	}
	c.body = c.body[:fixed+len(rest)]
	for _, a := range c.body {
		c.signature |= 1 << (uint(a.pred) % 64)
	}
	for _, a := range c.head {
		if c.form != existential {
			c.signature |= 1 << (uint(a.pred) % 61)
		}
	}
}

func sortedSet(atoms []atom) []atom {
	if len(atoms) < 2 {
		return atoms
	}
	slices.SortFunc(atoms, compareAtoms)
	return slices.CompactFunc(atoms, atom.equal)
}

func (c *clause) isTautology() bool {
	return c.form != existential && slices.ContainsFunc(c.head, func(a atom) bool { return contains(c.body, a) })
}
