package rewritesql

import (
	"errors"

	"github.com/rewritesql/rewrite-sql/internal/engine"
	"github.com/rewritesql/rewrite-sql/logic"
)

// IncompleteError says that answers may be missing. Those that are given are right.
type IncompleteError struct {
	// Gaps lists what is not used in full, and can matter to what was asked.
	Gaps []logic.Gap
}

func (e *IncompleteError) Error() string { return (*engine.IncompleteError)(e).Error() }

// InconsistentError says that the data violates negative constraints.
type InconsistentError struct{ Violations []Violation }

func (e *InconsistentError) Error() string {
	return (&engine.InconsistentError{Violations: engineViolations(e.Violations)}).Error()
}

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

func (v Violation) String() string { return engine.Describe(engine.Violation(v)) }

// QueryError says that a query cannot be read or asked, whatever the data.
type QueryError struct{ Err error }

func (e *QueryError) Error() string { return e.Err.Error() }

func (e *QueryError) Unwrap() error { return e.Err }

// publicError returns an error of the engine as this package's own, if it has a type for that.
func publicError(err error) error {
	if incomplete, ok := errors.AsType[*engine.IncompleteError](err); ok {
		return (*IncompleteError)(incomplete)
	}
	if inconsistent, ok := errors.AsType[*engine.InconsistentError](err); ok {
		return &InconsistentError{publicViolations(inconsistent.Violations)}
	}
	if fault, ok := errors.AsType[*engine.QueryError](err); ok {
		return (*QueryError)(fault)
	}
	return err
}

// public is publicError for a call that also has a result.
func public[T any](result T, err error) (T, error) { return result, publicError(err) }

func publicViolations(violations []engine.Violation) []Violation {
	var own []Violation
	for _, v := range violations {
		own = append(own, Violation(v))
	}
	return own
}

func engineViolations(own []Violation) []engine.Violation {
	var violations []engine.Violation
	for _, v := range own {
		violations = append(violations, engine.Violation(v))
	}
	return violations
}
