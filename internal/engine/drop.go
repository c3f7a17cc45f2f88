package engine

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/private"
)

// Drop removes all that we made for a target. It returns the names of its tables and views.
func (db *DB) Drop(ctx context.Context, target string) ([]string, error) {
	session, err := db.adapter.Session(ctx)
	if err != nil {
		return nil, err
	}
	defer session.Close()
	return session.Drop(ctx, target, private.Token{})
}
