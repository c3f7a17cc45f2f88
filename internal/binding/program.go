package binding

import (
	"slices"
	"strconv"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/equality"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Program is saturated rules joined with the feeds of their predicates. Its outputs are the goals
// and, for each rule that stems from a constraint, the values that violate it.
type Program struct {
	*datalog.Program
	binding   *Binding
	tables    Tables
	saturated []*logic.Rule
	relations map[logic.Predicate]*datalog.Relation
	// facts has the listed rows of a relation.
	facts     map[*datalog.Relation]*datalog.Relation
	canonical *canonicalIRIs
}

// Tables says which feeds a program reads.
type Tables uint8

const (
	// KnownTables leaves out the feeds that are guessed.
	KnownTables Tables = iota
	// PossibleTables has those too, for SQL that looks for its tables when it runs.
	PossibleTables
)

func (t Tables) leavesOut(f Feed) bool { return f.Guessed && t == KnownTables }

// Program returns the program for Datalog rules.
func (b *Binding) Program(rules []*logic.Rule, goals []logic.Predicate, tables Tables) *Program {
	p := &Program{
		Program: &datalog.Program{}, binding: b, tables: tables, saturated: rules,
		relations: map[logic.Predicate]*datalog.Relation{}, facts: map[*datalog.Relation]*datalog.Relation{},
	}
	p.addCanonicalIRIs()
	for _, goal := range goals {
		p.Outputs = append(p.Outputs, datalog.Output{Predicate: goal, Relation: p.Relation(goal)})
	}
	isDerived := headsOf(rules)
	for _, r := range rules {
		switch {
		case r.Aggregates != nil:
			p.addAggregate(r, isDerived)
		case !b.isRedundant(r, isDerived):
			p.add(r)
		}
	}
	for _, listed := range p.facts {
		listed.Rows = datalog.Distinct(listed.Rows)
	}
	return p
}

// headsOf returns the test for the predicates that rules or facts derive.
func headsOf(rules []*logic.Rule) func(logic.Predicate) bool {
	heads := sync.OnceValue(func() map[logic.Predicate]bool {
		heads := map[logic.Predicate]bool{}
		for _, r := range rules {
			for _, alternative := range r.Head {
				heads[alternative[0].Predicate] = true
			}
		}
		return heads
	})
	return func(p logic.Predicate) bool { return heads()[p] }
}

// Asking returns the program with more rules, whose heads are its only outputs.
func (p *Program) Asking(questions []*logic.Rule) *Program {
	var goals []logic.Predicate
	for _, q := range questions {
		goals = append(goals, q.Head[0][0].Predicate)
	}
	rules := slices.DeleteFunc(slices.Clone(p.saturated), func(r *logic.Rule) bool { return len(r.Head) == 0 })
	return p.binding.Program(append(rules, questions...), goals, p.tables)
}

// Atom returns an atom of the program's relation for a predicate.
func (p *Program) Atom(a logic.Atom) datalog.Atom {
	args := a.Args
	if slices.Contains(args, datalog.Any()) { // the user's own variable of that name
		args = slices.Clone(args)
		for i, t := range args {
			if t == datalog.Any() {
				args[i] = logic.Var("_ ")
			}
		}
	}
	return datalog.Atom{Relation: p.Relation(a.Predicate), Args: args, Not: a.Not}
}

// Relation returns that of a predicate.
func (p *Program) Relation(predicate logic.Predicate) *datalog.Relation {
	if name, ok := parameter.NameOf(predicate); ok {
		return datalog.Parameter(name)
	}
	if known := p.relations[predicate]; known != nil {
		return known
	}
	r := &datalog.Relation{Name: predicate.LocalName(), Arity: predicate.Arity, Links: predicate == equality.Link()}
	if part, ok := p.binding.projection(predicate); ok {
		r.Name = part.of.LocalName()
	}
	p.relations[predicate] = r
	for _, feed := range p.binding.Feeds(predicate) {
		if p.tables.leavesOut(feed) {
			continue
		}
		row := p.binding.row(predicate, feed)
		for _, feed := range p.canonicalFeeds(feed) {
			p.Rules = append(p.Rules, &datalog.Rule{Head: datalog.Atom{Relation: r, Args: feed.Args}, Body: feed.Body, Row: row})
		}
	}
	return r
}

func (b *Binding) row(predicate logic.Predicate, feed Feed) *datalog.Row {
	if part, ok := b.projection(predicate); ok {
		return &datalog.Row{Predicate: part.of, Kept: part.kept, Shown: part.shown, Source: feed.Source}
	}
	row := datalog.RowOf(predicate)
	row.Source = feed.Source
	return row
}

func (p *Program) add(r *logic.Rule) {
	rule := &datalog.Rule{Origins: []*logic.Rule{r}}
	for _, a := range r.Body {
		if a.Predicate.Condition == nil {
			rule.Body = append(rule.Body, p.Atom(a))
		}
	}
	rule.Body = datalog.WithConditions(rule.Body, r)
	switch {
	case len(r.Head) == 0:
		isWitness := p.binding.isWitness(r)
		witness := slices.DeleteFunc(datalog.Variables(rule.Body...), func(t logic.Term) bool { return !isWitness(t) })
		predicate := logic.Predicate{Name: "violation-" + strconv.Itoa(len(p.Outputs)), Arity: len(witness), Helper: true}
		rule.Head = datalog.Atom{Relation: p.Relation(predicate), Args: witness}
		p.Outputs = append(p.Outputs, datalog.Output{Predicate: predicate, Relation: rule.Head.Relation, Violation: constraintOf(r)})
	case len(r.Body) == 0 && len(r.Head) == 1:
		p.addFact(p.Atom(r.Head[0][0]))
		return
	default:
		rule.Head = p.Atom(r.Head[0][0])
		for _, alternative := range r.Head[1:] {
			rule.Or = append(rule.Or, p.Atom(alternative[0]))
		}
	}
	p.Rules = append(p.Rules, rule)
}

// constraintOf returns the written constraint or key that a saturated constraint stands for. Under
// disjunction a warning may rest on others.
func constraintOf(r *logic.Rule) *logic.Rule {
	origins := r.Origins()
	isConstraint := func(origin *logic.Rule) bool { return len(origin.Head) == 0 }
	for _, test := range []func(*logic.Rule) bool{(*logic.Rule).Warns, isConstraint, equality.IsStatedBy} {
		if i := slices.IndexFunc(origins, test); i >= 0 {
			return origins[i]
		}
	}
	return origins[0]
}

func (p *Program) addFact(a datalog.Atom) {
	listed := p.facts[a.Relation]
	if listed == nil {
		listed = &datalog.Relation{Name: a.Relation.Name + "_facts", Arity: len(a.Args)}
		p.facts[a.Relation] = listed
		var args []logic.Term
		for i := range a.Args {
			args = append(args, variable(i))
		}
		p.Rules = append(p.Rules, &datalog.Rule{Head: datalog.Atom{Relation: a.Relation, Args: args}, Body: []datalog.Atom{{Relation: listed, Args: args}}})
	}
	listed.Rows = append(listed.Rows, a.Args)
}
