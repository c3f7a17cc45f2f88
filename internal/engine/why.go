package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Proof is a chase proof in the user's own rules, down to the rows of tables.
type Proof = proof.Proof

// Why proves a fact, or a union or conjunction of facts, written in DLGP.
func (e *Engine) Why(ctx context.Context, text string) (*Proof, error) {
	q, fact, err := e.questions.ReadFact(ctx, text)
	if err != nil {
		return nil, err
	}
	if fact == nil {
		return e.proveAnswer(ctx, q, Query{})
	}
	c, err := e.computation(ctx, asking(q, forWhy), Query{})
	if err != nil {
		return nil, err
	}
	yes, err := e.firstAnswer(ctx, c, q, Query{})
	if err != nil {
		return nil, err
	}
	rules := slices.DeleteFunc(slices.Concat(e.matched, q.Partial), (*logic.Rule).Warns)
	found, err := e.proveWithMatches(ctx, c.Program, claim{seed: yes, goal: proof.Fact(*fact), rules: rules, constants: q.Constants})
	if errors.Is(err, proof.ErrNotFound) { // it holds with another spelling of a literal, as 4.0 for 4
		return e.proveAnswer(ctx, q, Query{})
	}
	return found, err
}

// WhyInconsistent proves that a constraint is violated.
func (e *Engine) WhyInconsistent(ctx context.Context) (*Proof, error) {
	c, err := e.computation(ctx, task{use: forWhy, goals: []logic.Predicate{}}, Query{})
	if err != nil {
		return nil, err
	}
	violations, warnings, err := e.violationsOf(ctx, c)
	if err != nil {
		return nil, err
	}
	violations = append(violations, warnings...)
	if violations == nil {
		return nil, ErrNotEntailed
	}
	found, err := e.proveViolation(ctx, c.Program, violations[0])
	if err != nil {
		return nil, err
	}
	return found, e.addMatches(ctx, found, c.Program, claim{constants: e.constants})
}

// proveViolation returns a proof that shows no value that a rule left at _.
func (e *Engine) proveViolation(ctx context.Context, program *binding.Program, violation row) (*Proof, error) {
	isDisjunctive := program.IsDisjunctive() // it may then take other constraints to close the other cases
	rules := slices.DeleteFunc(slices.Clone(e.matched), func(rule *logic.Rule) bool {
		isOwn := rule.Origins()[0].Position == violation.output.Violation.Position
		return isConstraint(rule) && !isOwn && (!isDisjunctive || rule.Warns())
	})
	seed := logic.Atom{Predicate: violation.output.Predicate, Args: violation.arguments(e.constants)}
	proveWith := func(clashes []*logic.Rule) (*Proof, error) {
		return e.prove(ctx, program, claim{seed: seed, goal: proof.Contradiction(), rules: slices.Concat(rules, clashes), constants: e.constants})
	}
	var found *Proof
	err := proof.ErrNotFound
	if clashes := proof.ClashesOfLiterals(violation.output.Violation, seed.Args); clashes != nil {
		found, err = proveWith(clashes)
	}
	if errors.Is(err, proof.ErrNotFound) { // in plain columns, a literal may be the subject
		found, err = proveWith(proof.Clashes(violation.output.Violation))
	}
	if err != nil {
		return nil, err
	}
	found.Conceal()
	return found, nil
}
