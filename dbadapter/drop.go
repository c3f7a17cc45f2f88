package dbadapter

import (
	"context"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Drop removes all that we made for a target, in one transaction: its tables and views, what incremental
// runs keep, their triggers, and its history. It returns the names of the tables and views.
func (s *Session) Drop(ctx context.Context, target string, _ private.Token) (dropped []string, err error) {
	err = s.briefly(ctx, target, patience, func() (err error) {
		dropped, err = s.dropTarget(ctx, target)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("nothing was dropped: %w", err)
	}
	return dropped, nil
}

func (s *Session) dropTarget(ctx context.Context, target string) (names []string, err error) {
	version, err := s.format(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.checkHistory(ctx, version); err != nil {
		return nil, err
	}
	if _, err := s.dropKeptIf(ctx, target, func(keptObject) bool { return true }); err != nil {
		return nil, err
	}
	t := &Target{session: s, name: target}
	if t.objects, err = s.objects(ctx, target); err != nil {
		return nil, err
	}
	views := t.others(nil, viewSort)
	tables, err := t.droppable(ctx)
	if err != nil {
		return nil, err
	}
	if err := t.replaceViews(ctx, nil, deploy.Options{DropOthers: true}); err != nil {
		return nil, err
	}
	if err := s.dropObjects(ctx, tables); err != nil {
		return nil, err
	}
	for _, o := range append(views, tables...) {
		names = append(names, o.name)
	}
	if err := s.forgetTarget(ctx, target, version); err != nil {
		return nil, err
	}
	return names, s.dropSchema(ctx, target)
}

// droppable returns the results that the history lists. If it lists none, a script made them, and all are meant.
func (t *Target) droppable(ctx context.Context) ([]object, error) {
	holdings, err := t.session.holdings(ctx, t.name)
	if len(holdings) == 0 {
		return t.others(nil, tableSort), err
	}
	return t.listed(ctx, t.others(nil, tableSort))
}

// forgetTarget deletes a target's history, in whatever format that is.
func (s *Session) forgetTarget(ctx context.Context, target string, version int) error {
	if version == 0 {
		return nil
	}
	if err := s.execAll(ctx, s.deleteChanges(s.is("target", target))); err != nil {
		return err
	}
	return s.forget(ctx, target, tablesByTarget(version)...)
}

// deleteChanges returns a statement that deletes those of the runs that meet a condition.
func (s *Session) deleteChanges(condition string) string {
	return "DELETE FROM " + s.db.historyTable("changes") + " WHERE run_id IN (SELECT id FROM " + s.db.historyTable("runs") + " WHERE " + condition + ")"
}

// dropSchema drops a target's schema if we made it, and a user has put nothing in it and granted nothing on it.
func (s *Session) dropSchema(ctx context.Context, target string) error {
	if !s.db.postgres {
		return nil
	}
	unused, err := firstCells(ctx, s, `SELECT 'DROP SCHEMA ' || quote_ident(nspname) FROM pg_namespace AS n
		WHERE nspname = $1 AND obj_description(oid, 'pg_namespace') = $2 AND nspacl IS NULL AND pg_has_role(nspowner, 'USAGE')
			AND NOT EXISTS (SELECT 1 FROM pg_depend WHERE refclassid = n.tableoid AND refobjid = n.oid)`, target, sqlgen.Marker(target))
	if err != nil {
		return err
	}
	return s.execAll(ctx, unused...)
}
