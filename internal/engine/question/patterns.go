package question

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/owl/owlchain"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/strata"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ask turns each pattern of a query into rules for a predicate of its own.
func (r *Reader) ask(ctx context.Context, query *input.Query) (*Question, error) {
	q := &Question{Query: query, Goals: query.Goals, Roles: query.Roles}
	for _, asked := range query.Patterns {
		for _, pattern := range asked.Cases {
			if err := r.define(ctx, q, asked.Head, pattern); err != nil {
				return nil, &Error{source.Errorf(pattern.Position, "%w", err)}
			}
		}
	}
	if err := r.withinGraphs(q); err != nil {
		return nil, &Error{err}
	}
	questions := len(q.Rules) // each step keeps them first, and adds its helpers' rules
	q.Rules = append(q.Rules, q.following...)
	defining := q.defining()
	if err := r.Binding.Extend(ctx, slices.Concat(q.Rules, q.Extra, defining)); err != nil {
		return nil, err
	}
	if r.RefusesUnknown {
		if err := r.Binding.CheckKnown(q.Rules[:questions]); err != nil {
			return nil, &Error{err}
		}
	}
	r.note(q, r.Binding.Empty(slices.Concat(q.Rules[:questions], defining), append(slices.Clip(r.Written), defining...), r.Written))
	unlike := r.Binding.Unlike(q.Rules[:questions], r.Written)
	r.Caution(unlike...)
	q.Notes = append(q.Notes, unlike...)
	q.Extra = append(q.Extra, r.reflection(slices.Concat(q.Rules, q.Extra))...)
	q.Constants = r.Constants.With(slices.Concat(q.Rules, q.Extra, query.Above, defining))
	q.Rules, q.Extra = q.Constants.Respell(q.Rules), q.Constants.Respell(q.Extra)
	q.Above = q.Constants.Respell(query.Above)
	literals := r.Literals
	if !query.ByValue {
		literals = literals.MappedMoments()
	}
	lowered := slices.Concat(strata.Lower(parameter.Separate(q.Rules), r.Written))
	matched := literals.MatchByValue(lowered)
	if defining != nil {
		defining = slices.Concat(strata.Lower(q.Constants.Respell(defining), r.Written))
		matched = slices.Concat(matched, r.Literals.MatchByValue(defining))
	}
	q.matched = slices.Concat(matched, q.Extra)
	settled, projections := r.Binding.WithNulls(matched, r.Projections)
	q.Rules = slices.Clip(settled[:questions])
	q.Extra = append(append(q.Extra, settled[questions:]...), projections...)
	for _, p := range q.wider {
		q.Extra = append(q.Extra, r.Binding.Columns.Widened(p, r.Settled)...)
	}
	return q, nil
}

// note passes a note on, and keeps it with its question.
func (r *Reader) note(q *Question, text string) {
	if text != "" {
		r.Note(text)
		q.Notes = append(q.Notes, text)
	}
}

// define adds rules that give the goal the answers to a pattern.
func (r *Reader) define(ctx context.Context, q *Question, goal logic.Predicate, pattern *logic.Query) error {
	pattern, wider, err := r.resolved(ctx, pattern)
	if err != nil {
		return err
	}
	for _, p := range wider {
		if !slices.Contains(q.wider, p) {
			q.wider = append(q.wider, p)
		}
	}
	if pattern, err = r.withOntology(ctx, q, pattern); err != nil {
		return err
	}
	if r.Rules.IsRDF {
		r.findPaths.Do(func() { r.paths = owlchain.New(r.Rules.Theory) })
		expansion := r.paths.Expand(pattern)
		pattern = expansion.Query
		q.following, q.Gaps = append(q.following, expansion.Rules...), append(q.Gaps, expansion.Gaps...)
	}
	for _, branch := range pattern.Branches {
		head := [][]logic.Atom{{{Predicate: goal, Args: pattern.Answer}}}
		q.Rules = append(q.Rules, &logic.Rule{Body: branch, Head: head, Aggregates: pattern.Aggregates, Position: pattern.Position})
	}
	return nil
}

// resolved returns the query with the rules' own predicates in place of their local names, and with their
// columns. It also returns the predicates that must have more.
func (r *Reader) resolved(ctx context.Context, q *logic.Query) (_ *logic.Query, wider []logic.Predicate, err error) {
	own := *q
	own.Branches = nil
	for _, atoms := range q.Branches {
		branch := &columns.Branch{Atoms: slices.Clone(atoms), Answer: q.Answer}
		for i, a := range atoms {
			if branch.Atoms[i].Predicate, err = r.resolve(a.Predicate); err != nil {
				return nil, nil, err
			}
		}
		if err := r.Binding.Columns.Arrange(branch, r.Binding.Lookup(ctx)); err != nil {
			return nil, nil, err
		}
		own.Branches, wider = append(own.Branches, branch.Atoms), append(wider, branch.Wider...)
	}
	return &own, wider, nil
}

func (r *Reader) resolve(p logic.Predicate) (logic.Predicate, error) {
	resolved, err := r.Names.Resolve(p)
	// In RDF one IRI may be both a class and a property.
	_, hasOtherArity := errors.AsType[*binding.ArityError](err)
	isPunned := hasOtherArity && r.IsRDF && p.Name != p.LocalName()
	if err != nil && !isPunned {
		return p, err
	}
	return resolved, nil
}

// reflection returns rules that make classes and properties into values, if the questions have a
// variable in the place of one.
func (r *Reader) reflection(questions []*logic.Rule) []*logic.Rule {
	asks := func(p logic.Predicate) bool {
		return slices.ContainsFunc(questions, func(q *logic.Rule) bool {
			return slices.ContainsFunc(q.Body, func(a logic.Atom) bool { return a.Predicate == p })
		})
	}
	if !asks(sparql.TypeOf()) && !asks(sparql.Triple()) {
		return nil
	}
	x, y, p := logic.Var("X"), logic.Var("Y"), logic.Var("P")
	open := []*logic.Rule{
		copying(atom(sparql.TypeOf(), x, p), atom(binding.Open(1), p, x)),
		copying(atom(sparql.Triple(), x, p, y), atom(binding.Open(2), p, x, y)),
	}
	return slices.Insert(reflecting(r.Binding.Predicates), 1, open...)
}

// reflecting returns the rules that make the facts of some predicates into triples.
func reflecting(predicates []logic.Predicate) []*logic.Rule {
	x, y := logic.Var("X"), logic.Var("Y")
	rules := []*logic.Rule{copying(atom(sparql.Triple(), x, logic.Name(rdf.Type), y), atom(sparql.TypeOf(), x, y))}
	for _, p := range predicates {
		switch p.Arity {
		case 1:
			rules = append(rules, copying(atom(sparql.TypeOf(), x, logic.Name(p.Name)), atom(p, x)))
		case 2:
			rules = append(rules, copying(atom(sparql.Triple(), x, logic.Name(p.Name), y), atom(p, x, y)))
		}
	}
	return rules
}

func atom(p logic.Predicate, args ...logic.Term) logic.Atom {
	return logic.Atom{Predicate: p, Args: args}
}

func copying(head, body logic.Atom) *logic.Rule {
	return &logic.Rule{Head: [][]logic.Atom{{head}}, Body: []logic.Atom{body}}
}
