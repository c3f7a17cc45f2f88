package dbadapter

import (
	"context"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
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
	if _, err := t.claim(resultsOf(views), viewSort); err != nil {
		return nil, err
	}
	options := deploy.Options{DropOthers: all}
	if err := t.replaceViews(ctx, views, options); err != nil {
		return nil, fmt.Errorf("changing the views: %w", err)
	}
	var dropped []string
	for _, o := range t.unwantedViews(views, options) {
		dropped = append(dropped, o.name)
	}
	return dropped, s.Commit(ctx)
}

func resultsOf(views []sqlgen.View) []plan.Result {
	return lists.Map(views, func(v sqlgen.View) plan.Result { return v.Result })
}

func (t *Target) unwantedViews(views []sqlgen.View, options deploy.Options) []object {
	if !options.DropOthers {
		return nil
	}
	return t.others(resultsOf(views), viewSort)
}

func (t *Target) replaceViews(ctx context.Context, views []sqlgen.View, options deploy.Options) error {
	if t.session.db.postgres {
		return t.replacePostgresViews(ctx, views, options)
	}
	return t.replaceSQLiteViews(ctx, views, t.unwantedViews(views, options))
}

func (t *Target) replacePostgresViews(ctx context.Context, views []sqlgen.View, options deploy.Options) error {
	statements := sqlgen.ReplaceViews(t.name, views, options)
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
