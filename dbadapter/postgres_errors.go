package dbadapter

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"
)

// programLimitExceeded is the SQLSTATE of a value that no index can hold, and of a few rarer limits.
// Only the code tells an error: its message is in the server's language.
const programLimitExceeded = "54000"

const insufficientPrivilege = "42501"

// The SQLSTATEs of an overflow.
const (
	numberOutOfRange = "22003"
	momentOutOfRange = "22008"
)

// ErrTooLong is matched by the error for a value that no index can hold.
var ErrTooLong = errors.New("a value is too long for an index")

type postgresError struct{ *pgconn.PgError }

func (e postgresError) Error() string {
	if e.Code == untranslatableCharacter {
		return "the rules, a file or the query have a character that the database's encoding lacks. PostgreSQL says: " + e.Message
	}
	if e.isOverflow() {
		return "overflow: PostgreSQL says: " + e.Message
	}
	return strings.TrimSpace("PostgreSQL says: " + e.Message + "\n  " + strings.ReplaceAll(e.Detail, "\n", "\n  "))
}

func (e postgresError) isOverflow() bool {
	return e.Code == numberOutOfRange || e.Code == momentOutOfRange
}

func (e postgresError) Unwrap() error { return e.PgError }

func (e postgresError) Is(target error) bool {
	return target == ErrTooLong && e.Code == programLimitExceeded
}

func explainPostgres(err error) error {
	if reported, ok := errors.AsType[*pgconn.PgError](err); ok {
		return postgresError{reported}
	}
	return nil
}

// innermost returns the cause of the last attempt to connect, without the addresses around it.
func innermost(err error) error {
	if worded := explainPostgres(err); worded != nil {
		return worded
	}
	for {
		switch e := err.(type) { //nolint:errorlint // this is the unwrapping
		case interface{ Unwrap() []error }:
			err = e.Unwrap()[len(e.Unwrap())-1]
		case interface{ Unwrap() error }:
			if e.Unwrap() == nil {
				return err
			}
			err = e.Unwrap()
		default:
			return err
		}
	}
}

func (e *postgresEngine) failure(ctx context.Context, err error) error {
	if err != nil && ctx.Err() == nil && e.conn.IsClosed() {
		return fmt.Errorf("the connection to PostgreSQL was lost: %w", innermost(err))
	}
	return explain(ctx, err)
}
