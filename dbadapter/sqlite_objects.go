package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// objects reads the columns of tables only: a view is always made anew, and may not even parse.
func (e *sqliteEngine) objects(ctx context.Context, target string) (map[string]object, error) {
	rows, err := texts(ctx, e, `
		SELECT substr(m.name, length(?1) + 2), m.type, instr(m.sql, ?2) > 0, c.name, c.type
		FROM main.sqlite_master AS m LEFT JOIN pragma_table_info(CASE m.type WHEN 'table' THEN m.name END, 'main') AS c
		WHERE lower(substr(m.name, 1, length(?1) + 1)) = ?1 || '_' AND m.type <> 'trigger' ORDER BY m.name, c.cid`, target, sqlgen.Marker(target))
	objects := map[string]object{}
	for _, row := range rows {
		name := strings.ToLower(row[0])
		objects[name] = object{
			name: sqlgen.ResultName(sqlgen.SQLite(), target, row[0]), sort: objectSort(row[1]), ours: row[2] == "1",
			columns: append(objects[name].columns, objectColumn{row[3], strings.ToUpper(row[4])}),
		}
	}
	return objects, err
}

func (e *sqliteEngine) reshape(ctx context.Context, old object, p sqlgen.Publication) error {
	return e.replace(ctx, replacement{remade: []object{old}, install: func() error {
		_, err := e.exec(ctx, p.Ensure[0].SQL)
		return err
	}})
}

// replace makes users' indexes and triggers again. SQLite lets anything be dropped from under a
// view or trigger, so it tries those before and after.
func (e *sqliteEngine) replace(ctx context.Context, change replacement) error {
	going := slices.Concat(change.gone, change.remade)
	if len(going) == 0 {
		return change.install()
	}
	if err := e.refuseForeignKeys(ctx, going); err != nil {
		return err
	}
	probes, err := e.triggerProbes(ctx, change.gone)
	if err != nil {
		return err
	}
	schema, err := texts(ctx, e, "SELECT type, name, tbl_name, sql FROM main.sqlite_master WHERE type <> 'table' AND sql IS NOT NULL")
	if err != nil {
		return err
	}
	var views, attached [][]string
	for _, row := range schema {
		if row[0] == "view" && !isAmong(going, row[1]) && e.works(ctx, row[1]) == nil {
			views = append(views, row)
		} else if row[0] != "view" && isAmong(change.remade, row[2]) {
			attached = append(attached, row)
		}
	}

	for _, o := range going {
		if _, err := e.exec(ctx, "DROP "+string(o.sort)+" main."+o.name); err != nil {
			return err
		}
	}
	if err := change.install(); err != nil {
		return err
	}
	for _, row := range attached {
		if _, err := e.exec(ctx, row[3]); err != nil {
			return fmt.Errorf("the %s %s would break: %w", row[0], row[1], err)
		}
	}
	for _, row := range views {
		if err := e.works(ctx, row[1]); err != nil {
			return fmt.Errorf("the view %s would break: %w", row[1], err)
		}
	}
	for _, probe := range probes {
		if err := e.try(ctx, probe); err != nil {
			return err
		}
	}
	return nil
}

func (e *sqliteEngine) works(ctx context.Context, view string) error {
	_, err := e.exec(ctx, "SELECT * FROM main."+sqlgen.Identifier(view)+" LIMIT 0")
	return err
}
