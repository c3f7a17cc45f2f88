package rewritesql

import (
	"context"
)

// InstallViews installs a live view for each derived predicate, and one named violations if there are
// constraints, in one transaction. It replaces our earlier views, keeps what users granted or built on
// them, and returns the views' names. Note is told if they would bypass row security.
func (r *Reasoner) InstallViews(ctx context.Context) ([]string, error) {
	return public(r.engine.InstallViews(ctx))
}

// DropViews drops the views that InstallViews made for a target, and nothing else. It returns their names.
func (db *DB) DropViews(ctx context.Context, into string) ([]string, error) {
	if err := validateTarget(into); err != nil {
		return nil, err
	}
	return db.opened.DropViews(ctx, targetOf(into))
}

// ViewsSQL returns a script for psql or sqlite3 that installs the views.
func (r *Reasoner) ViewsSQL(ctx context.Context) (string, error) {
	return public(r.engine.ViewsSQL(ctx))
}

// ViewsMigration returns the views as a goose migration. Up replaces our earlier views, as
// InstallViews does, and Down drops the views.
func (r *Reasoner) ViewsMigration(ctx context.Context) (string, error) {
	return public(r.engine.ViewsMigration(ctx))
}
