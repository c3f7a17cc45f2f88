package dbadapter

import (
	"context"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Site returns what SQL that runs without us must know of the database. The nil DB is an unknown one.
func (db *DB) Site(ctx context.Context, target string, _ private.Token) (site deploy.Site, err error) {
	if db == nil {
		return site, nil
	}
	err = db.Read(ctx, func(s *Session) (err error) {
		if !db.postgres {
			site.Views, err = s.sqliteViews(ctx, target)
			return err
		}
		if site.Settings, err = s.querySettings(ctx); err != nil {
			return err
		}
		site.Views, err = s.postgresViews(ctx, target)
		return err
	})
	return site, err
}

// searchPath returns the schemas in which the session looks for a name, with "$user" settled.
func (s *Session) searchPath(ctx context.Context) ([]string, error) {
	return firstCells(ctx, s, "SELECT name FROM unnest(current_schemas(FALSE)) WITH ORDINALITY AS path (name, n) WHERE name !~ '^pg_temp_' ORDER BY n")
}

// querySettings returns the settings that decide what the names and literals of a mapping mean.
func (s *Session) querySettings(ctx context.Context) ([]deploy.Setting, error) {
	path, err := s.searchPath(ctx)
	if err != nil {
		return nil, err
	}
	if path == nil {
		path = []string{""}
	}
	settings := []deploy.Setting{{Name: "search_path", Values: path}}
	rows, err := texts(ctx, s, `SELECT name, current_setting(name)
		FROM unnest(ARRAY['DateStyle', 'IntervalStyle', 'array_nulls', 'transform_null_equals']) AS name`)
	for _, row := range rows {
		settings = append(settings, deploy.Setting{Name: row[0], Values: row[1:]})
	}
	return settings, err
}

// isInvoker holds of a view v that reads with its reader's rights.
const isInvoker = `EXISTS (SELECT 1 FROM pg_options_to_table(v.reloptions)
	WHERE CASE option_name WHEN 'security_invoker' THEN CAST(option_value AS boolean) END)`

func (s *Session) postgresViews(ctx context.Context, target string) ([]deploy.View, error) {
	rows, err := texts(ctx, s, `SELECT v.relname, `+isInvoker+` FROM pg_class AS v JOIN pg_namespace AS n ON n.oid = v.relnamespace
		WHERE n.nspname = $1 AND v.relkind = 'v' AND strpos(obj_description(v.oid, 'pg_class'), $2) > 0 ORDER BY 1`, target, sqlgen.Marker(target))
	var views []deploy.View
	for _, row := range rows {
		views = append(views, deploy.View{Name: row[0], SecurityInvoker: row[1] == "true"})
	}
	return views, err
}

func (s *Session) sqliteViews(ctx context.Context, target string) ([]deploy.View, error) {
	rows, err := texts(ctx, s, `SELECT v.name, t.sql FROM main.sqlite_master AS v
		LEFT JOIN main.sqlite_master AS t ON t.type = 'trigger' AND t.tbl_name = v.name COLLATE NOCASE
		WHERE v.type = 'view' AND v.name GLOB ?1 || '_*' AND instr(v.sql, ?2) ORDER BY 1, 2`, target, sqlgen.Marker(target))
	var views []deploy.View
	for i, row := range rows {
		if i == 0 || rows[i-1][0] != row[0] {
			views = append(views, deploy.View{Name: strings.TrimPrefix(row[0], target+"_")})
		}
		if last := &views[len(views)-1]; row[1] != "" {
			last.Triggers = append(last.Triggers, row[1])
		}
	}
	return views, err
}
