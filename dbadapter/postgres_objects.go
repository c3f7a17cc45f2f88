package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// objects counts a collation that is not deterministic as part of a column's type, so that a result loses it.
func (e *postgresEngine) objects(ctx context.Context, target string) (map[string]object, error) {
	rows, err := texts(ctx, e, `
		SELECT c.relname, CASE c.relkind WHEN 'r' THEN 'table' WHEN 'v' THEN 'view' ELSE 'relation' END,
			strpos(obj_description(c.oid, 'pg_class'), $2) > 0, a.attname, concat(format_type(a.atttypid, a.atttypmod),
				(SELECT ' COLLATE ' || quote_ident(collname) FROM pg_collation WHERE oid = a.attcollation AND NOT collisdeterministic))
		FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
		LEFT JOIN pg_attribute AS a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
		WHERE n.nspname = $1 ORDER BY c.relname, a.attnum`, target, sqlgen.Marker(target))
	objects := map[string]object{}
	for _, row := range rows {
		objects[row[0]] = object{
			name: sqlgen.ResultName(sqlgen.Postgres(), target, row[0]), sort: objectSort(row[1]), ours: row[2] == "true",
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
	for _, name := range displaced(old.columns, columns, plan.HasNamedColumns(p.Result)) {
		if err := e.checkUnused(ctx, old, name, "is to make way for another"); err != nil {
			return err
		}
	}
	var drops, changes []string
	for _, c := range old.columns[min(len(old.columns), len(columns)):] {
		if err := e.checkUnused(ctx, old, c.name, "is to go"); err != nil {
			return err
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
		if err := e.checkUnreferenced(ctx, old); err != nil {
			return err
		}
		empty = []string{"DELETE FROM " + old.name}
	}
	_, err := e.exec(ctx, strings.Join(slices.Concat(empty, drops, renames(old, columns), changes), ";"))
	return err
}

// checkUnreferenced refuses to empty a table where that would reach the user's rows: by a foreign key, or by inheritance.
func (e *postgresEngine) checkUnreferenced(ctx context.Context, table object) error {
	users, err := texts(ctx, e, `SELECT pg_describe_object(tableoid, oid, 0) FROM pg_constraint WHERE confrelid = CAST($1 AS regclass)
		UNION ALL
		SELECT pg_describe_object(CAST('pg_class' AS regclass), inhrelid, 0) FROM pg_inherits WHERE inhparent = CAST($1 AS regclass)`, table.name)
	if err != nil || len(users) == 0 {
		return err
	}
	return fmt.Errorf("%s depends on it", users[0][0])
}

// displaced names the old columns whose place goes to a column that is known to be another: one of the two
// is elsewhere in the other list, or rules give the new name, and the old one was more than a number.
// Whatever reads such a column would silently get the other's values.
func displaced(old, columns []objectColumn, isNamed bool) []string {
	numbered := plan.Numbered(len(old))
	has := func(columns []objectColumn, name string) bool {
		return slices.ContainsFunc(columns, func(c objectColumn) bool { return strings.EqualFold(c.name, name) })
	}
	var names []string
	for i, c := range old[:min(len(old), len(columns))] {
		isOther := has(columns, c.name) || has(old, columns[i].name) || isNamed && c.name != numbered[i]
		if isOther && !strings.EqualFold(c.name, columns[i].name) {
			names = append(names, c.name)
		}
	}
	return names
}

// checkUnused refuses to change a column on which a view, an index, a constraint or a grant depends.
func (e *postgresEngine) checkUnused(ctx context.Context, table object, column, fate string) error {
	users, err := texts(ctx, e, `SELECT pg_describe_object(d.classid, d.objid, d.objsubid) FROM pg_depend AS d
		JOIN pg_attribute AS a ON a.attrelid = d.refobjid AND a.attnum = d.refobjsubid
		WHERE d.refclassid = CAST('pg_class' AS regclass) AND d.refobjid = CAST($1 AS regclass) AND a.attname = $2
		UNION ALL
		SELECT 'a grant' FROM pg_attribute WHERE attrelid = CAST($1 AS regclass) AND attname = $2 AND cardinality(attacl) > 0`, table.name, column)
	if err != nil || len(users) == 0 {
		return err
	}
	return fmt.Errorf("%s depends on the column %s, which %s", users[0][0], column, fate)
}

// replace only drops tables: reshape alters them, and views replace themselves in SQL. Nothing
// cascades, so PostgreSQL names a user's object in the way.
func (e *postgresEngine) replace(ctx context.Context, change replacement) error {
	var names []string
	for _, o := range change.gone {
		names = append(names, o.name)
	}
	if len(names) > 0 {
		if _, err := e.exec(ctx, "DROP TABLE "+strings.Join(names, ", ")); err != nil {
			return err
		}
	}
	return change.install()
}
