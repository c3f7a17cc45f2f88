package wording

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// BriefGaps returns a line for each of the first few statements that have gaps, and counts the others.
func BriefGaps(gaps []logic.Gap) []string {
	all := byStatement(gaps)
	var lines []string
	for _, s := range all[:min(len(all), Brief)] {
		lines = append(lines, s.line(List(s.affected())))
	}
	if len(all) > Brief {
		lines = append(lines, fmt.Sprintf("and %d more, which the command check lists", len(all)-Brief))
	}
	return lines
}

// AllGaps returns a line for each statement that has gaps, with every predicate that may miss rows.
// A long list of those is given once.
func AllGaps(gaps []logic.Gap) []string {
	var lines []string
	listedAt := map[string]logic.Position{}
	for _, s := range byStatement(gaps) {
		names := s.affected()
		list := strings.Join(names, ", ")
		if earlier, listed := listedAt[list]; listed {
			list = fmt.Sprintf("the same %d as for %s", len(names), earlier)
		} else if len(names) > Brief && !s.AffectsAll {
			listedAt[list] = s.Position
		}
		lines = append(lines, s.line(list))
	}
	return lines
}

// statement is the gaps of one rule or axiom, taken together.
type statement struct {
	logic.Gap
	reasons []string
}

// byStatement merges the gaps that say the same, or quote the same statement wherever it is repeated.
func byStatement(gaps []logic.Gap) []*statement {
	type key struct{ quote, place, reason string }
	var all []*statement
	known := map[key]*statement{}
	for _, gap := range gaps {
		k := key{quote: gap.Quote}
		if gap.Quote == "" {
			k.place, k.reason = gap.Position.String(), gap.Reason
		} else if strings.Contains(gap.Quote, "…") { // it may have been cut short
			k.place = gap.Position.String()
		}
		if known[k] == nil {
			known[k] = &statement{Gap: logic.Gap{Position: gap.Position, Quote: gap.Quote}}
			all = append(all, known[k])
		}
		known[k].add(gap)
	}
	return all
}

func (s *statement) add(gap logic.Gap) {
	reason := strings.TrimSpace(strings.TrimPrefix(gap.Reason, gap.Quote))
	if !slices.Contains(s.reasons, reason) {
		s.reasons = append(s.reasons, reason)
	}
	s.Affects = append(s.Affects, gap.Affects...)
	s.Namesakes = append(s.Namesakes, gap.Namesakes...)
	s.AffectsAll = s.AffectsAll || gap.AffectsAll
	s.MakesWrongRows = s.MakesWrongRows || gap.MakesWrongRows
	s.HidesViolation = s.HidesViolation || gap.HidesViolation
}

// affected names, once each, what may miss rows. The only helpers that are ever wanted are a query's.
func (s *statement) affected() []string {
	names := NamesOf(slices.Concat(s.Affects, s.Namesakes))
	var affected []string
	seen := map[string]bool{}
	for _, p := range s.Affects {
		name := "the query"
		if !p.Helper {
			name = names.Of(p)
		}
		if !seen[name] {
			seen[name] = true
			affected = append(affected, name)
		}
	}
	return affected
}

func (s *statement) line(affected string) string {
	clauses := slices.Clone(s.reasons)
	switch {
	case s.MakesWrongRows:
		clauses = append(clauses, "this lies below a negation or an aggregate, where a missing row would make a wrong one")
	case s.AffectsAll:
		clauses = append(clauses, "any predicate may miss rows")
	case affected != "":
		clauses = append(clauses, "may miss rows: "+affected)
	}
	if s.HidesViolation {
		clauses = append(clauses, "a contradiction may go unnoticed")
	}
	text := s.Position.String() + ": "
	switch {
	case strings.HasSuffix(s.Quote, "]"): // an axiom's brackets set it off
		text += s.Quote + " "
	case s.Quote != "":
		text += s.Quote + Apart
	}
	return Printable(text + strings.Join(clauses, "; "))
}
