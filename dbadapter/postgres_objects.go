package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/sqlgen"
)

func (e *postgresEngine) objects(ctx context.Context, target string) (map[string]object, error) {
	rows, err := texts(ctx, e, `
		SELECT c.relname, CASE c.relkind WHEN 'r' THEN 'table' WHEN 'v' THEN 'view' ELSE 'relation' END,
			strpos(obj_description(c.oid, 'pg_class'), $2) > 0, a.attname, format_type(a.atttypid, a.atttypmod)
		FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
		LEFT JOIN pg_attribute AS a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
		WHERE n.nspname = $1 ORDER BY c.relname, a.attnum`, target, sqlgen.Marker(target))
	objects := map[string]object{}
	for _, row := range rows {
		objects[row[0]] = object{
			name: sqlgen.ResultName(sqlgen.Postgres(), target, row[0]), sort: row[1], ours: row[2] == "true",
			columns: append(objects[row[0]].columns, objectColumn{row[3], row[4]}),
		}
	}
	return objects, err
}

// renames returns statements that give the first columns new names, even if two swap theirs.
func renames(o object, columns []objectColumn) []string {
	var first, second []string
	for i := range min(len(o.columns), len(columns)) {
		if between := "_renamed_" + strconv.Itoa(i); o.columns[i].name != columns[i].name {
			first = append(first, "ALTER TABLE "+o.name+" RENAME COLUMN "+sqlgen.Identifier(o.columns[i].name)+" TO "+between)
			second = append(second, "ALTER TABLE "+o.name+" RENAME COLUMN "+between+" TO "+sqlgen.Identifier(columns[i].name))
		}
	}
	return append(first, second...)
}

// reshape alters the table, so that its indexes and grants stay. PostgreSQL itself refuses to
// change a column that a view reads, but would drop a column's indexes without a word.
func (e *postgresEngine) reshape(ctx context.Context, old object, p sqlgen.Publication) error {
	columns := layout(sqlgen.Postgres(), p.Result)
	var drops, changes []string
	for _, c := range old.columns[min(len(old.columns), len(columns)):] {
		users, err := texts(ctx, e, `SELECT pg_describe_object(d.classid, d.objid, d.objsubid) FROM pg_depend AS d
			JOIN pg_attribute AS a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
			WHERE d.refclassid = CAST('pg_class' AS regclass) AND d.refobjid = CAST($1 AS regclass) AND a.attname = $2`, old.name, c.name)
		if err != nil {
			return err
		}
		if len(users) > 0 {
			return fmt.Errorf("%s depends on the column %s, which is to go", users[0][0], c.name)
		}
		drops = append(drops, "ALTER TABLE "+old.name+" DROP COLUMN "+sqlgen.Identifier(c.name))
	}
	for i, c := range columns {
		if i >= len(old.columns) {
			changes = append(changes, "ALTER TABLE "+old.name+" ADD COLUMN "+sqlgen.Identifier(c.name)+" "+c.typeName)
		} else if c.typeName != old.columns[i].typeName {
			changes = append(changes, "ALTER TABLE "+old.name+" ALTER COLUMN "+sqlgen.Identifier(c.name)+" TYPE "+c.typeName+" USING NULL")
		}
	}
	var empty []string
	if len(drops)+len(changes) > 0 {
		// Emptying the table would cascade to the user's rows.
		keys, err := texts(ctx, e, `SELECT pg_describe_object(tableoid, oid, 0) FROM pg_constraint WHERE confrelid = CAST($1 AS regclass)`, old.name)
		if err != nil {
			return err
		}
		if len(keys) > 0 {
			return fmt.Errorf("%s depends on it", keys[0][0])
		}
		empty = []string{"DELETE FROM " + old.name}
	}
	_, err := e.exec(ctx, strings.Join(slices.Concat(empty, drops, renames(old, columns), changes), ";"))
	return err
}

// replace keeps a view's options, which CREATE OR REPLACE resets, and the grants on one that must
// be dropped to get other columns. Nothing cascades: PostgreSQL names a user's object in the way.
func (e *postgresEngine) replace(ctx context.Context, change replacement) error {
	var before, after, dropped []string
	for i, o := range slices.Concat(change.remade, change.refreshed) {
		rows, err := texts(ctx, e, `
			SELECT format('ALTER VIEW %s SET (%s)', CAST($1 AS text), array_to_string(reloptions, ', '))
			FROM pg_class WHERE oid = CAST(CAST($1 AS text) AS regclass) AND reloptions IS NOT NULL
			UNION ALL
			SELECT format('GRANT %s %s ON %s TO %s%s', g.privilege_type, given.columns, CAST($1 AS text),
				CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(g.grantee AS regrole) AS text) END,
				CASE WHEN g.is_grantable THEN ' WITH GRANT OPTION' END)
			FROM (SELECT oid, '', relacl FROM pg_class UNION ALL SELECT attrelid, format('(%I)', attname), attacl FROM pg_attribute)
				AS given (oid, columns, acl), aclexplode(given.acl) AS g
			WHERE given.oid = CAST(CAST($1 AS text) AS regclass) AND $2`, o.name, strconv.FormatBool(i < len(change.remade)))
		if err != nil {
			return err
		}
		for _, row := range rows {
			after = append(after, row[0])
		}
	}
	going := slices.Concat(change.gone, change.remade)
	for _, o := range going {
		dropped = append(dropped, o.name)
	}
	if len(going) > 0 {
		for _, o := range change.refreshed { // for the moment, these read nothing that is to go
			var nulls []string
			for _, c := range o.columns {
				nulls = append(nulls, "CAST(NULL AS "+c.typeName+") AS "+sqlgen.Identifier(c.name))
			}
			before = append(before, "CREATE OR REPLACE VIEW "+o.name+" AS SELECT "+strings.Join(nulls, ", "))
		}
		before = append(before, "DROP "+strings.ToUpper(going[0].sort)+" "+strings.Join(dropped, ", "))
	}
	for _, o := range change.refreshed {
		before = append(before, renames(o, change.columns[o.name])...)
	}
	if _, err := e.exec(ctx, strings.Join(before, ";")); err != nil {
		return err
	}
	if err := change.install(); err != nil {
		return err
	}
	_, err := e.exec(ctx, strings.Join(after, ";"))
	return err
}
