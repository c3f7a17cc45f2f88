package columns

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/logic"
)

// arranged returns a rule whose atoms have their layouts. In a body a column that is not named is _, and in a
// head it is existential.
func (r *Resolution) arranged(rule *logic.Rule) ([]*logic.Rule, error) {
	atoms := slices.Concat(slices.Concat(rule.Head...), rule.Body)
	if !slices.ContainsFunc(atoms, func(a logic.Atom) bool { return r.layoutOf(a) != nil }) {
		return []*logic.Rule{rule}, nil
	}
	if rule.Aggregates != nil && r.layoutOf(atoms[0]) != nil && len(atoms[0].Args) < r.layoutOf(atoms[0]).predicate.Arity {
		return r.arrangedApart(rule)
	}
	own, unused := *rule, unusedIn(atoms)
	for i, a := range atoms {
		l := r.layoutOf(a)
		if l == nil {
			continue
		}
		arranged, moved, err := l.arrange(a, unused)
		if err != nil {
			return nil, err
		}
		atoms[i] = arranged
		if i == 0 && rule.Aggregates != nil {
			own.Aggregates = slices.Clone(rule.Aggregates)
			for k, aggregate := range rule.Aggregates {
				own.Aggregates[k].Argument = moved[aggregate.Argument]
			}
			slices.SortFunc(own.Aggregates, func(a, b logic.Aggregate) int { return a.Argument - b.Argument })
		}
	}
	own.Head = nil
	for _, alternative := range rule.Head {
		own.Head = append(own.Head, atoms[:len(alternative):len(alternative)])
		atoms = atoms[len(alternative):]
	}
	own.Body, own.Anonymous = atoms, slices.Concat(rule.Anonymous, unused.given)
	return []*logic.Rule{&own}, nil
}

// arrangedApart is arranged for a head that both aggregates and invents. Each gets a rule, since an
// aggregate's other arguments are its group.
func (r *Resolution) arrangedApart(rule *logic.Rule) ([]*logic.Rule, error) {
	head := rule.Head[0][0]
	helper := atoms.Helper(head.Predicate.LocalName(), len(head.Args), rule.Append(nil))
	aggregating, inventing := *rule, *rule
	aggregating.Head = [][]logic.Atom{{{Predicate: helper, Args: head.Args}}}

	head = distinctAtom(head.Predicate)
	inventing.Head, inventing.Body = [][]logic.Atom{{head}}, []logic.Atom{{Predicate: helper, Args: head.Args}}
	inventing.Aggregates, inventing.Anonymous = nil, head.Args
	first, err := r.arranged(&aggregating)
	if err != nil {
		return nil, err
	}
	second, err := r.arranged(&inventing)
	return append(first, second...), err
}

// arrange returns an atom with the layout's predicate, and a new variable for each column that it does not name.
// It also returns the argument that each of the atom's own has become.
func (l *layout) arrange(a logic.Atom, unused *variables) (_ logic.Atom, moved []int, err error) {
	args := make([]logic.Term, l.predicate.Arity)
	names := a.Predicate.Columns()
	for i, t := range a.Args {
		argument := i
		if names != nil {
			if argument, _, err = l.find(names[i]); err != nil {
				return a, nil, err
			}
		}
		if earlier := slices.Index(moved, argument); earlier >= 0 {
			return a, nil, fmt.Errorf("%s and %s are the same column of %s", Quoted(names[earlier]), Quoted(names[i]), l.predicate)
		}
		args[argument], moved = t, append(moved, argument)
	}
	for i := range args {
		if !slices.Contains(moved, i) {
			args[i] = unused.next()
		}
	}
	a.Predicate, a.Args = l.predicate, args
	return a, moved, nil
}

// variables gives out those that some atoms do not have.
type variables struct {
	taken map[logic.Term]bool
	given []logic.Term
	tried int
}

func unusedIn(atoms []logic.Atom) *variables {
	v := &variables{taken: map[logic.Term]bool{}}
	for _, a := range atoms {
		for _, t := range a.Args {
			v.taken[t] = true
		}
	}
	return v
}

func (v *variables) next() logic.Term {
	for {
		v.tried++
		if t := logic.Var("Any" + strconv.Itoa(v.tried)); !v.taken[t] {
			v.given = append(v.given, t)
			return t
		}
	}
}

// distinctAtom returns an atom with a variable of its own for each argument.
func distinctAtom(p logic.Predicate) logic.Atom {
	a := logic.Atom{Predicate: p}
	for i := range p.Arity {
		a.Args = append(a.Args, logic.Var(fmt.Sprint("X", i+1)))
	}
	return a
}
