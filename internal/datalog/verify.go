package datalog

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Verifying makes each pass panic unless it keeps to its row of the table. Tests set it as they start.
var Verifying bool

// property is a set of facts about a program.
type property uint8

const (
	typed property = 1 << iota
	horn
	pruned
	packed
	shortJoins

	// lasting properties are kept by every pass that finds them.
	lasting = typed | horn | packed
)

var properties = []struct {
	property
	meaning string
	holds   func(*Program) bool
}{
	{typed, "every column has a type", isTyped},
	{horn, "no head has alternatives", func(p *Program) bool { return !p.IsDisjunctive() }},
	{pruned, "the outputs need every rule", func(p *Program) bool { return len(withoutUnneeded(p).Rules) == len(p.Rules) }},
	{packed, "every derived output is packed", isAllPacked},
	{shortJoins, "no join is long", func(p *Program) bool { return !slices.ContainsFunc(p.Rules, isLongJoin) }},
}

func isTyped(p *Program) bool {
	return !slices.ContainsFunc(p.Relations(), func(r *Relation) bool { return r.Types == nil })
}

func isAllPacked(p *Program) bool {
	return !slices.ContainsFunc(p.Outputs, func(o Output) bool { return o.Relation.IsDerived() && !o.IsPacked() })
}

// verified runs the pass on p, and checks both programs. The passes before it have given some properties.
func (s pass) verified(p *Program, given property) (*Program, error) {
	if err := verify(p, s.needs); err != nil {
		return nil, fmt.Errorf("before %s: %w, in\n%s", s.name, err, p)
	}
	before := snapshotOf(p)
	result := s.run(p)
	if !reflect.DeepEqual(before, snapshotOf(p)) {
		return nil, fmt.Errorf("%s changed the program that it was given", s.name)
	}
	if err := verify(result, s.gives|given&lasting); err != nil {
		return nil, fmt.Errorf("after %s: %w, in\n%s", s.name, err, result)
	}
	return result, nil
}

// verify returns an error unless the program is well formed, and has the properties.
func verify(p *Program, wanted property) error {
	for _, r := range p.Relations() {
		if err := verifyRelation(r); err != nil {
			return fmt.Errorf("%s %w", r.Name, err)
		}
	}
	strata := stratumOf(p.Strata())
	for _, r := range p.Rules {
		if err := verifyRule(r, strata[r.Head.Relation]); err != nil {
			return fmt.Errorf("%s %w", r, err)
		}
	}
	for _, o := range p.Outputs {
		if err := verifyOutput(o); err != nil {
			return fmt.Errorf("%s %w", o.role(), err)
		}
	}
	for _, known := range properties {
		if wanted&known.property != 0 && !known.holds(p) {
			return fmt.Errorf("it is untrue that %s", known.meaning)
		}
	}
	return nil
}

func verifyRelation(r *Relation) error {
	switch {
	case r.Table != nil && (r.Rows != nil || len(r.Values) != r.Arity):
		return errors.New("does not read each argument from its table")
	case slices.ContainsFunc(r.Rows, func(row []logic.Term) bool { return len(row) != r.Arity }):
		return errors.New("has a row of another arity")
	case r.IsAggregate() && !r.IsDerived():
		return errors.New("is an aggregate, but is not derived")
	case r.Condition != nil && (r.Table != nil || r.Rows != nil):
		return errors.New("is a condition, and has rows")
	case r.Types != nil && len(r.Types) != r.Arity:
		return errors.New("has types of another arity")
	case slices.ContainsFunc(r.Types, func(t value.Type) bool { return t != t.Settled() }):
		return errors.New("has a type that is still open")
	}
	return nil
}

func verifyRule(r *Rule, s *Stratum) error {
	isTag := map[logic.Term]bool{}
	for a := range r.atoms {
		if len(a.Args) != a.Relation.Arity {
			return fmt.Errorf("gives %s another arity", a.Relation.Name)
		}
		if a.Not && s.Has(a.Relation) {
			return fmt.Errorf("negates %s within its own recursion", a.Relation.Name)
		}
		if err := verifyAggregated(r, a, s); err != nil {
			return err
		}
		if a.IsCondition() && (a.Not || slices.Contains(a.Inputs(), Any())) {
			return errors.New("has a condition that cannot be evaluated")
		}
		for i, t := range a.Args {
			if was, isKnown := isTag[t]; isKnown && IsVariable(t) && was != a.Relation.holdsTags(i) {
				return fmt.Errorf("takes %s as both a tag and a value", t.Text)
			}
			isTag[t] = a.Relation.holdsTags(i)
		}
	}
	for _, head := range r.heads() {
		if head.Not || head.Has(Any()) || !head.Relation.IsDerived() {
			return errors.New("has a head that cannot be derived")
		}
	}
	if !r.isSafe() {
		return errors.New("has a variable that no positive atom binds")
	}
	return nil
}

// verifyAggregated checks an atom of a rule, if that is an aggregate's.
func verifyAggregated(r *Rule, a Atom, s *Stratum) error {
	switch {
	case r.aggregates() && (r.isDisjunctive() || s.IsRecursive()):
		return errors.New("aggregates within a disjunction or a recursion")
	case r.countsMatches() && !a.Not && a.Relation.Table == nil && a.Has(Any()):
		return fmt.Errorf("counts its matches, but not those of %s", a.Relation.Name)
	}
	return nil
}

func verifyOutput(o Output) error {
	columns := o.FirstColumn()
	for _, shape := range o.Shapes {
		columns += shape.Keys()
	}
	switch {
	case o.IsPacked() != o.Relation.holdsTags(0):
		return errors.New("and its relation disagree about a tag")
	case o.Shapes != nil && columns != o.Relation.Arity:
		return errors.New("has shapes of another arity")
	}
	return nil
}

// snapshot is a copy of all that a pass could change in a program.
type snapshot struct {
	rules     []Rule
	relations []Relation
	outputs   []Output
	atoms     []Atom
	terms     []logic.Term
}

func snapshotOf(p *Program) snapshot {
	s := snapshot{outputs: slices.Clone(p.Outputs)}
	for _, r := range p.Rules {
		s.rules = append(s.rules, *r)
		for a := range r.atoms {
			s.atoms = append(s.atoms, a)
			s.terms = append(s.terms, a.Args...)
		}
	}
	for _, r := range p.Relations() {
		own := *r
		own.Types, own.Values, own.Aggregates = slices.Clone(r.Types), slices.Clone(r.Values), slices.Clone(r.Aggregates)
		s.relations = append(s.relations, own)
		s.terms = append(s.terms, slices.Concat(r.Rows...)...)
	}
	return s
}
