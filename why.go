package rewritesql

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/proof"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Proof is a chase proof in the user's own rules, down to the rows of tables.
type Proof struct{ found *proof.Proof }

// WriteText prints the proof as a tree, with the goal at the top.
func (p *Proof) WriteText(w io.Writer) error { return p.found.WriteText(w) }

// WriteJSON prints the proof as a list of steps.
func (p *Proof) WriteJSON(w io.Writer) error { return p.found.WriteJSON(w) }

// WriteDot prints the proof for Graphviz.
func (p *Proof) WriteDot(w io.Writer) error { return p.found.WriteDot(w) }

// ErrNotEntailed says that there is nothing to prove: the fact does not follow, or no constraint is violated.
var ErrNotEntailed = errors.New("it does not follow from the data and the rules")

// Why proves a fact, written in DLGP.
func (r *Reasoner) Why(ctx context.Context, fact string) (*Proof, error) {
	f, err := source.New("the fact", fact)
	if err != nil {
		return nil, &QueryError{err}
	}
	atom, err := r.rules.read.ReadFact(f)
	if err != nil {
		return nil, &QueryError{err}
	}
	q, err := r.ask(ctx, input.FromLogic(&logic.Query{Branches: [][]logic.Atom{{atom}}, Position: logic.Position{File: f.Name}}))
	if err != nil {
		return nil, err
	}
	program, _, err := r.bound(ctx, q.task)
	if err != nil {
		return nil, err
	}
	e, err := r.run(ctx, program, true, evaluate.PreferStatement)
	if err != nil {
		return nil, err
	}
	err = ErrNotEntailed
	for _, err = range e.Rows(ctx, func(o datalog.Output) bool { return o.Predicate == q.goals[0] }, plan.Order{}) {
		break
	}
	if e.Session.Close(); err != nil {
		return nil, err
	}
	atom.Predicate, _ = r.names.Resolve(atom.Predicate) // asking has shown that it resolves
	goal := q.constants.Respell([]*logic.Rule{{Body: []logic.Atom{atom}}})[0].Body[0]
	return r.prove(ctx, program, logic.Atom{Predicate: q.goals[0]}, proof.Fact(goal), r.written, q.constants)
}

// WhyInconsistent proves that a constraint is violated. The proof shows no value that a rule left at _.
func (r *Reasoner) WhyInconsistent(ctx context.Context) (*Proof, error) {
	program, _, err := r.bound(ctx, task{goals: []logic.Predicate{}})
	if err != nil {
		return nil, err
	}
	e, violations, err := r.settle(ctx, program, true, evaluate.PreferStatement)
	if err != nil {
		return nil, err
	}
	if e.Session.Close(); violations == nil {
		return nil, ErrNotEntailed
	}
	return r.proveViolation(ctx, program, violations[0])
}

func (r *Reasoner) proveViolation(ctx context.Context, p *binding.Program, row evaluate.Row) (*Proof, error) {
	rules := r.written
	if !p.IsDisjunctive() { // else it may take other constraints to close the other cases
		rules = slices.DeleteFunc(slices.Clone(rules), func(rule *logic.Rule) bool { return isConstraint(rule) && rule != row.Output.Violation })
	}
	explained, err := r.prove(ctx, p, logic.Atom{Predicate: row.Output.Predicate, Args: r.arguments(row)}, proof.Contradiction(), rules, r.constants)
	if err != nil {
		return nil, err
	}
	explained.found.Conceal()
	return explained, nil
}

// prove fetches the rows that take part in deriving the seed, and finds a proof among them. A few
// of each table most often do.
func (r *Reasoner) prove(ctx context.Context, p *binding.Program, seed logic.Atom, goal proof.Goal, rules []*logic.Rule, constants *input.Constants) (*Proof, error) {
	const sample, patience = 300, 2 * time.Second
	compiled, err := r.compile(datalog.Support(datalog.Prune(p.Program), p.Atom(seed)), datalog.Goal{Focused: true})
	if err != nil {
		return nil, err
	}
	e, err := r.start(ctx, compiled, evaluate.PreferTables)
	if err != nil {
		return nil, err
	}
	defer e.Session.Close()
	theory := logic.Theory{Rules: rules, Valued: r.theory.Valued}
	for _, limit := range []int{sample, 0} {
		var rows []proof.Row
		for row, err := range e.Rows(ctx, func(o datalog.Output) bool { return o.Row != nil }, plan.Order{Sorted: true, Limit: limit}) {
			if err != nil {
				return nil, err
			}
			rows = append(rows, proofRow(row, constants))
		}
		attempt, cancel := ctx, func() {}
		isAll := limit == 0 || len(rows) < limit
		if !isAll {
			attempt, cancel = context.WithTimeout(ctx, patience)
		}
		var found *proof.Proof
		found, err = proof.Find(attempt, theory, rows, goal)
		if errors.Is(err, proof.ErrNotFound) && len(rows) == 0 {
			theory.Rules = append(slices.Clip(rules), somethingExists())
			found, err = proof.Find(attempt, theory, rows, goal)
		}
		if cancel(); err == nil {
			return &Proof{found}, proof.Check(found, theory, rows, goal)
		}
		if isAll {
			break
		}
	}
	return nil, errors.Join(context.Cause(ctx), err)
}

// somethingExists returns a fact that names an individual, for a proof where nothing else does.
func somethingExists() *logic.Rule {
	exists := logic.Atom{Predicate: logic.Top(), Args: []logic.Term{logic.Name("something")}}
	return &logic.Rule{Head: [][]logic.Atom{{exists}}}
}

func proofRow(row evaluate.Row, constants *input.Constants) proof.Row {
	of := row.Output.Row
	atom := logic.Atom{Predicate: of.Predicate, Args: make([]logic.Term, of.Predicate.Arity)}
	others := row.Values[len(of.Kept):]
	for i := range atom.Args {
		if !slices.Contains(of.Kept, i) {
			if text := others[0].Text; text != datalog.NullText {
				atom.Args[i] = sameFor(logic.Typed(text, ""), false, constants)
			}
			others = others[1:]
		}
	}
	for i, v := range row.Values[:len(of.Kept)] {
		if v.Text == datalog.NullText && slices.Contains(of.Shown, of.Kept[i]) {
			continue
		}
		t := termOf(v, row.TermTypes[i], constants)
		if row.IsPlain(i) {
			t = sameFor(t, v.Class == dbadapter.Number && t.Datatype != logic.XSD+"boolean", constants)
		}
		atom.Args[of.Kept[i]] = t
	}
	return proof.Row{Atom: atom, Source: of.Source}
}

func (r *Reasoner) violations(rows []evaluate.Row) []Violation {
	violations := make([]Violation, len(rows))
	for i, row := range rows {
		violations[i] = Violation{Constraint: row.Output.Violation, Values: r.arguments(row), More: row.More}
	}
	return violations
}

// inconsistent returns the error for violations, one of each constraint first, with the rows behind
// those that a message lists. It gives up on the rows after a while: the values alone say much.
func (r *Reasoner) inconsistent(ctx context.Context, p *binding.Program, rows []evaluate.Row) *InconsistentError {
	var first, listed, others []evaluate.Row
	counts := map[*logic.Rule]int{}
	for _, row := range rows {
		counts[row.Output.Violation]++
		switch n := counts[row.Output.Violation]; {
		case n == 1:
			first = append(first, row)
		case n <= wording.ListedViolations:
			listed = append(listed, row)
		default:
			others = append(others, row)
		}
	}
	rows = slices.Concat(first, listed, others)
	violations := r.violations(rows)
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	for i, row := range rows[:len(first)+len(listed)] {
		if ctx.Err() != nil {
			break
		}
		if explained, err := r.proveViolation(ctx, p, row); err == nil {
			for _, leaf := range explained.found.Leaves() {
				violations[i].Rows = append(violations[i].Rows, leaf.String()+wording.Apart+leaf.Source)
			}
		}
	}
	return &InconsistentError{violations}
}
