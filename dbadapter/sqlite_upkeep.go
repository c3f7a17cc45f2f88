package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

func (e *sqliteEngine) keptObjects(ctx context.Context, names upkeepNames) ([]keptObject, error) {
	rows, err := texts(ctx, e, `SELECT type, name, tbl_name FROM main.sqlite_master WHERE name GLOB 'rewrite_sql_*' ORDER BY type = 'table', name`)
	var objects []keptObject
	for _, row := range rows {
		o := keptObject{name: sqlgen.Identifier(row[1])}
		sort, name := row[0], strings.TrimPrefix(row[1], "rewrite_sql_")
		switch {
		case sort == "table" && (strings.HasPrefix(name, names.kept()) || name == names.ledger()):
			o.kind = keptTable
		case sort == "index" && strings.HasPrefix(name, names.kept()):
			o.kind, o.table = keptIndex, sqlgen.Identifier(row[2])
		case sort == "trigger" && strings.HasPrefix(name, names.guards()):
			o.kind, o.table = keptGuard, sqlgen.Identifier(row[2])
		case sort != "index" && strings.HasPrefix(name, names.logs()):
			id, _, _ := strings.Cut(strings.TrimPrefix(name, names.logs()), "_")
			o.kind, o.name = keptLog, sqliteLogTable(names, capture.SourceID(id))
		}
		if o.kind != "" && !slices.Contains(objects, o) {
			objects = append(objects, o)
		}
	}
	return objects, err
}

func (e *sqliteEngine) dropKept(ctx context.Context, o keptObject) error {
	switch o.kind {
	case keptIndex:
		return execAll(ctx, e, "DROP INDEX IF EXISTS main."+o.name)
	case keptGuard:
		return execAll(ctx, e, "DROP TRIGGER IF EXISTS main."+o.name)
	case keptLog:
		for _, event := range sqliteLogEvents {
			if err := execAll(ctx, e, "DROP TRIGGER IF EXISTS main."+sqliteLogTrigger(o.name, event)); err != nil {
				return err
			}
		}
	}
	return execAll(ctx, e, "DROP TABLE IF EXISTS main."+o.name)
}

func (e *sqliteEngine) stamps(ctx context.Context, names upkeepNames) (map[string]string, error) {
	rows, err := texts(ctx, e, `SELECT tbl_name, sql FROM main.sqlite_master
		WHERE tbl_name IN (SELECT tbl_name FROM main.sqlite_master WHERE name GLOB 'rewrite_sql_' || ?1 || '*')
			AND (type = 'table' OR name GLOB 'rewrite_sql_' || ?1 || '*' OR name GLOB 'rewrite_sql_' || ?2 || '*')
		ORDER BY name`, names.guards(), names.kept())
	stamps := map[string]string{}
	for _, row := range rows {
		table := sqlgen.Identifier(row[0])
		stamps[table] = capture.Digest(stamps[table], row[1])
	}
	return stamps, err
}

func (e *sqliteEngine) guard(ctx context.Context, names upkeepNames, tables []string) error {
	for _, table := range tables {
		if err := execAll(ctx, e, sqliteGuards(names, table, "insert", "update", "delete")...); err != nil {
			return err
		}
	}
	return nil
}

// sqliteGuards says ON CONFLICT, since the writer's own OR ABORT or OR FAIL would override an OR IGNORE.
func sqliteGuards(names upkeepNames, table string, events ...string) []string {
	quote := sqlgen.SQLite().Quote
	var statements []string
	for _, event := range events {
		statements = append(statements, fmt.Sprintf(
			"CREATE TRIGGER rewrite_sql_%s_%s BEFORE %s ON %s BEGIN INSERT INTO rewrite_sql_notices VALUES (%s, %s) ON CONFLICT DO NOTHING; END",
			names.guards(), capture.Digest(table, event), event, table, quote(names.target), quote(table)))
	}
	return statements
}

func (e *sqliteEngine) conceal(context.Context, []string) error { return nil }

// checksum uses the function of package sqliteext.
func (e *sqliteEngine) checksum(columns []string) string {
	const mostArguments = 100
	if len(columns) >= mostArguments {
		return ""
	}
	return "rewrite_sql_checksum(" + listed("t.", columns, "NULL") + ")"
}
