package datalog

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
)

// Stratum is a set of derived relations that depend on each other, with their rules.
type Stratum struct {
	Relations []*Relation
	Rules     []*Rule
	members   map[*Relation]bool
}

// Has reports whether the stratum derives r.
func (s *Stratum) Has(r *Relation) bool { return s.members[r] }

// Recursions lists the body atoms of r that the stratum derives.
func (s *Stratum) Recursions(r *Rule) []int {
	var found []int
	for i, a := range r.Body {
		if s.Has(a.Relation) {
			found = append(found, i)
		}
	}
	return found
}

// IsRecursive reports whether any rule has a body atom that the stratum derives.
func (s *Stratum) IsRecursive() bool {
	return slices.ContainsFunc(s.Rules, func(r *Rule) bool { return len(s.Recursions(r)) > 0 })
}

// IsLinear reports whether no rule has two.
func (s *Stratum) IsLinear() bool {
	return !slices.ContainsFunc(s.Rules, func(r *Rule) bool { return len(s.Recursions(r)) > 1 })
}

// Merge returns as few strata as can derive all that the given ones do. What is negated stays before
// the rules that negate it, and an aggregate stays by itself.
func Merge(strata []*Stratum) []*Stratum {
	level := map[*Relation]int{}
	var levels [][]*Stratum
	for _, s := range strata {
		own := 0
		for _, r := range s.Rules {
			for _, a := range r.Body {
				own = max(own, level[a.Relation])
				if a.Relation.IsDerived() && (a.NeedsWhole() || r.aggregates()) {
					own = max(own, level[a.Relation]+1)
				}
			}
		}
		for _, r := range s.Relations {
			level[r] = own
		}
		for len(levels) <= own {
			levels = append(levels, nil)
		}
		levels[own] = append(levels[own], s)
	}
	var merged []*Stratum
	for _, own := range levels {
		var relations []*Relation
		var rules []*Rule
		var plain []*Stratum
		for _, s := range own {
			if s.Relations[0].IsAggregate() {
				merged = append(merged, s)
			} else {
				relations, rules = append(relations, s.Relations...), append(rules, s.Rules...)
				plain = append(plain, s)
			}
		}
		if whole := NewStratum(relations, rules); whole.IsRecursive() {
			merged = append(merged, whole)
		} else { // a stratum that does not recurse has one relation
			merged = append(merged, plain...)
		}
	}
	return merged
}

// below returns some relations and all those that they depend on.
func (p *Program) below(relations ...*Relation) map[*Relation]bool {
	definitions := p.ByHead()
	return digraph.Reach(func(r *Relation) []*Relation { return readBy(definitions[r]) }, relations...)
}

// above returns some relations and all those that depend on them, but for the alternatives of a disjunction.
func (p *Program) above(relations ...*Relation) map[*Relation]bool {
	dependents := digraph.Edges[*Relation]{}
	for _, r := range p.Rules {
		for _, a := range r.Body {
			dependents.Add(a.Relation, r.Head.Relation)
		}
	}
	return digraph.Reach(dependents.From, relations...)
}

// readBy returns the relation of each body atom.
func readBy(rules []*Rule) []*Relation {
	var read []*Relation
	for _, r := range rules {
		read = appendRelations(read, r.Body)
	}
	return read
}

// NewStratum returns the stratum in which the rules derive the relations.
func NewStratum(relations []*Relation, rules []*Rule) *Stratum {
	s := &Stratum{Relations: relations, Rules: rules, members: map[*Relation]bool{}}
	for _, r := range relations {
		s.members[r] = true
	}
	return s
}

// Strata returns the strongly connected components of the derived relations. Each comes after those
// that it reads.
func (p *Program) Strata() []*Stratum {
	definitions := p.ByHead()
	reads := func(r *Relation) []*Relation {
		return slices.DeleteFunc(readBy(definitions[r]), func(r *Relation) bool { return !r.IsDerived() })
	}
	heads := make([]*Relation, 0, len(p.Rules)+1)
	if unmerged := p.Unmerged(); definitions[unmerged] != nil { // if it has a row, the rest is of no use
		heads = append(heads, unmerged)
	}
	for _, r := range p.Rules {
		heads = append(heads, r.Head.Relation)
	}
	var strata []*Stratum
	for _, relations := range digraph.Components(reads, heads...) {
		var rules []*Rule
		for _, r := range relations {
			rules = append(rules, definitions[r]...)
		}
		strata = append(strata, NewStratum(relations, rules))
	}
	return strata
}

func stratumOf(strata []*Stratum) map[*Relation]*Stratum {
	of := map[*Relation]*Stratum{}
	for _, s := range strata {
		for _, r := range s.Relations {
			of[r] = s
		}
	}
	return of
}

// Unstratified returns a rule that needs all of a relation which depends on the rule's own head, if there is one.
func (p *Program) Unstratified() *Rule {
	if !slices.ContainsFunc(p.Rules, (*Rule).needsWhole) {
		return nil
	}
	strata := stratumOf(p.Strata())
	for _, r := range p.Rules {
		if slices.ContainsFunc(r.Body, func(a Atom) bool { return a.NeedsWhole() && strata[r.Head.Relation].Has(a.Relation) }) {
			return r
		}
	}
	return nil
}
