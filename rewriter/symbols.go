package rewriter

import (
	"strconv"

	"github.com/rewritesql/rewrite-sql/logic"
)

// symbols numbers predicates, their argument positions, and constants.
type symbols struct {
	predicates []logic.Predicate
	ids        map[logic.Predicate]predicate
	// firstPosition[p] is the number of p's first argument position.
	firstPosition []position
	positions     int
	// own marks the helpers that this package made.
	own     []bool
	helpers int
	// helperNames has the names of the input's helpers.
	helperNames map[string]bool

	// negated has the predicate that each helper for a negated atom negates, and warnings the constraint
	// that each helper for a warning stands for.
	negated  map[logic.Predicate]logic.Predicate
	warnings map[logic.Predicate]*logic.Rule

	// needsInvented marks the helpers that inventedMatches made.
	needsInvented map[predicate]bool

	// hints is set once an at-most-one restriction has transfers.
	hints *mergeHints

	// trace is nil unless the saturation is traced.
	trace *tracer

	// store holds the rules and clauses that are made of them.
	store store
	// universal and invented name the variables of the rule that is being read.
	universal, invented []string

	constants   []logic.Term
	constantIDs map[logic.Term]term
}

// position is an argument position of a predicate.
type position int32

// newSymbols has room for about as many predicates as so many rules tend to have.
func newSymbols(rules int) *symbols {
	return &symbols{
		predicates: make([]logic.Predicate, 0, rules*2/3),
		ids:        make(map[logic.Predicate]predicate, rules/3), helperNames: map[string]bool{}, constantIDs: map[logic.Term]term{},
		negated: map[logic.Predicate]logic.Predicate{}, warnings: map[logic.Predicate]*logic.Rule{}, needsInvented: map[predicate]bool{},
	}
}

func (s *symbols) predicate(p logic.Predicate) predicate {
	id, ok := s.ids[p]
	if !ok {
		id = s.number(p)
		s.ids[p] = id
		if p.Helper {
			s.helperNames[p.Name] = true
		}
	}
	return id
}

func (s *symbols) numbers(names []logic.Predicate) []predicate {
	ids := make([]predicate, len(names))
	for i, name := range names {
		ids[i] = s.predicate(name)
	}
	return ids
}

// number gives p a new number, whether or not it has one.
func (s *symbols) number(p logic.Predicate) predicate {
	s.predicates, s.own = append(s.predicates, p), append(s.own, false)
	s.firstPosition = append(s.firstPosition, position(s.positions))
	s.positions += p.Arity
	return predicate(len(s.predicates) - 1)
}

func (s *symbols) position(a atom, i int) position { return s.firstPosition[a.pred] + position(i) }

// positionsOf appends the positions at which t occurs in the atoms.
func (s *symbols) positionsOf(found []position, t term, atoms ...atom) []position {
	for _, a := range atoms {
		for i, arg := range a.args {
			if arg == t {
				found = append(found, s.position(a, i))
			}
		}
	}
	return found
}

// helper returns an atom of a new predicate, named unlike any helper of the input.
func (s *symbols) helper(stem string, args []term) atom {
	for {
		s.helpers++
		p := logic.Predicate{Name: stem + "-" + strconv.Itoa(s.helpers), Arity: len(args), Helper: true}
		if !s.helperNames[p.Name] {
			id := s.number(p)
			s.own[id] = true
			return atom{id, args}
		}
	}
}

func (s *symbols) isOwn(a atom) bool { return s.own[a.pred] }

func (s *symbols) constant(t logic.Term) term {
	id, ok := s.constantIDs[t]
	if !ok {
		s.constants = append(s.constants, t)
		id = term(-len(s.constants))
		s.constantIDs[t] = id
	}
	return id
}
