package datalog

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Any stands in an atom for a column that does not matter. Unlike a variable, it matches NULL.
func Any() logic.Term { return logic.Var("_") }

// IsVariable reports whether t is a variable other than Any.
func IsVariable(t logic.Term) bool { return t.IsVar() && t != Any() }

// IsConstant reports whether t is no variable.
func IsConstant(t logic.Term) bool { return !t.IsVar() }

// Atom is a relation applied to terms.
type Atom struct {
	Relation *Relation
	Args     []logic.Term
	// Not negates a body atom, whose variables the other atoms must bind.
	Not bool
}

func atomOf(r *Relation, args ...logic.Term) Atom { return Atom{Relation: r, Args: args} }

func negated(r *Relation, args ...logic.Term) Atom { return Atom{Relation: r, Args: args, Not: true} }

// Has reports whether t is an argument.
func (a Atom) Has(t logic.Term) bool { return slices.Contains(a.Args, t) }

// Positions lists the arguments that pass a test.
func (a Atom) Positions(test func(logic.Term) bool) []int {
	var positions []int
	for i, t := range a.Args {
		if test(t) {
			positions = append(positions, i)
		}
	}
	return positions
}

// PositionsOf lists the arguments that are t.
func (a Atom) PositionsOf(t logic.Term) []int {
	return a.Positions(func(arg logic.Term) bool { return arg == t })
}

// Equal reports whether the atoms are the same.
func (a Atom) Equal(b Atom) bool {
	return a.Relation == b.Relation && a.Not == b.Not && slices.Equal(a.Args, b.Args)
}

// On returns the atom with another relation.
func (a Atom) On(r *Relation) Atom { return Atom{Relation: r, Args: a.Args, Not: a.Not} }

// replacing returns an atom with another ith argument.
func replacing(a Atom, i int, t logic.Term) Atom {
	a.Args = slices.Clone(a.Args)
	a.Args[i] = t
	return a
}

func mapped(a Atom, f func(logic.Term) logic.Term) Atom {
	args := make([]logic.Term, len(a.Args))
	for i, t := range a.Args {
		args[i] = f(t)
	}
	return Atom{Relation: a.Relation, Args: args, Not: a.Not}
}

// IsNegated returns a.Not.
func (a Atom) IsNegated() bool { return a.Not }

func isRestricted(a Atom) bool { return a.Relation.Restricted }

// Variables lists the variables of the atoms, in order of appearance.
func Variables(atoms ...Atom) []logic.Term {
	var vars []logic.Term
	for _, a := range atoms {
		for _, t := range a.Args {
			if IsVariable(t) && !slices.Contains(vars, t) {
				vars = append(vars, t)
			}
		}
	}
	return vars
}

// Numbered returns the variables X1 to Xn.
func Numbered(n int) []logic.Term {
	vars := make([]logic.Term, n)
	for i := range vars {
		vars[i] = logic.Var("X" + strconv.Itoa(i+1))
	}
	return vars
}

// fresh returns a variable named like v that is not among the taken ones, and adds it to them.
func fresh(v logic.Term, taken *[]logic.Term) logic.Term {
	initial, _ := utf8.DecodeRuneInString(v.Text)
	name := v
	for n := 2; slices.Contains(*taken, name); n++ {
		name = logic.Var(string(initial) + strconv.Itoa(n))
	}
	*taken = append(*taken, name)
	return name
}

// NeededOf returns the variables of a part of a body that the rest or the head has too.
func NeededOf(part, rest []Atom, head Atom) []logic.Term {
	return lists.Filter(Variables(part...), func(v logic.Term) bool { return head.Has(v) || occursIn(v, rest) })
}

// Connected groups the atoms so that shared variables connect those of each group.
func Connected(atoms []Atom) [][]Atom {
	classes := digraph.NewUnionFind[int32](len(atoms))
	for i, a := range atoms {
		for j, b := range atoms[:i] {
			if a.joins(b) {
				classes.Union(int32(i), int32(j))
			}
		}
	}
	groups := make([][]Atom, len(atoms))
	for i, a := range atoms {
		class := classes.Find(int32(i))
		groups[class] = append(groups[class], a)
	}
	return lists.Filter(groups, func(group []Atom) bool { return group != nil })
}

func occursIn(t logic.Term, atoms []Atom) bool {
	return slices.ContainsFunc(atoms, func(a Atom) bool { return a.Has(t) })
}

// joins reports whether the atoms share a variable.
func (a Atom) joins(b Atom) bool {
	return slices.ContainsFunc(a.Args, func(t logic.Term) bool { return IsVariable(t) && b.Has(t) })
}

func appendRelations(relations []*Relation, atoms []Atom) []*Relation {
	for _, a := range atoms {
		relations = append(relations, a.Relation)
	}
	return relations
}
