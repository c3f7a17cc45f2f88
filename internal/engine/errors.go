package engine

import (
	"errors"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// IncompleteError says that answers may be missing.
type IncompleteError struct{ Gaps []logic.Gap }

func (e *IncompleteError) Error() string {
	return strings.Join(append([]string{"answers may be incomplete:"}, wording.BriefGaps(e.Gaps)...), "\n  ")
}

// InconsistentError says that the data violates negative constraints.
type InconsistentError struct{ Violations []Violation }

// Violation is one way in which a constraint is violated.
type Violation = wording.Violation

func (e *InconsistentError) Error() string {
	if len(e.Violations) == 0 {
		return "the data violates a constraint"
	}
	paragraphs := wording.Violations(e.Violations)
	if more := len(paragraphs) - wording.Brief; more > 0 {
		paragraphs = append(paragraphs[:wording.Brief], fmt.Sprintf("and %d more, which the command check lists", more))
	}
	return "the data violates a constraint:\n" + indented(paragraphs)
}

func indented(paragraphs []string) string {
	return "  " + strings.ReplaceAll(strings.Join(paragraphs, "\n"), "\n", "\n  ")
}

// Describe returns a violation for people to read.
func Describe(v Violation) string { return wording.Violations([]Violation{v})[0] }

// QueryError says that a query cannot be read or asked, whatever the data.
type QueryError = question.Error

// ErrNotEntailed says that there is nothing to prove.
var ErrNotEntailed = errors.New("it does not follow from the data and the rules")
