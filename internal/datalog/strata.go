package datalog

import "slices"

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

// Merge returns one stratum that derives all that the given ones do. They must have no negation.
func Merge(strata []*Stratum) *Stratum {
	var relations []*Relation
	var rules []*Rule
	for _, s := range strata {
		relations = append(relations, s.Relations...)
		rules = append(rules, s.Rules...)
	}
	return NewStratum(relations, rules)
}

// NewStratum returns the stratum in which the rules derive the relations.
func NewStratum(relations []*Relation, rules []*Rule) *Stratum {
	s := &Stratum{Relations: relations, Rules: rules, members: map[*Relation]bool{}}
	for _, r := range relations {
		s.members[r] = true
	}
	return s
}

// Strata returns the strongly connected components of the derived relations, by Tarjan's
// algorithm. Each comes after those that it reads.
func (p *Program) Strata() []*Stratum {
	rules := p.ByHead()
	var strata []*Stratum
	var stack []*Relation
	const done = 1 << 30
	number := map[*Relation]int{}
	var visit func(r *Relation) int
	visit = func(r *Relation) int {
		if n, seen := number[r]; seen {
			return n
		}
		own, bottom := len(number), len(stack)
		number[r], stack = own, append(stack, r)
		low := own
		for _, rule := range rules[r] {
			for _, a := range rule.Body {
				if a.Relation.IsDerived() {
					low = min(low, visit(a.Relation))
				}
			}
		}
		if low < own {
			return low
		}
		s := &Stratum{Relations: slices.Clone(stack[bottom:]), members: map[*Relation]bool{}}
		for _, member := range s.Relations {
			number[member], s.members[member], s.Rules = done, true, append(s.Rules, rules[member]...)
		}
		stack, strata = stack[:bottom], append(strata, s)
		return done
	}
	for _, rule := range p.Rules {
		visit(rule.Head.Relation)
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
