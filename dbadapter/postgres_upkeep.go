package dbadapter

import (
	"context"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// upkeepSetting is set within an incremental run, to its target.
const upkeepSetting = "rewrite_sql.upkeep"

func (e *postgresEngine) keptObjects(ctx context.Context, names upkeepNames) ([]keptObject, error) {
	rows, err := texts(ctx, e, `
		WITH own AS NOT MATERIALIZED (
			SELECT c.oid, c.relname, c.relkind, n.nspname, format('%I.%I', n.nspname, c.relname) AS name
			FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace WHERE pg_has_role(c.relowner, 'USAGE'))
		SELECT 'table', name, '' FROM own WHERE relkind = 'r' AND nspname = 'rewrite_sql' AND (starts_with(relname, $1) OR relname = $2)
		UNION SELECT 'index', i.name, t.name FROM own AS i JOIN pg_index AS x ON x.indexrelid = i.oid JOIN own AS t ON t.oid = x.indrelid
			WHERE starts_with(i.relname, 'rewrite_sql_' || $1)
		UNION SELECT 'guard', g.tgname, t.name FROM pg_trigger AS g JOIN own AS t ON t.oid = g.tgrelid WHERE g.tgname = 'rewrite_sql_' || $3
		UNION SELECT 'log', name, '' FROM own WHERE relkind = 'r' AND nspname = 'rewrite_sql' AND starts_with(relname, $4)
		UNION SELECT 'log', format('%I.%I', n.nspname, p.proname), '' FROM pg_proc AS p JOIN pg_namespace AS n ON n.oid = p.pronamespace
			WHERE n.nspname = 'rewrite_sql' AND p.proname BETWEEN $4 AND $4 || 'g' AND pg_has_role(p.proowner, 'USAGE')
		ORDER BY 1, 2, 3`, names.kept(), names.ledger(), names.guards(), names.logs())
	var objects []keptObject
	for _, row := range rows {
		objects = append(objects, keptObject{keptKind(row[0]), row[1], row[2]})
	}
	return objects, err
}

// dropKept drops a log's triggers with their function, which takes no rights on their tables.
func (e *postgresEngine) dropKept(ctx context.Context, o keptObject) error {
	switch o.kind {
	case keptIndex:
		return execAll(ctx, e, "DROP INDEX IF EXISTS "+o.name)
	case keptGuard:
		return execAll(ctx, e, "DROP TRIGGER IF EXISTS "+o.name+" ON "+o.table)
	case keptLog:
		return execAll(ctx, e, "DROP FUNCTION IF EXISTS "+o.name+"() CASCADE", "DROP TABLE IF EXISTS "+o.name)
	}
	return execAll(ctx, e, "DROP TABLE IF EXISTS "+o.name)
}

// stamps has the transactions that last wrote the catalog's rows, so that a trigger which was disabled
// for a while shows, and so does a restore. A GRANT or a VACUUM FULL does not.
func (e *postgresEngine) stamps(ctx context.Context, names upkeepNames) (map[string]string, error) {
	rows, err := texts(ctx, e, `
		SELECT format('%I.%I', n.nspname, c.relname), concat_ws(' ', c.oid, c.relpersistence, g.xmin,
			ARRAY(SELECT a.xmin FROM pg_attribute AS a WHERE a.attrelid = c.oid AND a.attnum > 0 ORDER BY a.attnum),
			ARRAY(SELECT x.indexrelid FROM pg_index AS x JOIN pg_class AS i ON i.oid = x.indexrelid
				WHERE x.indrelid = c.oid AND starts_with(i.relname, 'rewrite_sql_' || $2) ORDER BY i.relname))
		FROM pg_trigger AS g JOIN pg_class AS c ON c.oid = g.tgrelid JOIN pg_namespace AS n ON n.oid = c.relnamespace
		WHERE g.tgname = 'rewrite_sql_' || $1 AND g.tgenabled = 'A'`, names.guards(), names.kept())
	stamps := map[string]string{}
	for _, row := range rows {
		stamps[row[0]] = capture.Digest(row[1])
	}
	return stamps, err
}

// guard keeps a guard that is there, since dropping one would shut readers out.
func (e *postgresEngine) guard(ctx context.Context, names upkeepNames, tables []string) error {
	rows, err := texts(ctx, e, `SELECT name, g.tgenabled FROM unnest(CAST($1 AS text[])) AS name
		LEFT JOIN pg_trigger AS g ON g.tgrelid = CAST(name AS regclass) AND g.tgname = 'rewrite_sql_' || $2`, textArray(tables), names.guards())
	if err != nil {
		return err
	}
	var statements []string
	for _, row := range rows {
		switch table, state := row[0], row[1]; state {
		case "":
			statements = append(statements, postgresGuard(names, table, "INSERT OR UPDATE OR DELETE OR TRUNCATE")...)
		case "A":
		default:
			statements = append(statements, enableAlways(table, "rewrite_sql_"+names.guards()))
		}
	}
	return execAll(ctx, e, statements...)
}

func postgresGuard(names upkeepNames, table, events string) []string {
	trigger, target := "rewrite_sql_"+names.guards(), sqlgen.Postgres().Quote(names.target)
	return []string{
		"CREATE TRIGGER " + trigger + " AFTER " + events + " ON " + table +
			" WHEN (current_setting('" + upkeepSetting + "', TRUE) IS DISTINCT FROM " + target + ")" +
			" EXECUTE FUNCTION rewrite_sql.notice_edit(" + target + ")",
		enableAlways(table, trigger),
	}
}

// enableAlways has a trigger fire under any session_replication_role.
func enableAlways(table, trigger string) string {
	return "ALTER TABLE " + table + " ENABLE ALWAYS TRIGGER " + trigger
}

func (e *postgresEngine) conceal(ctx context.Context, tables []string) error {
	revokes, err := firstCells(ctx, e, `
		SELECT DISTINCT 'REVOKE ALL ON ' || name || ' FROM ' || CASE g.grantee WHEN 0 THEN 'PUBLIC' ELSE CAST(CAST(g.grantee AS regrole) AS text) END
		FROM unnest(CAST($1 AS text[])) AS name JOIN pg_class AS c ON c.oid = CAST(name AS regclass), aclexplode(c.relacl) AS g
		WHERE g.grantee <> c.relowner`, textArray(tables))
	if err != nil {
		return err
	}
	return execAll(ctx, e, revokes...)
}

// checksum hashes the text of each value, which our transactions have printed without loss.
func (e *postgresEngine) checksum(columns []string) string {
	hash := "0"
	for _, column := range columns {
		text := "CAST(t." + sqlgen.Identifier(column) + " AS text)"
		hash = strings.NewReplacer("{text}", text, "{seed}", hash).Replace(
			`hashtextextended(coalesce({text}, '') COLLATE "C", {seed} # CAST({text} IS NULL AS integer))`)
	}
	return "concat(count(*), ' ', sum(" + hash + "))"
}
