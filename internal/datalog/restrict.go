package datalog

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// magicSets pushes a question's constants down to the tables. It is the magic-sets transformation, with
// a copy of a relation for each place that asks something of it, so that it adds no recursion to a
// program that had none.
//
// Invariant: a copy is a subset of its relation, and has every row that its asker can use.
func magicSets(p *Program) *Program {
	f := &focusing{definitions: p.ByHead(), strata: stratumOf(p.Strata()), copies: map[demand]*Relation{}}
	isOutput := p.isOutput()
	for _, r := range p.Rules {
		if isOutput[r.Head.Relation] || r.Head.Relation.Restricted {
			r = r.With(r.Head, f.body(r.Body, nil)...)
		}
		f.rules = append(f.rules, r)
	}
	return inferTypes(Prune(p.WithRules(f.rules)))
}

// maxCopies bounds the copies, whose number can grow with the paths through a program.
const maxCopies = 300

type focusing struct {
	definitions map[*Relation][]*Rule
	strata      map[*Relation]*Stratum
	copies      map[demand]*Relation
	rules       []*Rule
}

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

// binds reports whether the ith argument says anything about values, as a tag does not.
func binds(a Atom, i int) bool {
	return a.Args[i] != Any() && (a.Relation.Types == nil || a.Relation.Types[i].Kind != value.Tag)
}

// shared counts the arguments of a that the seed gives values to; with no seed, its constants.
func shared(a Atom, s *seed) int {
	n := 0
	for i, t := range a.Args {
		if binds(a, i) && (s == nil && !t.IsVar() || s != nil && t.IsVar() && s.atom.Has(t)) {
			n++
		}
	}
	return n
}

// body returns the atoms with copies in place of derived relations, spreading out from the seed
// and the constants. The seed itself is added where a table needs it.
func (f *focusing) body(atoms []Atom, given *seed) []Atom {
	var seeds []*seed
	var done []Atom
	if given != nil {
		seeds = append(seeds, given)
	}
	rest := slices.DeleteFunc(slices.Clone(atoms), func(a Atom) bool {
		if a.Relation.Restricted && !a.Not {
			seeds, done = append(seeds, &seed{atom: a}), append(done, a)
		}
		return a.Relation.Restricted && !a.Not
	})
	for {
		i, from := nextAtom(rest, seeds)
		if i < 0 {
			return append(done, rest...)
		}
		a := rest[i]
		rest = slices.Delete(rest, i, i+1)
		if a.Relation.IsDerived() {
			a = a.On(f.copyFor(a, from))
		}
		if !a.Relation.Restricted && from != nil && from == given && !slices.ContainsFunc(done, given.atom.Equal) {
			done = append(done, given.atom)
		}
		seeds, done = append(seeds, &seed{atom: a, pending: !a.Relation.Restricted, from: from}), append(done, a)
	}
}

// nextAtom picks an atom with constants, else one that the earliest seed restricts, and its seed.
func nextAtom(atoms []Atom, seeds []*seed) (int, *seed) {
	best, bestSeed, bestScore := -1, (*seed)(nil), 0
	for i, a := range atoms {
		var from *seed
		bound := 0
		for _, s := range seeds {
			if n := shared(a, s); n > bound {
				from, bound = s, n
			}
		}
		constants := shared(a, nil)
		score := 1000*min(constants, 1) + 100*(bound+constants)/max(len(a.Args), 1)
		if !a.Not && bound+constants > 0 && (best < 0 || score > bestScore) {
			best, bestSeed, bestScore = i, from, score
		}
	}
	return best, bestSeed
}

// small returns an atom of a small relation with the seed's variables.
func (f *focusing) small(s *seed) Atom {
	if s.pending {
		body := []Atom{s.atom}
		if s.from != nil {
			body = []Atom{f.small(s.from), s.atom}
		}
		vars := Variables(s.atom)
		asked := &Relation{Name: s.atom.Relation.Name + "_asked", Arity: len(vars), Restricted: true, level: s.atom.Relation.level}
		s.atom, s.pending = Atom{Relation: asked, Args: vars}, false
		f.rules = append(f.rules, &Rule{Head: s.atom, Body: body})
	}
	return s.atom
}

// copyFor returns a copy of a's relation for the rows that agree with a's constants and the seed.
func (f *focusing) copyFor(a Atom, from *seed) *Relation {
	if len(f.copies) >= maxCopies {
		return a.Relation
	}
	// The pattern has the constants, the seed's columns as variables, and Any elsewhere.
	var restriction Atom
	if from != nil {
		restriction = f.small(from)
	}
	columns := Numbered(len(restriction.Args))
	pattern := slices.Clone(a.Args)
	for i, t := range a.Args {
		if column := slices.Index(restriction.Args, t); t.IsVar() && binds(a, i) && column >= 0 {
			pattern[i] = columns[column]
		} else if t.IsVar() || !binds(a, i) {
			pattern[i] = Any()
		}
	}
	key := demand{a.Relation, restriction.Relation, fmt.Sprintf("%q", pattern)}
	if f.copies[key] == nil {
		if f.strata[a.Relation].IsRecursive() {
			f.copies[key] = f.recursiveCopy(a.Relation, pattern, restriction.Relation)
		} else {
			f.copies[key] = f.plainCopy(a.Relation, pattern, restriction.Relation)
		}
	}
	return f.copies[key]
}

func smallLike(r *Relation) *Relation {
	small := r.Like(r.Name)
	small.Restricted = true
	return small
}

func (f *focusing) plainCopy(r *Relation, pattern []logic.Term, seeds *Relation) *Relation {
	restricted := smallLike(r)
	for _, definition := range f.definitions[r] {
		s := substitution{}
		constants := mapped(Atom{Args: pattern}, func(t logic.Term) logic.Term {
			if t.IsVar() {
				return Any()
			}
			return t
		})
		if !s.unify(constants.Args, definition.Head.Args) {
			continue
		}
		head, body := s.atom(definition.Head), s.atoms(definition.Body)
		var given *seed
		if seeds != nil {
			given = &seed{atom: Atom{Relation: seeds, Args: slices.Repeat([]logic.Term{Any()}, seeds.Arity)}}
			for column, v := range Numbered(seeds.Arity) {
				if i := slices.Index(pattern, v); i >= 0 && head.Args[i].IsVar() {
					given.atom.Args[column] = head.Args[i]
				}
			}
		}
		body = f.body(body, given)
		f.rules = append(f.rules, definition.With(head.On(restricted), body...))
	}
	return restricted
}
