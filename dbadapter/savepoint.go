package dbadapter

import (
	"context"
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Savepoint returns what undoes all that the transaction does from now on, and keeps its snapshot. If
// that fails, the transaction is over. The name is a word that no other savepoint in force has.
func (s *Session) Savepoint(ctx context.Context, name string, _ private.Token) (undo func() error, err error) {
	staged := slices.Clone(s.staged)
	_, err = s.exec(ctx, "SAVEPOINT "+name)
	return func() error {
		s.staged = staged
		return s.execAll(ctx, "ROLLBACK TO SAVEPOINT "+name, "RELEASE SAVEPOINT "+name)
	}, err
}

// attempt runs a statement in such a way that the transaction outlives ErrTooLong.
func (s *Session) attempt(ctx context.Context, statement string) (int64, error) {
	if _, err := s.exec(ctx, "SAVEPOINT attempt"); err != nil {
		return 0, err
	}
	affected, err := s.exec(ctx, statement)
	if errors.Is(err, ErrTooLong) {
		if _, err := s.exec(ctx, "ROLLBACK TO SAVEPOINT attempt; RELEASE SAVEPOINT attempt"); err != nil {
			return 0, err
		}
	}
	if err == nil {
		_, err = s.exec(ctx, "RELEASE SAVEPOINT attempt")
	}
	return affected, err
}
