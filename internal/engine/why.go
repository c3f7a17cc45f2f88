package engine

import (
	"context"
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
	program, _, err := e.program(ctx, asking(q, forWhy))
	if err != nil {
		return nil, err
	}
	if err := e.entails(ctx, program, q.Goals[0]); err != nil {
		return nil, err
	}
	return e.prove(ctx, program, claim{seed: logic.Atom{Predicate: q.Goals[0]}, goal: proof.Fact(fact), rules: slices.Concat(e.matched, q.Partial), constants: q.Constants})
}

// entails returns ErrNotEntailed unless the goal has a row.
func (e *Engine) entails(ctx context.Context, program *binding.Program, goal logic.Predicate) error {
	v, err := e.evaluateConsistent(ctx, program, forWhy)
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
	program, _, err := e.program(ctx, task{use: forWhy, goals: []logic.Predicate{}})
	if err != nil {
		return nil, err
	}
	violations, err := e.violationsOf(ctx, program, forWhy)
	if err != nil {
		return nil, err
	}
	if violations == nil {
		return nil, ErrNotEntailed
	}
	return e.proveViolation(ctx, program, violations[0])
}

// proveViolation returns a proof that shows no value that a rule left at _.
func (e *Engine) proveViolation(ctx context.Context, program *binding.Program, violation row) (*Proof, error) {
	rules := e.matched
	if !program.IsDisjunctive() { // else it may take other constraints to close the other cases
		isOther := func(rule *logic.Rule) bool { return isConstraint(rule) && rule != violation.output.Violation }
		rules = slices.DeleteFunc(slices.Clone(rules), isOther)
	}
	rules = slices.Concat(rules, proof.Clashes(violation.output.Violation))
	seed := logic.Atom{Predicate: violation.output.Predicate, Args: violation.arguments(e.constants)}
	found, err := e.prove(ctx, program, claim{seed: seed, goal: proof.Contradiction(), rules: rules, constants: e.constants})
	if err != nil {
		return nil, err
	}
	found.Conceal()
	return found, nil
}
