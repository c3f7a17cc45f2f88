package sparql

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Program is the part of a query that needs the data and the rules.
type Program struct {
	// Patterns are what needs reasoning. Their answers hold no unnamed individual.
	Patterns []Pattern
	// Above is Datalog that reads only those answers: it follows paths, and lets one pattern restrict another.
	Above []*logic.Rule
	Roles
	// Dataset is nil where the query is about all the data.
	Dataset *syntax.Dataset
	// Goals are the predicates, of either part, that the algebra reads.
	Goals []logic.Predicate
}

// Roles lists the predicates of a Program that are used in a special way.
type Roles struct {
	// Restricting have few rows, which should restrict whatever they are joined with.
	Restricting []logic.Predicate
	// Tentative should do so if they turn out to have few rows. Otherwise their atoms are better left out, as they may be.
	Tentative []logic.Predicate
	// Sampled are goals of which any few rows will do.
	Sampled []logic.Predicate
	// Negated are under MINUS or NOT EXISTS, where a missing row would make a wrong one.
	Negated []logic.Predicate
}

// Pattern gives a predicate the answers to some queries. There are several where FILTER or VALUES lists the
// IRIs that a variable can be.
type Pattern struct {
	Head  logic.Predicate
	Cases []*logic.Query
}

// Answer returns the one goal of a query that has no algebra above it.
func Answer(arity int) logic.Predicate { return helper("answer", arity) }

func helper(name string, arity int) logic.Predicate {
	return logic.Predicate{Name: name, Arity: arity, Helper: true}
}

// fresh returns an atom of a new predicate.
func (s *splitter) fresh(stem string, args ...logic.Term) logic.Atom {
	s.helpers++
	return atom(helper(fmt.Sprint(stem, "-", s.helpers), len(args)), args...)
}

// derive adds a rule to those above the patterns.
func (s *splitter) derive(head logic.Atom, body ...logic.Atom) {
	s.Above = append(s.Above, &logic.Rule{Head: [][]logic.Atom{{head}}, Body: body, Position: s.position})
}

// ask adds a pattern.
func (s *splitter) ask(head logic.Atom, body []logic.Atom, d demand) {
	pattern := &logic.Query{Answer: head.Args, Branches: [][]logic.Atom{body}, Position: s.position}
	s.Patterns = append(s.Patterns, Pattern{head.Predicate, d.among.cases(pattern)})
	s.record(head.Predicate, d)
}

func (s *splitter) record(p logic.Predicate, d demand) {
	if d.negated {
		s.Negated = append(s.Negated, p)
	}
}

// define gives the goal the solutions of a basic pattern, and reports whether they are likely to be few.
func (s *splitter) define(goal logic.Atom, b *basic, d demand) (isSelective bool) {
	isGiven := func(name string) bool { return d.among[name] != nil || slices.Contains(s.parameters, name) }
	hasConstants := func(atoms ...logic.Atom) bool {
		isGivenEnd := func(t logic.Term) bool { return t.IsVar() && isGiven(t.Text) }
		return slices.ContainsFunc(atoms, func(a logic.Atom) bool {
			return hasConstantEnd(a) || len(a.Args) == 1 && isGivenEnd(a.Args[0]) || slices.ContainsFunc(endsOf(a), isGivenEnd)
		})
	}
	isSelective = hasConstants(b.steps()...)
	from, isSeeded := bestSeed(d.seeds, setOf(variablesIn(goal)), isGiven)
	isNamed := s.w3c || slices.ContainsFunc(b.atoms, func(a logic.Atom) bool { return a.Predicate == Quad() || a.Predicate == Merged() })
	needsNames := isNamed && len(goal.Args) < len(b.possible)
	if b.paths == nil && !isSeeded && !needsNames {
		s.ask(goal, withParameters(b.atoms, s.parameters), d)
		return isSelective
	}

	var body []logic.Atom
	if isSeeded {
		asked := s.fresh("asked", lists.Map(from.variables.sorted(), logic.Var)...)
		s.derive(asked, from.goal)
		body = append(body, asked)
		if from.selective || b.paths != nil {
			s.restricting(asked)
		} else {
			s.Tentative = append(s.Tentative, asked.Predicate)
		}
	}
	ends := variablesIn(lists.Map(b.paths, pathPattern.outline)...)
	read := setOf(slices.Concat(variablesIn(goal), ends))
	startsPaths := b.paths != nil && !isSeeded && !isSelective
	for _, atoms := range b.parts() {
		names := slices.DeleteFunc(variablesIn(atoms...), func(name string) bool { return !isNamed && !read[name] })
		match := s.fresh("match", lists.Map(names, logic.Var)...)
		s.ask(match, withParameters(atoms, s.parameters), d)
		if b.paths != nil && hasConstants(atoms...) || startsPaths {
			s.restricting(match)
		}
		body, startsPaths = append(body, match), false
	}
	for _, p := range b.paths {
		body = append(body, s.follow(p, b.atoms, d))
	}
	inTriples := setOf(variablesIn(b.atoms...))
	for _, name := range ends {
		if !inTriples[name] {
			body = append(body, s.given(name, d.among)...)
		}
	}
	s.derive(goal, body...)
	s.record(goal.Predicate, d)
	return isSelective || from.selective
}

func (s *splitter) restricting(a logic.Atom) logic.Atom {
	s.Restricting = append(s.Restricting, a.Predicate)
	return a
}

// given returns the atoms that hold a variable to its choices, and to its value if it is a parameter.
func (s *splitter) given(name string, among choices) []logic.Atom {
	v := logic.Var(name)
	atoms := withParameters([]logic.Atom{{Args: []logic.Term{v}}}, s.parameters)[1:]
	if among[name] == nil {
		return atoms
	}
	listed := s.restricting(s.fresh("listed", v))
	for _, iri := range among[name] {
		s.derive(atom(listed.Predicate, iri))
	}
	return append(atoms, listed)
}

// bestSeed returns the last of the seeds that restrict the most of some variables, and a selective one if it can.
// It passes over those that say nothing of a variable whose value is not given anyway.
func bestSeed(seeds []seed, names set, isGiven func(string) bool) (best seed, ok bool) {
	for _, s := range seedsWithin(seeds, names) {
		isNews := slices.ContainsFunc(s.variables.sorted(), func(name string) bool { return !isGiven(name) })
		isBetter := s.selective && !best.selective || s.selective == best.selective && len(s.variables) >= len(best.variables)
		if isNews && isBetter {
			best, ok = s, true
		}
	}
	return best, ok
}

// parts returns the atoms, in as many lists as only paths connect.
func (b *basic) parts() (parts [][]logic.Atom) {
	if b.paths == nil {
		return [][]logic.Atom{b.atoms}
	}
	for _, a := range b.atoms {
		part, own := []logic.Atom{a}, setOf(variablesIn(a))
		parts = slices.DeleteFunc(parts, func(other []logic.Atom) bool {
			isJoined := len(own.within(setOf(variablesIn(other...)))) > 0
			if isJoined {
				part = slices.Concat(other, part)
			}
			return isJoined
		})
		parts = append(parts, part)
	}
	return parts
}
