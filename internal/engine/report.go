package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/atoms"
	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// Report is what Check finds.
type Report struct {
	Rules, Existential, Disjunctive, Constraints, Facts int
	Sources                                             map[logic.Predicate][]string
	Gaps                                                []logic.Gap
	Violations                                          []Violation
	// Warnings are the violations of the constraints that only warn.
	Warnings []Violation
	Details
}

// Details is what only a report's text shows.
type Details struct {
	// disjunctions are the rules that SQL alone cannot decide, and empty names what has no source.
	disjunctions []*logic.Rule
	empty        []string
	// classes says why the rules that leave no gap are complete.
	classes []rewriter.Class
}

func (report *Report) count(rule *logic.Rule) {
	switch {
	case isConstraint(rule):
		report.Constraints++
	case len(rule.Body) == 0:
		report.Facts++
	default:
		report.Rules++
		if slices.ContainsFunc(slices.Concat(rule.Head...), func(a logic.Atom) bool { return atoms.Invents(a, rule) }) {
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
	lines := []string{fmt.Sprintf("%s (%d existential, %d disjunctive), %s, %s", wording.Count(report.Rules, "rule"),
		report.Existential, report.Disjunctive, wording.Count(report.Constraints, "constraint"), wording.Count(report.Facts, "fact"))}
	var sources []string
	for p, from := range report.Sources {
		sources = append(sources, fmt.Sprintf("  %s reads %s", signature(p), strings.Join(from, ", ")))
	}
	slices.Sort(sources)
	lines = append(lines, wording.Count(len(sources), "predicate")+" bound")
	lines = append(lines, sources...)
	section := func(heading string, paragraphs []string) {
		if len(paragraphs) > 0 {
			lines = append(lines, heading, indented(paragraphs))
		}
	}
	section("taken as empty, with no table, fact or rule:", report.empty)
	section("disjunctions, under which views and sql give a sound subset:", report.otherDisjunctions())
	section("used in full, because they are:", report.citedClasses())
	if len(report.Gaps) == 0 {
		lines = append(lines, "complete: every rule is used in full")
	}
	section("incomplete: not used in full:", wording.AllGaps(report.Gaps))
	section("warnings: the data violates:", wording.Violations(report.Warnings))
	section("inconsistent: the data violates:", wording.Violations(report.Violations))
	return strings.Join(lines, "\n") + "\n"
}

// citedClasses says where the rules of each are.
func (report *Report) citedClasses() []string {
	var lines []string
	for _, class := range report.classes {
		var places []string
		for _, rule := range class.Rules {
			places = append(places, rule.Position.String())
		}
		line := class.Description + ": " + wording.List(slices.Compact(places))
		if len(places) > wording.Brief {
			line = fmt.Sprintf("%s: %d rules, the first at %s", class.Description, len(places), places[0])
		}
		lines = append(lines, wording.Printable(line))
	}
	return lines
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

// signature returns a predicate's name with its columns, or else with its arity.
func signature(p logic.Predicate) string {
	if names := p.Columns(); names != nil {
		return wording.Printable(fmt.Sprintf("%s{%s}", columns.PredicateName(p), strings.Join(names, ", ")))
	}
	return fmt.Sprintf("%s/%d", p, p.Arity)
}
