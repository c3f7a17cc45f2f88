package evaluate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sat"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// groundAtom is a family, and its values with NULs between them.
type groundAtom struct {
	family int
	values string
}

// grounding holds the rule instances that lie between the bounds.
type grounding struct {
	numbers map[groundAtom]sat.Atom
	atoms   []groundAtom
	// isOpen marks the atoms that are in some head. All others are in the lower bound.
	isOpen []bool
	// literals holds each clause's body and then its head.
	literals []sat.Atom
	clauses  []span
}

type span struct{ start, head, end int }

func (g *grounding) number(l datalog.Literal, row Row) sat.Atom {
	a := groundAtom{family: l.Family}
	if len(l.Columns) == 1 {
		a.values = row.Values[l.Columns[0]].Text
	} else {
		values := make([]string, len(l.Columns))
		for i, column := range l.Columns {
			values[i] = row.Values[column].Text
		}
		a.values = strings.Join(values, "\x00")
	}
	n, known := g.numbers[a]
	if !known {
		n = sat.Atom(len(g.atoms))
		g.numbers[a], g.atoms, g.isOpen = n, append(g.atoms, a), append(g.isOpen, false)
	}
	return n
}

func (g *grounding) add(row Row) {
	clause := span{start: len(g.literals)}
	for _, l := range row.Output.Clause.Body {
		g.literals = append(g.literals, g.number(l, row))
	}
	clause.head = len(g.literals)
	for _, l := range row.Output.Clause.Head {
		n := g.number(l, row)
		g.literals, g.isOpen[n] = append(g.literals, n), true
	}
	clause.end = len(g.literals)
	g.clauses = append(g.clauses, clause)
}

// solve adds to the outputs the atoms that hold in every model. If there is no model, it adds the
// violations that between them close every case.
func (e *Evaluation) solve(ctx context.Context) (consistent bool, err error) {
	g := &grounding{numbers: map[groundAtom]sat.Atom{}}
	for row, err := range e.Rows(ctx, isClause, plan.Order{}) {
		if err != nil {
			return false, err
		}
		g.add(row)
	}
	outputs := map[int]datalog.Output{}
	for _, o := range e.Program.Outputs {
		if o.Family != 0 {
			outputs[o.Family] = o
		}
	}
	isViolation := func(a sat.Atom) bool { return outputs[g.atoms[a].family].Violation != nil }

	var problem sat.Problem
	var body []sat.Atom
	for _, c := range g.clauses {
		body = slices.DeleteFunc(append(body[:0], g.literals[c.start:c.head]...), func(a sat.Atom) bool { return !g.isOpen[a] })
		if head := g.literals[c.head:c.end]; isViolation(head[0]) {
			problem.Add(body, nil)
		} else {
			problem.Add(body, head)
		}
	}
	found, err := problem.Certain(ctx, func(a sat.Atom) bool {
		o, wanted := outputs[g.atoms[a].family]
		return wanted && o.Violation == nil
	})
	core, inconsistent := errors.AsType[*sat.Unsatisfiable](err)
	if inconsistent {
		for _, i := range core.Clauses {
			if head := g.literals[g.clauses[i].head]; isViolation(head) && !slices.Contains(found, head) {
				found = append(found, head)
			}
		}
	} else if err != nil {
		return false, fmt.Errorf("%w, while deciding disjunctions: %w", context.Cause(ctx), err)
	}
	return !inconsistent, e.insert(ctx, g, found, outputs)
}

func (e *Evaluation) insert(ctx context.Context, g *grounding, atoms []sat.Atom, outputs map[int]datalog.Output) error {
	rows := map[*datalog.Relation][][]logic.Term{}
	var relations []*datalog.Relation
	for _, a := range atoms {
		o := outputs[g.atoms[a].family]
		var row []logic.Term
		if o.Tag != 0 {
			row = append(row, datalog.TagTerm(o.Tag))
		}
		for value := range strings.SplitSeq(g.atoms[a].values, "\x00") {
			row = append(row, logic.Typed(value, ""))
		}
		if rows[o.Relation] == nil {
			relations = append(relations, o.Relation)
		}
		rows[o.Relation] = append(rows[o.Relation], row[:o.Relation.Arity])
	}
	for _, r := range relations {
		if e.Single {
			e.Program = datalog.WithRows(e.Program, r, rows[r])
		} else if err := e.Session.Exec(ctx, sqlgen.Statements(e.Dialect, e.Planner.Add(r, rows[r])...)...); err != nil {
			return err
		}
	}
	if e.Single {
		e.Planner = plan.InStatements(e.Program, e.Planner.Options)
		e.Program = e.Planner.Program
	}
	return nil
}
