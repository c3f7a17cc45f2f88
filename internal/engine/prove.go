package engine

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/logic"
)

// claim is something to prove.
type claim struct {
	// seed is the row of the program's output that shows it to hold.
	seed      logic.Atom
	goal      proof.Goal
	rules     []*logic.Rule
	constants *input.Constants
	// query has the values of any parameters.
	query Query
}

// proveWithMatches is prove for a proof that is to be shown, and so lists what its aggregates were made of.
func (e *Engine) proveWithMatches(ctx context.Context, program *binding.Program, c claim) (*Proof, error) {
	found, err := e.prove(ctx, program, c)
	if err != nil {
		return nil, err
	}
	return found, e.addMatches(ctx, found, program, c)
}

// prove fetches the rows that take part in deriving the seed, and finds a proof among them. A few
// of each table most often do.
func (e *Engine) prove(ctx context.Context, program *binding.Program, c claim) (*Proof, error) {
	const sample, all, patience = 300, 0, 2 * time.Second
	support := datalog.Support(datalog.Prune(program.Program), program.Atom(c.seed))
	v, err := e.evaluateForProof(ctx, support, c.query)
	if err != nil {
		return nil, err
	}
	defer v.session.Close()

	rows, err := v.supportingRows(ctx, sample, c)
	if err != nil {
		return nil, err
	}
	if len(rows) >= sample {
		attempt, cancel := context.WithTimeout(ctx, patience)
		found, err := e.proveFrom(attempt, rows, c)
		cancel()
		if found != nil {
			return found, err
		}
		if rows, err = v.supportingRows(ctx, all, c); err != nil {
			return nil, err
		}
	}
	found, err := e.proveFrom(ctx, rows, c)
	if !errors.Is(err, proof.ErrNotFound) {
		return found, err
	}
	if c, rows, err = v.withEqualsAlike(ctx, c, rows); err != nil {
		return nil, err
	}
	return e.proveFrom(ctx, rows, c)
}

// proveFrom finds a proof and checks it. One that fails the check comes with the error.
func (e *Engine) proveFrom(ctx context.Context, rows []proof.Row, c claim) (*Proof, error) {
	theory := proof.WithEquality(logic.Theory{Rules: c.rules, Valued: e.theory.Valued}, rows)
	theory.Rules = proof.OverGiven(theory.Rules)
	found, err := proof.Find(ctx, theory, rows, c.goal)
	if errors.Is(err, proof.ErrNotFound) && len(rows) == 0 {
		theory.Rules = append(slices.Clip(theory.Rules), somethingExists())
		found, err = proof.Find(ctx, theory, rows, c.goal)
	}
	if err != nil {
		return nil, errors.Join(context.Cause(ctx), err)
	}
	return found, proof.Check(found, theory, rows, c.goal)
}

// somethingExists returns a fact that names an individual, for a proof where nothing else does.
func somethingExists() *logic.Rule {
	exists := logic.Atom{Predicate: logic.Top(), Args: []logic.Term{logic.Name("something")}}
	return &logic.Rule{Head: [][]logic.Atom{{exists}}}
}

// supportingRows returns the rows of the user's tables that the evaluation has found to take part.
func (v *evaluation) supportingRows(ctx context.Context, limit int, c claim) ([]proof.Row, error) {
	var rows []proof.Row
	for r, err := range v.rows(ctx, func(o datalog.Output) bool { return o.Row != nil }, plan.Order{Sorted: true, Limit: limit}) {
		if err != nil {
			return nil, err
		}
		rows = append(rows, r.forProof(c.constants))
	}
	return append(rows, c.parameterRows(rows)...), nil
}

// forProof returns a supporting row as a fact. Its values are the arguments that the rules use, and then the others as text.
func (r row) forProof(constants *input.Constants) proof.Row {
	of := r.output.Row
	atom := logic.Atom{Predicate: of.Predicate, Args: make([]logic.Term, of.Predicate.Arity), Not: of.Not}
	kept, others := r.values[:len(of.Kept)], r.values[len(of.Kept):]
	for i := range atom.Args {
		if slices.Contains(of.Kept, i) {
			continue
		}
		if text := others[0].Text; text != datalog.NullText {
			atom.Args[i] = canonicalText(text, constants)
		}
		others = others[1:]
	}
	for i, v := range kept {
		if v.Text == datalog.NullText && slices.Contains(of.Shown, of.Kept[i]) {
			continue
		}
		t := termOf(v, r.termTypes[i], constants)
		isNumber := v.Class == dbadapter.Number && t.Datatype != logic.XSD+"boolean"
		switch {
		case r.isPlain(i) && isNumber:
			t = canonicalNumber(t.Text, constants)
		case r.isPlain(i):
			t = canonicalText(t.Text, constants)
		}
		atom.Args[of.Kept[i]] = t
	}
	row := proof.Row{Atom: proof.AsGiven(atom), Source: of.Source}
	if of.Aggregate != nil {
		row.Source, row.Aggregate = of.Aggregate.Origins()[0].Position.String(), &proof.Aggregate{Rule: of.Aggregate}
	}
	return row
}
