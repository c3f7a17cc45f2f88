package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Proof is a chase proof in the user's own rules, down to the rows of tables.
type Proof = proof.Proof

// Why proves a fact, written in DLGP.
func (e *Engine) Why(ctx context.Context, text string) (*Proof, error) {
	q, fact, err := e.questions.ReadFact(ctx, text)
	if err != nil {
		return nil, err
	}
	c, err := e.computation(ctx, asking(q, forWhy), Query{})
	if err != nil {
		return nil, err
	}
	if err := e.entails(ctx, c, q.Goals[0]); err != nil {
		return nil, err
	}
	rules := slices.DeleteFunc(slices.Concat(e.matched, q.Partial), (*logic.Rule).Warns)
	found, err := e.prove(ctx, c.Program, claim{seed: logic.Atom{Predicate: q.Goals[0]}, goal: proof.Fact(fact), rules: rules, constants: q.Constants})
	if err != nil {
		return nil, err
	}
	return found, e.addMatches(ctx, found, c.Program, q.Constants)
}

// entails returns ErrNotEntailed unless the goal has a row.
func (e *Engine) entails(ctx context.Context, c *computation, goal logic.Predicate) error {
	v, err := e.consistent(ctx, c, Query{})
	if err != nil {
		return err
	}
	defer v.session.Close()
	for _, err := range v.rows(ctx, func(o datalog.Output) bool { return o.Predicate == goal }, plan.Order{}) {
		return err
	}
	return ErrNotEntailed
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
	return found, e.addMatches(ctx, found, c.Program, e.constants)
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
