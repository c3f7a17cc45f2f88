package rewritesql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// IncompleteError says that answers may be missing. Those that are given are right.
type IncompleteError struct {
	// Gaps lists what is not used in full, and can matter to what was asked.
	Gaps []logic.Gap
}

// shown bounds the gaps, predicates or constraints in one message.
const shown = 5

func (e *IncompleteError) Error() string {
	lines := []string{"answers may be incomplete:"}
	for _, gap := range e.Gaps[:min(len(e.Gaps), shown)] {
		lines = append(lines, describeGap(gap))
	}
	if len(e.Gaps) > shown {
		lines = append(lines, fmt.Sprintf("and %d more, which the command check lists", len(e.Gaps)-shown))
	}
	return strings.Join(lines, "\n  ")
}

func describeGap(gap logic.Gap) string {
	var names []string
	for _, p := range gap.Affects {
		name := p.LocalName()
		if p.Helper {
			name = "the query"
		}
		if len(names) <= shown && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > shown {
		names = append(names[:shown], fmt.Sprintf("and %d more", len(gap.Affects)-shown))
	}
	text := gap.Position.String() + ": " + gap.Reason
	if gap.AffectsAll {
		text += "; any predicate may miss rows"
	} else if names != nil {
		text += "; may miss rows: " + strings.Join(names, ", ")
	}
	if gap.HidesViolation {
		text += "; a contradiction may go unnoticed"
	}
	return text
}

// InconsistentError says that the data violates negative constraints.
type InconsistentError struct{ Violations []Violation }

// Violation is one way in which a constraint is violated.
type Violation struct {
	Constraint *logic.Rule
	// Values are those for which it is violated.
	Values []logic.Term
	// Rows describes the rows and stated facts that lead there. It is set for the first few violations.
	Rows []string
}

func (v Violation) String() string {
	lines := []string{sqlgen.Cite(v.Constraint)}
	for _, row := range v.Rows[:min(len(v.Rows), 4*shown)] {
		lines = append(lines, "  "+row)
	}
	if len(v.Rows) > 4*shown {
		lines = append(lines, fmt.Sprintf("  and %d more, which the command why shows", len(v.Rows)-4*shown))
	}
	if len(v.Rows) == 0 && len(v.Values) > 0 {
		var values []string
		for _, t := range v.Values {
			values = append(values, t.String())
		}
		lines[0] += "    for " + strings.Join(values, ", ")
	}
	return strings.Join(lines, "\n")
}

func (e *InconsistentError) Error() string {
	if len(e.Violations) == 0 {
		return "the data violates a constraint"
	}
	lines := []string{"the data violates a constraint:"}
	for _, v := range e.Violations[:min(len(e.Violations), shown)] {
		if text := v.String(); !slices.Contains(lines, text) { // the same rows may violate it for several values
			lines = append(lines, text)
		}
	}
	if len(e.Violations) > shown {
		lines = append(lines, "and more, which the command check lists")
	}
	return strings.ReplaceAll(strings.Join(lines, "\n"), "\n", "\n  ")
}

// QueryError says that a query cannot be read or asked, whatever the data.
type QueryError struct{ Err error }

func (e *QueryError) Error() string { return e.Err.Error() }

func (e *QueryError) Unwrap() error { return e.Err }
