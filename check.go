package rewritesql

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/evaluate"
	"github.com/rewritesql/rewrite-sql/internal/graph"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Report is what Check finds.
type Report struct {
	// Rules counts all but the facts and the constraints. Some of them are existential or disjunctive.
	Rules, Existential, Disjunctive, Constraints, Facts int
	// Sources says where the rows of each predicate that has any are.
	Sources map[logic.Predicate][]string
	// Gaps lists what is not used in full.
	Gaps []logic.Gap
	// Violations has some for each constraint that the data violates.
	Violations []Violation

	// disjunctions are the rules that SQL alone cannot decide, and empty names what has no source.
	disjunctions []*logic.Rule
	empty        []string
}

// Check reports on the rules, their binding and the constraints. With a report that has violations it
// also returns an *InconsistentError; with one that has gaps, and no Warn, an *IncompleteError.
// Gaps are those of any data, not just of the tables that there are.
func (r *Reasoner) Check(ctx context.Context) (*Report, error) {
	report := &Report{Sources: map[logic.Predicate][]string{}}
	for _, rule := range r.written {
		report.count(rule)
	}
	report.empty = r.binding.EmptyNames(r.written)
	for _, p := range r.binding.Predicates {
		for _, feed := range r.binding.Feeds(p) {
			if !slices.Contains(report.Sources[p], feed.Source) {
				report.Sources[p] = append(report.Sources[p], feed.Source)
			}
		}
	}
	goals, err := r.wanted(r.binding.Predicates)
	if err != nil {
		return nil, err
	}
	if report.Gaps = r.problem(task{goals: goals, anyData: true}).Gaps(); report.Gaps != nil && r.options.Warn == nil {
		return report, &IncompleteError{report.Gaps}
	}
	rules, err := r.problem(task{goals: []logic.Predicate{}}).Saturate(ctx)
	if err != nil {
		return nil, err
	}
	program := r.binding.Program(rules, nil, false)
	e, violations, err := r.settle(ctx, program, false, evaluate.PreferTables)
	if err != nil {
		return nil, err
	}
	if e.Session.Close(); violations == nil {
		return report, nil
	}
	inconsistent := r.inconsistent(ctx, program, violations)
	report.Violations = inconsistent.Violations
	return report, inconsistent
}

func (report *Report) count(rule *logic.Rule) {
	isInvented := func(t logic.Term) bool {
		return t.IsVar() && !slices.ContainsFunc(rule.Body, func(a logic.Atom) bool { return slices.Contains(a.Args, t) })
	}
	switch {
	case isConstraint(rule):
		report.Constraints++
	case len(rule.Body) == 0:
		report.Facts++
	default:
		report.Rules++
		if slices.ContainsFunc(slices.Concat(rule.Head...), func(a logic.Atom) bool { return slices.ContainsFunc(a.Args, isInvented) }) {
			report.Existential++
		}
		if len(rule.Head) > 1 {
			report.Disjunctive++
		}
	}
	if len(rule.Head) > 1 {
		report.disjunctions = append(report.disjunctions, rule)
	}
}

// String returns the report for people.
func (report *Report) String() string {
	lines := []string{fmt.Sprintf("%s (%d existential, %d disjunctive), %s, %s", binding.Count(report.Rules, "rule"),
		report.Existential, report.Disjunctive, binding.Count(report.Constraints, "constraint"), binding.Count(report.Facts, "fact"))}
	var sources []string
	for p, from := range report.Sources {
		sources = append(sources, fmt.Sprintf("  %s/%d reads %s", p, p.Arity, strings.Join(from, ", ")))
	}
	slices.Sort(sources)
	lines = append(append(lines, binding.Count(len(sources), "predicate")+" bound"), sources...)
	section := func(heading string, paragraphs []string) {
		if len(paragraphs) > 0 {
			lines = append(lines, heading, indented(paragraphs))
		}
	}
	section("taken as empty, with no table, fact or rule:", report.empty)
	section("disjunctions, under which views and sql give a sound subset:", report.otherDisjunctions())
	if len(report.Gaps) == 0 {
		lines = append(lines, "complete: every rule is used in full")
	}
	section("incomplete: not used in full:", wording.AllGaps(report.Gaps))
	section("inconsistent: the data violates:", describeViolations(report.Violations))
	return strings.Join(lines, "\n") + "\n"
}

// otherDisjunctions cites each statement with a disjunction once, unless it is listed for a gap.
func (report *Report) otherDisjunctions() []string {
	listed := map[string]bool{}
	for _, gap := range report.Gaps {
		listed[gap.Quote] = true
	}
	var cited []string
	for _, rule := range report.disjunctions {
		if quote := rule.Quote(); !listed[quote] {
			listed[quote] = true
			cited = append(cited, wording.Cite(rule))
		}
	}
	return cited
}

// WriteGraph draws the predicates, the rules between them and their recursion, for Graphviz.
func (r *Reasoner) WriteGraph(w io.Writer) error {
	var only []logic.Predicate
	if r.options.Only != nil {
		var err error
		if only, err = r.wanted(nil); err != nil {
			return err
		}
	}
	return graph.Write(w, r.written, only, r.binding.Stored)
}
