package dbadapter

import (
	"context"
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// InstallViews installs or replaces views, in one transaction. If they are all there are, it drops
// our others. It returns the names of those that it dropped.
func (s *Session) InstallViews(ctx context.Context, target string, views []sqlgen.View, all bool) ([]string, error) {
	t, err := s.Start(ctx, &Run{Target: target})
	if err != nil {
		return nil, err
	}
	var results []sqlgen.Result
	var install []sqlgen.Statement
	change := replacement{columns: map[string][]objectColumn{}}
	sameType := func(a, b objectColumn) bool { return a.typeName == b.typeName }
	for _, v := range views {
		if install == nil {
			install = sqlgen.Prepare(s.dialect, target)
		}
		results, install = append(results, v.Result), append(install, v.Install...)
		columns := layout(s.dialect, v.Result)
		if old, exists := t.objects[v.Result.Name]; exists && slices.EqualFunc(old.columns, columns, sameType) {
			change.refreshed, change.columns[old.name] = append(change.refreshed, old), columns
		} else if exists {
			change.remade = append(change.remade, old)
		}
	}
	if _, err := t.claim(results, "view"); err != nil {
		return nil, err
	}
	var dropped []string
	if all {
		change.gone = t.others(results, "view")
		for _, o := range change.gone {
			dropped = append(dropped, o.name)
		}
	}
	change.install = func() error { return s.Exec(ctx, install...) }
	if err := s.replace(ctx, change); err != nil {
		return nil, fmt.Errorf("changing the views: %w", err)
	}
	return dropped, s.Commit(ctx)
}
