package dbadapter

import (
	"context"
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
