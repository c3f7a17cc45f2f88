package rewritesql

import (
	"context"
	"io"

	"github.com/rewritesql/rewrite-sql/internal/engine"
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
	// Warnings has those of the constraints whose label starts with warn:, which are no error.
	Warnings []Violation

	details engine.Details
}

// Check reports on the rules, their binding and the constraints. With a report that has violations it
// also returns an *InconsistentError; with one that has gaps, and no Warn, an *IncompleteError.
// Gaps are those of any data, not just of the tables that there are.
func (r *Reasoner) Check(ctx context.Context) (*Report, error) {
	found, err := r.engine.Check(ctx)
	if found == nil {
		return nil, publicError(err)
	}
	return &Report{
		Rules: found.Rules, Existential: found.Existential, Disjunctive: found.Disjunctive, Constraints: found.Constraints, Facts: found.Facts,
		Sources: found.Sources, Gaps: found.Gaps, Violations: publicViolations(found.Violations), Warnings: publicViolations(found.Warnings),
		details: found.Details,
	}, publicError(err)
}

// String returns the report for people.
func (report *Report) String() string {
	found := engine.Report{
		Rules: report.Rules, Existential: report.Existential, Disjunctive: report.Disjunctive, Constraints: report.Constraints, Facts: report.Facts,
		Sources: report.Sources, Gaps: report.Gaps, Violations: engineViolations(report.Violations), Warnings: engineViolations(report.Warnings),
		Details: report.details,
	}
	return found.String()
}

// WriteGraph draws the predicates, the rules between them and their recursion, for Graphviz.
func (r *Reasoner) WriteGraph(w io.Writer) error {
	return r.engine.WriteGraph(w)
}
