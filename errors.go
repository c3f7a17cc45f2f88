package rewritesql

import (
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// IncompleteError says that answers may be missing. Those that are given are right.
type IncompleteError struct {
	// Gaps lists what is not used in full, and can matter to what was asked.
	Gaps []logic.Gap
}

func (e *IncompleteError) Error() string {
	return strings.Join(append([]string{"answers may be incomplete:"}, wording.BriefGaps(e.Gaps)...), "\n  ")
}

// InconsistentError says that the data violates negative constraints.
type InconsistentError struct{ Violations []Violation }

// Violation is one way in which a constraint is violated.
type Violation struct {
	Constraint *logic.Rule
	// Values are those for which it is violated. None is a value that a rule left at _.
	Values []logic.Term
	// Rows describes the rows and stated facts that lead there, with _ for such a value. It is set for
	// the first few violations.
	Rows []string
	// More counts further violations of the constraint, which follow this one and are left out.
	More int
}

func (v Violation) String() string { return describeViolations([]Violation{v})[0] }

// describeViolations returns a paragraph for each constraint.
func describeViolations(violations []Violation) []string {
	all := make([]wording.Violation, len(violations))
	for i, v := range violations {
		all[i] = wording.Violation(v)
	}
	return wording.Violations(all)
}

func (e *InconsistentError) Error() string {
	if len(e.Violations) == 0 {
		return "the data violates a constraint"
	}
	paragraphs := describeViolations(e.Violations)
	if more := len(paragraphs) - wording.Brief; more > 0 {
		paragraphs = append(paragraphs[:wording.Brief], fmt.Sprintf("and %d more, which the command check lists", more))
	}
	return "the data violates a constraint:\n" + indented(paragraphs)
}

func indented(paragraphs []string) string {
	return "  " + strings.ReplaceAll(strings.Join(paragraphs, "\n"), "\n", "\n  ")
}

// QueryError says that a query cannot be read or asked, whatever the data.
type QueryError struct{ Err error }

func (e *QueryError) Error() string { return e.Err.Error() }

func (e *QueryError) Unwrap() error { return e.Err }
