package engine

import (
	"context"
	"io"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/graph"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Check reports on the rules, their binding and the constraints. A report may come with an error.
func (e *Engine) Check(ctx context.Context) (*Report, error) {
	report := &Report{Sources: map[logic.Predicate][]string{}}
	report.empty = e.binding.EmptyNames(e.written)
	for _, rule := range e.written {
		report.count(rule)
	}
	for _, p := range e.binding.Listed() {
		for _, feed := range e.binding.Feeds(p) {
			if !slices.Contains(report.Sources[p], feed.Source) {
				report.Sources[p] = append(report.Sources[p], feed.Source)
			}
		}
	}
	goals, err := e.wanted(e.binding.Predicates)
	if err != nil {
		return nil, err
	}
	whole, err := e.problem(ctx, task{use: forCheck, goals: goals, anyData: true})
	if err != nil {
		return nil, err
	}
	report.Gaps, report.classes = whole.gaps, whole.saturation.Classes(private.Token{})
	if err := e.options.refusal(report.Gaps); err != nil {
		return report, err
	}

	constraints := task{use: forCheck, goals: []logic.Predicate{}}
	problem, err := e.problemWithCases(ctx, constraints)
	if err != nil {
		return nil, err
	}
	rules, err := problem.saturate(ctx)
	if err != nil {
		return nil, err
	}
	program := e.withTables(rules, constraints)
	v, err := e.evaluate(ctx, program.Program, forCheck, Query{})
	if err != nil {
		return nil, err
	}
	v.session.Close()
	report.Gaps = slices.Concat(report.Gaps, problem.narrowGaps(program.Program, v.narrow))
	if err := e.options.refusal(report.Gaps); err != nil {
		return report, err
	}
	if v.warnings != nil {
		report.Warnings = e.inconsistent(ctx, program, v.warnings).Violations
	}
	if v.violations == nil {
		return report, nil
	}
	inconsistent := e.inconsistent(ctx, program, v.violations)
	report.Violations = inconsistent.Violations
	return report, inconsistent
}

// WriteGraph draws the predicates, the rules between them and their recursion, for Graphviz.
func (e *Engine) WriteGraph(w io.Writer) error {
	var only []logic.Predicate
	if e.options.Only != nil {
		var err error
		if only, err = e.wanted(nil); err != nil {
			return err
		}
	}
	rules := make([]*logic.Rule, len(e.written))
	for i, r := range e.written {
		rules[i] = input.Rewritten(r, func(a logic.Atom) logic.Atom {
			a.Predicate = e.binding.Columns.Shown(a.Predicate) // all the atoms of a table are one node
			return a
		})
	}
	return graph.Write(w, rules, only, e.binding.Stored)
}
