package wording

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	// ListedViolations is the number of a constraint's violations that are listed. The others are counted.
	ListedViolations = 20
	// listedRows is the same for the rows behind one violation.
	listedRows = 20
)

// Violation is one way in which a constraint is violated, as the root package documents it.
type Violation struct {
	Constraint *logic.Rule
	Values     []logic.Term
	Rows       []string
	More       int
}

// Violations returns a paragraph for each constraint: the constraint, and under it the rows that
// violate it, or else the values.
func Violations(violations []Violation) []string {
	var constraints []string
	byConstraint := map[string][]Violation{}
	for _, v := range violations {
		cited := Cite(v.Constraint) // one statement may be several rules
		if byConstraint[cited] == nil {
			constraints = append(constraints, cited)
		}
		byConstraint[cited] = append(byConstraint[cited], v)
	}
	paragraphs := make([]string, len(constraints))
	for i, cited := range constraints {
		paragraphs[i] = strings.Join(append([]string{cited}, listing(byConstraint[cited])...), "\n  ")
	}
	return paragraphs
}

// CountedViolations returns a phrase for each constraint: its label, and the number of its violations.
func CountedViolations(violations []Violation) []string {
	var labels []string
	counts := map[string]int{}
	for _, v := range violations {
		if counts[v.Constraint.Label] == 0 {
			labels = append(labels, v.Constraint.Label)
		}
		counts[v.Constraint.Label] += 1 + v.More
	}
	phrases := make([]string, len(labels))
	for i, label := range labels {
		phrases[i] = Printable(fmt.Sprintf("[%s] violations: %d", label, counts[label]))
	}
	return phrases
}

// listing describes the violations of one constraint. A row that takes part in several comes once.
func listing(violations []Violation) []string {
	listed := violations[:min(len(violations), ListedViolations)]
	var lines []string
	for _, v := range listed {
		for _, line := range v.lines() {
			if line = Printable(line); !slices.Contains(lines, line) {
				lines = append(lines, line)
			}
		}
	}
	total := len(violations)
	for _, v := range violations {
		total += v.More
	}
	if total > len(listed) {
		lines = append(lines, fmt.Sprintf("and %d more: these are the first %d of %d violations", total-len(listed), len(listed), total))
	}
	return lines
}

func (v Violation) lines() []string {
	switch {
	case len(v.Rows) > listedRows:
		more := fmt.Sprintf("and %d more rows that lead to this violation, which the command why shows", len(v.Rows)-listedRows)
		return append(slices.Clone(v.Rows[:listedRows]), more)
	case len(v.Rows) > 0 || len(v.Values) == 0:
		return v.Rows
	}
	values := make([]string, len(v.Values))
	for i, t := range v.Values {
		values[i] = valueOf(t)
	}
	return []string{"for " + strings.Join(values, ", ")}
}

// valueOf spells a term. One from a column that may hold NULL has been read as text.
func valueOf(t logic.Term) string {
	if t == logic.Typed(t.Text, "") && (t.Text == datalog.NullText || value.IsWholeNumber(t.Text)) {
		return t.Text
	}
	return t.String()
}
