package owldata

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/digraph"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// family is what the rules do with the values of some arguments, between which they can pass.
type family struct {
	// predicates have such an argument.
	predicates []logic.Predicate
	inventions []invention
	// tests are those of bodies, but for the limits.
	tests []test
	// limits are the tests that are alone in a constraint: any other value must be outside their range.
	limits []test
	// constants are the literals that bodies ask for.
	constants []logic.Term
	// merges is set if an equality can make two values one, and compares if a body asks whether they are.
	merges, compares bool
}

// invention is an existential variable, in an alternative of the rule with that number.
type invention struct {
	rule, alternative int
	variable          logic.Term
	// within is what the head says of it, and atoms are the others that have it.
	within *datarange.Range
	atoms  []logic.Atom
}

// test is a condition in the rule with that number.
type test struct {
	rule   int
	atom   logic.Atom
	within *datarange.Range
}

func isTest(a logic.Atom) bool { return datarange.IsTest(a.Predicate.Condition) }

// holdsValues reports whether an atom takes its arguments from facts, or gives them to one.
func holdsValues(a logic.Atom) bool {
	return a.Predicate.Condition == nil && a.Predicate != logic.Equality() && a.Predicate != logic.Top()
}

func having(t logic.Term, atoms []logic.Atom) []logic.Atom {
	return slices.DeleteFunc(slices.Clone(atoms), func(a logic.Atom) bool { return !slices.Contains(a.Args, t) })
}

// bindersOf returns the atoms of a body that give a variable its values.
func bindersOf(v logic.Term, body []logic.Atom) []logic.Atom {
	return slices.DeleteFunc(having(v, body), func(a logic.Atom) bool { return a.Not || !holdsValues(a) })
}

// arguments sorts the arguments of all predicates into families.
type arguments struct {
	first      map[logic.Predicate]int32
	predicates []logic.Predicate
	classes    digraph.UnionFind[int32]
	families   map[int32]*family
	inventing  []*family
}

func atomsOf(r *logic.Rule) []logic.Atom { return slices.Concat(r.Body, slices.Concat(r.Head...)) }

// familiesOf returns the families in which a value is invented.
func familiesOf(rules []*logic.Rule) []*family {
	s := &arguments{first: map[logic.Predicate]int32{}, families: map[int32]*family{}}
	count := 0
	for _, r := range rules {
		for _, a := range atomsOf(r) {
			if _, isKnown := s.first[a.Predicate]; !isKnown && holdsValues(a) {
				s.first[a.Predicate], s.predicates = int32(count), append(s.predicates, a.Predicate)
				count += len(a.Args)
			}
		}
	}
	s.classes = digraph.NewUnionFind[int32](count)
	for _, r := range rules {
		s.connect(atomsOf(r))
	}
	for _, p := range s.predicates {
		for i := range p.Arity {
			f := s.at(s.first[p] + int32(i))
			f.predicates = append(f.predicates, p)
		}
	}
	for n, r := range rules {
		s.readBody(n, r)
		s.readHead(n, r)
	}
	return s.inventing
}

// placesOf returns the arguments at which some atoms have one of the variables.
func (s *arguments) placesOf(atoms []logic.Atom, variables ...logic.Term) []int32 {
	var places []int32
	for _, a := range atoms {
		for i, t := range a.Args {
			if t.IsVar() && holdsValues(a) && slices.Contains(variables, t) {
				places = append(places, s.first[a.Predicate]+int32(i))
			}
		}
	}
	return places
}

func (s *arguments) connect(atoms []logic.Atom) {
	unite := func(variables ...logic.Term) {
		places := s.placesOf(atoms, variables...)
		for _, place := range places {
			s.classes.Union(places[0], place)
		}
	}
	for _, a := range atoms {
		if a.Predicate == logic.Equality() {
			unite(a.Args...)
		}
		for _, t := range a.Args {
			unite(t)
		}
	}
}

func (s *arguments) at(place int32) *family {
	class := s.classes.Find(place)
	if s.families[class] == nil {
		s.families[class] = &family{}
	}
	return s.families[class]
}

// of returns the family of some variables of a rule. It is a new one if no fact can hold them.
func (s *arguments) of(r *logic.Rule, variables ...logic.Term) *family {
	if places := s.placesOf(atomsOf(r), variables...); places != nil {
		return s.at(places[0])
	}
	return &family{}
}

func rangeOf(a logic.Atom) *datarange.Range {
	r, _ := datarange.Parse(a.Predicate.Condition.Operands[1]) // only ranges that parse are in a test
	return r
}

func (s *arguments) readBody(n int, r *logic.Rule) {
	tests := slices.DeleteFunc(slices.Clone(r.Body), func(a logic.Atom) bool { return !isTest(a) })
	for _, a := range r.Body {
		switch f := s.of(r, a.Args...); {
		case isTest(a) && (!r.IsAxiom() || len(bindersOf(a.Args[0], r.Body)) == 0): // a condition like any other
		case isTest(a) && len(r.Head) == 0 && len(tests) == 1:
			f.limits = append(f.limits, test{n, a, rangeOf(a)})
		case isTest(a):
			f.tests = append(f.tests, test{n, a, rangeOf(a)})
		case a.Predicate == logic.Equality():
			f.compares = true
		case holdsValues(a):
			s.readArguments(a, r)
		}
	}
}

func (s *arguments) readArguments(a logic.Atom, r *logic.Rule) {
	for i, t := range a.Args {
		f := s.at(s.first[a.Predicate] + int32(i))
		f.compares = f.compares || len(s.placesOf(r.Body, t)) > 1
		if t.Kind == logic.Literal {
			f.constants = append(f.constants, t)
		}
	}
}

func (s *arguments) readHead(n int, r *logic.Rule) {
	for alternative, conjunction := range r.Head {
		var seen []logic.Term
		for _, a := range conjunction {
			if a.Predicate == logic.Equality() {
				s.of(r, a.Args...).merges = true
			}
			for _, t := range a.Args {
				if t.IsVar() && !slices.Contains(seen, t) && len(having(t, r.Body)) == 0 {
					seen = append(seen, t)
					s.invent(s.of(r, t), invention{rule: n, alternative: alternative, variable: t}, conjunction)
				}
			}
		}
	}
}

func (s *arguments) invent(f *family, in invention, conjunction []logic.Atom) {
	var ranges []*datarange.Range
	for _, a := range having(in.variable, conjunction) {
		if isTest(a) {
			ranges = append(ranges, rangeOf(a))
		} else {
			in.atoms = append(in.atoms, a)
		}
	}
	in.within = datarange.Combine(datarange.Intersection, ranges...)
	if f.inventions == nil {
		s.inventing = append(s.inventing, f)
	}
	f.inventions = append(f.inventions, in)
}
