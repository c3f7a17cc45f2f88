package dbadapter

import (
	"context"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// InstallViews installs or replaces views, in one transaction. If they are all there are, it drops
// our others. It returns the names of those that it dropped.
func (s *Session) InstallViews(ctx context.Context, target string, views []sqlgen.View, all bool) ([]string, error) {
	t, err := s.Start(ctx, &Run{Target: target})
	if err != nil {
		return nil, err
	}
	var results []plan.Result
	for _, v := range views {
		results = append(results, v.Result)
	}
	if _, err := t.claim(results, "view"); err != nil {
		return nil, err
	}
	var gone []object
	if all {
		gone = t.others(results, "view")
	}
	if s.db.postgres {
		err = t.replacePostgresViews(ctx, views, all)
	} else {
		err = t.replaceSQLiteViews(ctx, views, gone)
	}
	if err != nil {
		return nil, fmt.Errorf("changing the views: %w", err)
	}
	var dropped []string
	for _, o := range gone {
		dropped = append(dropped, o.name)
	}
	return dropped, s.Commit(ctx)
}

func (t *Target) replacePostgresViews(ctx context.Context, views []sqlgen.View, all bool) error {
	statements := sqlgen.ReplaceViews(t.name, views, deploy.Options{DropOthers: all})
	if len(views) > 0 {
		statements = append(sqlgen.Prepare(t.session.dialect, t.name), statements...)
	}
	return t.session.Exec(ctx, statements...)
}

func (t *Target) replaceSQLiteViews(ctx context.Context, views []sqlgen.View, gone []object) error {
	var install []sqlgen.Statement
	change := replacement{gone: gone, install: func() error { return t.session.Exec(ctx, install...) }}
	for _, v := range views {
		install = append(install, v.Install...)
		if old, exists := t.objects[v.Result.Name]; exists {
			change.remade = append(change.remade, old)
		}
	}
	return t.session.replace(ctx, change)
}
