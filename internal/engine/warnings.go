package engine

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// splitWarnings tells the rows of the constraints that only warn from the others.
//
// Under disjunction a warning has a row without values, for when each case violates it in another
// way. That row says nothing where there are others.
func splitWarnings(rows []row) (violations, warnings []row) {
	hasValues := map[string]bool{}
	for _, r := range rows {
		if r.output.Warns() && len(r.values) > 0 {
			hasValues[wording.Cite(r.output.Violation)] = true
		}
	}
	for _, r := range rows {
		switch {
		case !r.output.Warns():
			violations = append(violations, r)
		case len(r.values) > 0 || !hasValues[wording.Cite(r.output.Violation)]:
			warnings = append(warnings, r)
		}
	}
	return violations, warnings
}

// cautionWarnings reports each constraint that only warns, and that a settled evaluation has found violated.
func (e *Engine) cautionWarnings(v *evaluation) {
	for _, paragraph := range wording.Violations(e.violations(v.warnings)) {
		e.options.caution("the data violates " + paragraph)
	}
}

// conclude tells the user and the history what a settled evaluation has found, and returns its violations.
func (m *materialization) conclude(v *evaluation) ([]row, error) {
	if err := m.report(m.verdict.narrowGaps(m.bound.Program, v.narrow)); err != nil {
		return nil, err
	}
	if v.warnings != nil {
		m.cautionWarnings(v)
		remarks := slices.Concat([]string{m.run.Message}, wording.CountedViolations(m.violations(v.warnings)))
		m.run.Message = strings.TrimPrefix(strings.Join(remarks, "; "), "; ")
	}
	return v.violations, nil
}
