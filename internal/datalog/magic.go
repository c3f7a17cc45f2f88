package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// magicSets pushes a question's constants down to the tables. It makes a restricted copy of a relation
// for each place that asks something of it, so that it adds no recursion to a program that had none.
//
// Invariant: a copy is a subset of its relation, and has every row that its asker can use.
//
// So a copy can be negated too, by a body that asks it about each of its matches. But what a recursion
// asks may then depend on that negation. The copies have no strata if so, and are made again, with none
// of what is negated or aggregated.
func magicSets(p *Program) *Program {
	whole := p.unrestricted()
	first := &restricting{}
	restricted := first.program(p, whole)
	if costly := first.costly(p); costly != nil {
		whole = append(whole, costly...)
		restricted = (&restricting{}).program(p, whole)
	}
	if restricted.Unstratified() != nil {
		restricted = (&restricting{keepsWhole: true}).program(p, whole)
	}
	return inferTypes(restricted)
}

func (p *Program) unrestricted() []*Relation {
	return lists.Filter(p.Relations(), func(r *Relation) bool { return r.Unrestricted })
}

// costly returns the relations of each recursion that is asked about in so many places that its copies
// would take longer than the whole, as happens in a search for a proof.
func (f *restricting) costly(p *Program) []*Relation {
	const manyCopies, manyRules = 8, 200
	if p.isPacked() { // its one recursion is everything
		return nil
	}
	return lists.Filter(p.Relations(), func(r *Relation) bool {
		spent := f.spent[f.strata[r]]
		return spent.copies >= manyCopies && spent.rules >= manyRules
	})
}

// program restricts all but some relations, and those that they depend on.
func (f *restricting) program(p *Program, whole []*Relation) *Program {
	f.definitions, f.strata, f.copies = p.ByHead(), stratumOf(p.Strata()), map[demand]*Relation{}
	f.isWhole, f.spent = p.below(whole...), map[*Stratum]spending{}
	isOutput := p.outputRelations()
	for _, r := range p.Rules {
		if isOutput[r.Head.Relation] || r.Head.Relation.Restricted || r.aggregates() {
			r = r.With(r.Head, f.body(r.Body, nil)...)
		}
		f.rules = append(f.rules, r)
	}
	return Prune(p.WithRules(f.rules))
}

// maxCopies bounds the copies, whose number can grow with the paths through a program.
const maxCopies = 300

type restricting struct {
	definitions map[*Relation][]*Rule
	strata      map[*Relation]*Stratum
	copies      map[demand]*Relation
	rules       []*Rule
	// isWhole marks the relations that are computed in full anyway.
	isWhole map[*Relation]bool
	spent   map[*Stratum]spending
	// keepsWhole leaves what is negated or aggregated as it is.
	keepsWhole bool
}

// spending counts the copies of a recursion, and their rules.
type spending struct{ copies, rules int }

// demand identifies a copy: of what, restricted by which constants and which columns of a seed.
type demand struct {
	relation, seed *Relation
	pattern        string
}

// seed is an atom with few rows, which restricts the atoms that share its variables.
type seed struct {
	atom Atom
	// A table's atom has few rows only together with its own seed, or its constants. It gets a
	// relation to say so when something first needs one.
	pending bool
	from    *seed
}

// binds reports whether the ith argument says anything about values, as a tag does not. Of an aggregate,
// only whole groups can be asked for.
func binds(a Atom, i int) bool {
	if r := a.Relation; r.AggregateAt(i) != nil || r.IsAggregate() && value.HasOwnEquality(r.Types[i]) {
		return false
	}
	return a.Args[i] != Any() && !a.Relation.holdsTags(i)
}

// boundBy returns the arguments of a whose terms are known.
func boundBy(a Atom, isKnown func(logic.Term) bool) []int {
	var bound []int
	for i, t := range a.Args {
		if binds(a, i) && isKnown(t) {
			bound = append(bound, i)
		}
	}
	return bound
}

func (s *seed) hasVariable(t logic.Term) bool { return t.IsVar() && s.atom.Has(t) }

// body returns the atoms with copies in place of derived relations, spreading out from the seed
// and the constants. The seed itself is added where a table needs it.
func (f *restricting) body(atoms []Atom, given *seed) []Atom {
	var seeds []*seed
	if given != nil {
		seeds = append(seeds, given)
	}
	var done, rest []Atom
	for _, a := range atoms {
		if isRestricted(a) && !a.Not {
			seeds = append(seeds, &seed{atom: a})
			done = append(done, a)
		} else {
			rest = append(rest, a)
		}
	}
	for {
		i, from := nextAtom(rest, seeds, Atom.IsPositive)
		if i < 0 {
			i, from = nextAtom(rest, seeds, f.restrictsNegated)
		}
		if i < 0 {
			return append(done, rest...)
		}
		a := rest[i]
		rest = lists.WithoutAt(rest, i)
		if a.Relation.IsDerived() && (!f.keepsWhole || !a.NeedsWhole()) {
			a = a.On(f.copyFor(a, from))
		}
		needsGiven := given != nil && from == given && (a.Not || !isRestricted(a))
		if needsGiven && !slices.ContainsFunc(done, given.atom.Equal) {
			done = append(done, given.atom)
		}
		if !a.Not {
			seeds = append(seeds, &seed{atom: a, pending: !isRestricted(a), from: from})
		}
		done = append(done, a)
	}
}

func (f *restricting) restrictsNegated(a Atom) bool {
	return a.Not && a.Relation.IsDerived() && !isRestricted(a) && !f.keepsWhole
}

// nextAtom picks a candidate with constants, else one that the earliest seed restricts, and its seed.
func nextAtom(atoms []Atom, seeds []*seed, isCandidate func(Atom) bool) (int, *seed) {
	best, bestSeed, bestScore := -1, (*seed)(nil), -1
	for i, a := range atoms {
		var from *seed
		bound := 0
		for _, s := range seeds {
			if n := len(boundBy(a, s.hasVariable)); n > bound {
				from, bound = s, n
			}
		}
		constants := len(boundBy(a, IsConstant))
		if !isCandidate(a) || bound+constants == 0 {
			continue
		}
		percentBound := 100 * (bound + constants) / len(a.Args)
		score := 1000*min(constants, 1) + percentBound
		if score > bestScore {
			best, bestSeed, bestScore = i, from, score
		}
	}
	return best, bestSeed
}

// seedAtom returns an atom of a restricted relation with the seed's variables.
func (f *restricting) seedAtom(s *seed) Atom {
	if s.pending {
		body := []Atom{s.atom}
		if s.from != nil {
			body = []Atom{f.seedAtom(s.from), s.atom}
		}
		vars := Variables(s.atom)
		asked := &Relation{Name: s.atom.Relation.Name + "_asked", Arity: len(vars), Restricted: true}
		s.atom = atomOf(asked, vars...)
		s.pending = false
		f.rules = append(f.rules, newRule(s.atom, body...))
	}
	return s.atom
}

// copyFor returns a copy of a's relation for the rows that agree with a's constants and the seed.
func (f *restricting) copyFor(a Atom, from *seed) *Relation {
	if len(f.copies) >= maxCopies || f.isWhole[a.Relation] {
		return a.Relation
	}
	// The pattern has the constants, the seed's columns as variables, and Any elsewhere.
	var restriction Atom
	if from != nil {
		restriction = f.seedAtom(from)
	}
	columns := Numbered(len(restriction.Args))
	pattern := slices.Clone(a.Args)
	for i, t := range a.Args {
		column := slices.Index(restriction.Args, t)
		switch {
		case !binds(a, i), t.IsVar() && column < 0:
			pattern[i] = Any()
		case t.IsVar():
			pattern[i] = columns[column]
		}
	}
	key := demand{a.Relation, restriction.Relation, fmt.Sprintf("%q", pattern)}
	if f.copies[key] == nil {
		if s, before := f.strata[a.Relation], len(f.rules); s.IsRecursive() {
			f.copies[key] = f.recursiveCopy(a.Relation, pattern, restriction.Relation)
			f.spent[s] = spending{f.spent[s].copies + 1, f.spent[s].rules + len(f.rules) - before}
		} else {
			f.copies[key] = f.plainCopy(a.Relation, pattern, restriction.Relation)
		}
	}
	return f.copies[key]
}

func restrictedLike(r *Relation) *Relation {
	return &Relation{Name: r.Name, Arity: r.Arity, Types: r.Types, Aggregates: r.Aggregates, Restricted: true}
}

// plainCopy restricts a relation that does not recurse.
func (f *restricting) plainCopy(r *Relation, pattern []logic.Term, seeds *Relation) *Relation {
	restricted := restrictedLike(r)
	constants := slices.Clone(pattern)
	for i, t := range pattern {
		if t.IsVar() {
			constants[i] = Any()
		}
	}
	restrict := func(head Atom, body []Atom) []Atom { return f.body(body, seedOf(head, pattern, seeds)) }
	if r.IsAggregate() && seeds != nil {
		restrict = f.toGroups(r, pattern, seeds)
	}
	for _, definition := range f.definitions[r] {
		s := substitution{}
		if !s.unify(constants, definition.Head.Args) {
			continue
		}
		head := s.atom(definition.Head)
		body := restrict(head, s.atoms(definition.Body))
		f.rules = append(f.rules, definition.With(head.On(restricted), body...))
	}
	return restricted
}

// toGroups returns what restricts a body of an aggregate to the groups that are asked for. Each match
// meets just one row of those. The body always tests that, since of other groups it may have only a part.
func (f *restricting) toGroups(r *Relation, pattern []logic.Term, seeds *Relation) func(Atom, []Atom) []Atom {
	bound := lists.Filter(r.GroupColumns(), func(i int) bool { return IsVariable(pattern[i]) })
	groups := &Relation{Name: r.Name + "_asked", Arity: len(bound), Restricted: true}
	f.rules = append(f.rules, newRule(atomOf(groups, lists.Pick(pattern, bound)...), atomOf(seeds, Numbered(seeds.Arity)...)))
	return func(head Atom, body []Atom) []Atom {
		return f.body(append([]Atom{atomOf(groups, lists.Pick(head.Args, bound)...)}, body...), nil)
	}
}

// seedOf returns the seed that restricts a head's variables as the pattern says, if there is one.
func seedOf(head Atom, pattern []logic.Term, seeds *Relation) *seed {
	if seeds == nil {
		return nil
	}
	args := slices.Repeat([]logic.Term{Any()}, seeds.Arity)
	for column, v := range Numbered(seeds.Arity) {
		if i := slices.Index(pattern, v); i >= 0 && head.Args[i].IsVar() {
			args[column] = head.Args[i]
		}
	}
	return &seed{atom: atomOf(seeds, args...)}
}
