package rewritesql

import (
	"context"

	"github.com/rewritesql/rewrite-sql/internal/engine"
)

// Reasoner is rules bound to the tables of a database. It is safe for concurrent use. It reads the
// catalog once, so prepare a new one when tables are added or altered.
type Reasoner struct{ engine *engine.Engine }

// Prepare binds rules to a database: a predicate reads the table or view of its name, unless a
// mapping says otherwise. With a nil db, the Reasoner can only write SQL.
func Prepare(ctx context.Context, rules *Rules, db *DB, options Options) (*Reasoner, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	var opened *engine.DB
	if db != nil {
		opened = db.opened
	}
	bound, err := engine.New(ctx, rules.read, opened, options.forEngine())
	if err != nil {
		return nil, publicError(err)
	}
	return &Reasoner{bound}, nil
}

// Saturate does now, and once, the part of the work that no query changes. Without it, each call
// saturates just the rules that it needs.
func (r *Reasoner) Saturate(ctx context.Context) error {
	return publicError(r.engine.Saturate(ctx))
}
