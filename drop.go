package rewritesql

import "context"

// Drop removes all that was made for a target, or nothing: its tables and views, what incremental runs keep,
// their triggers, and its history. It returns the names of the tables and views. It fails, and names it, if
// something of yours depends on one.
func (db *DB) Drop(ctx context.Context, into string) ([]string, error) {
	if err := validateTarget(into); err != nil {
		return nil, err
	}
	return db.opened.Drop(ctx, targetOf(into))
}
