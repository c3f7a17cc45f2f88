package dbadapter

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// A SQLite log has the key of each row that a writer may have touched, and the row as it was before the
// first touch, if there was one. The change is then those old rows out, and the present ones with their keys in.
//
// To log a row that stays as it is does no harm. So before an INSERT or UPDATE, the triggers log each
// row that it conflicts with, which REPLACE would delete without firing a trigger.

// sqliteLogAdvice ends the name of a log. SQLite fails a write whose trigger names a missing table, and says only that name.
const sqliteLogAdvice = "_if_this_is_missing_or_altered_run_rewrite_sql_materialize_or_drop"

var sqliteLogEvents = []string{"BEFORE INSERT", "AFTER INSERT", "BEFORE UPDATE", "BEFORE DELETE"}

func sqliteLogTable(names upkeepNames, id capture.SourceID) string {
	return "rewrite_sql_" + names.logs() + string(id) + sqliteLogAdvice
}

func sqliteLogTrigger(log, event string) string {
	return strings.TrimSuffix(log, sqliteLogAdvice) + "_" + strings.ToLower(strings.ReplaceAll(event, " ", "_"))
}

// schemaEntry is a row of sqlite_master.
type schemaEntry struct{ rowid, sort, name, table, sql string }

func (e *sqliteEngine) entries(ctx context.Context) ([]schemaEntry, error) {
	rows, err := texts(ctx, e, "SELECT rowid, type, name, tbl_name, sql FROM main.sqlite_master WHERE type <> 'index' ORDER BY rowid")
	var schema []schemaEntry
	for _, row := range rows {
		schema = append(schema, schemaEntry{row[0], row[1], row[2], row[3], row[4]})
	}
	return schema, err
}

func (e *sqliteEngine) inspectLogs(ctx context.Context, names upkeepNames, sources []plan.Source) ([]*changeLog, error) {
	schema, err := e.entries(ctx)
	if err != nil {
		return nil, err
	}
	var ownTriggers []schemaEntry
	isDefined := map[string]bool{}
	for _, entry := range schema {
		isDefined[entry.sql] = true
		if entry.sort == "trigger" && !strings.HasPrefix(entry.name, "rewrite_sql_") {
			ownTriggers = append(ownTriggers, entry)
		}
	}
	var logs []*changeLog
	for _, source := range sources {
		log := &changeLog{source: source, table: sqliteLogTable(names, capture.IDOf(source))}
		logs = append(logs, log)
		var keys sqliteKeys
		if keys, log.obstacle, err = e.keysForLog(ctx, source.Table.Name); err != nil {
			return nil, err
		}
		if log.obstacle == "" && hidesInserts(source.Table.Name, ownTriggers) {
			log.obstacle = "a trigger on it may change or hide a new row before ours sees it"
		}
		if log.obstacle != "" {
			continue
		}
		describeSQLiteLog(log, names, keys)
		log.isIntact = !slices.ContainsFunc(log.install, func(definition string) bool { return !isDefined[definition] })
		log.epoch = sqliteEpoch(schema, log.table)
	}
	return logs, nil
}

func (e *sqliteEngine) epoch(ctx context.Context, _, log string) (string, error) {
	schema, err := e.entries(ctx)
	return sqliteEpoch(schema, log), err
}

// sqliteEpoch shows a trigger that was dropped and made again: it has another rowid, as the ledger comes after it.
func sqliteEpoch(schema []schemaEntry, log string) (epoch string) {
	for _, entry := range schema {
		if strings.HasPrefix(entry.name, strings.TrimSuffix(log, sqliteLogAdvice)) {
			epoch = capture.Digest(epoch, entry.rowid, entry.sql)
		}
	}
	return epoch
}

var (
	afterInsert  = lazy.NewRegexp(`\bafter\s+insert\b`)
	triggerStart = lazy.NewRegexp(`\bbegin\b`)
	stopsFiring  = lazy.NewRegexp(`\braise\s*\(\s*(ignore|fail)\b`)
)

// hidesInserts reports whether a user's trigger may come between an insert and ours, and touch the table or skip ours.
// Only ours knows the new row's rowid, and SQLite does not promise which fires first.
func hidesInserts(table string, triggers []schemaEntry) bool {
	comesBetween := func(t schemaEntry) bool {
		return strings.EqualFold(t.table, table) && afterInsert.MatchString(folded(t.sql))
	}
	writes := regexp.MustCompile(`\b(update(\s+or\s+\w+)?|into|delete\s+from)\s*["\[]?` + regexp.QuoteMeta(folded(table)) + `(\W|$)`)
	interferes := func(t schemaEntry) bool {
		parts := triggerStart.Split(folded(t.sql), 2)
		return writes.MatchString(parts[len(parts)-1]) || stopsFiring.MatchString(folded(t.sql))
	}
	return slices.ContainsFunc(triggers, comesBetween) && slices.ContainsFunc(triggers, interferes)
}

// sqliteKeys are the ways in which a table tells its rows apart.
type sqliteKeys struct {
	// identity is the rowid, or else the primary key.
	identity []string
	// conflicts has, for each unique key, a condition on the row t that NEW conflicts with.
	conflicts []string
}

// keysForLog returns those of a table, or else why it can have no log.
func (e *sqliteEngine) keysForLog(ctx context.Context, table string) (keys sqliteKeys, obstacle string, err error) {
	kind, err := texts(ctx, e, "SELECT wr FROM pragma_table_list(?) WHERE schema = 'main' AND type = 'table'", table)
	if len(kind) == 0 {
		return keys, "a virtual table can have no trigger", err
	}
	columns, err := texts(ctx, e, `SELECT x.origin, x.partial OR a.hidden IS NOT 0, c.seqno, c.name, c.coll, CASE WHEN a."notnull" THEN a.dflt_value END
		FROM pragma_index_list(?1, 'main') AS x, pragma_index_xinfo(x.name, 'main') AS c LEFT JOIN pragma_table_xinfo(?1, 'main') AS a ON a.cid = c.cid
		WHERE x."unique" AND c."key" ORDER BY x.name, c.seqno`, table)
	if err != nil {
		return keys, "", err
	}
	hasRowid := kind[0][0] == "0"
	for _, row := range columns {
		if isComputed := row[1] == "1"; isComputed {
			return keys, "a trigger cannot tell what REPLACE deletes through a unique index that is partial or on an expression", nil
		}
		name := sqlgen.Identifier(row[3])
		if row[5] != "" { // REPLACE puts the default in place of a NULL, after the trigger has run
			return keys, "a trigger cannot tell what REPLACE deletes through a unique column with NOT NULL and a default", nil
		}
		if test := "t." + name + " = NEW." + name + " COLLATE " + sqlgen.Identifier(row[4]); row[2] == "0" {
			keys.conflicts = append(keys.conflicts, test)
		} else {
			keys.conflicts[len(keys.conflicts)-1] += " AND " + test
		}
		if !hasRowid && row[0] == "pk" {
			keys.identity = append(keys.identity, name)
		}
	}
	if !hasRowid {
		return keys, "", nil
	}
	free, err := firstCells(ctx, e, `SELECT column1 FROM (VALUES ('_rowid_'), ('rowid'), ('oid'))
		WHERE column1 NOT IN (SELECT lower(name) FROM pragma_table_xinfo(?, 'main'))`, table)
	if len(free) == 0 {
		return keys, "its columns hide its rowid", err
	}
	keys.identity = free[:1]
	keys.conflicts = append(keys.conflicts, "t."+free[0]+" = NEW."+free[0])
	return keys, "", nil
}

func describeSQLiteLog(log *changeLog, names upkeepNames, keys sqliteKeys) {
	table, columns := sqlgen.Identifier(log.source.Table.Name), capture.ColumnNames(log.source)
	oldValues := plan.Numbered(len(columns))
	var logKey, ownKey, newKey, isOld, isLogged []string
	for i, column := range keys.identity {
		key := fmt.Sprint("k", i+1)
		logKey, ownKey, newKey = append(logKey, key), append(ownKey, "t."+column), append(newKey, "NEW."+column)
		isOld = append(isOld, "t."+column+" = OLD."+column)
		// The first comparison is the one that an index serves, and the second is exact.
		isLogged = append(isLogged, fmt.Sprintf("t.%[1]s = logged.%[2]s AND logged.%[2]s = +t.%[1]s", column, key))
	}
	key := strings.Join(logKey, ", ")
	// ON CONFLICT keeps the first entry, whatever the writer's statement says of its own conflicts.
	touch := func(conditions ...string) string {
		var statements string
		for _, condition := range conditions {
			statements += fmt.Sprintf("  INSERT INTO %s SELECT %s, %s FROM %s AS t WHERE %s ON CONFLICT DO NOTHING;\n",
				log.table, strings.Join(ownKey, ", "), listed("t.", columns, "1"), table, condition)
		}
		return statements
	}
	touchOld := touch(strings.Join(isOld, " AND "))
	touchNew := fmt.Sprintf("  INSERT INTO %s (%s, existed) VALUES (%s, 0) ON CONFLICT DO NOTHING;\n", log.table, key, strings.Join(newKey, ", "))
	bodies := []string{touch(keys.conflicts...), touchNew, touchOld + touch(keys.conflicts...) + touchNew, touchOld}

	log.install = []string{fmt.Sprintf("CREATE TABLE %s (%s, %s, PRIMARY KEY (%[2]s)) WITHOUT ROWID", log.table, key, listed("", oldValues, "existed"))}
	for i, event := range sqliteLogEvents {
		log.install = append(log.install, fmt.Sprintf("CREATE TRIGGER %s %s ON %s BEGIN\n%sEND", sqliteLogTrigger(log.table, event), event, table, bodies[i]))
	}
	log.install = append(log.install, sqliteGuards(names, log.table, "update", "delete")...)
	log.rows = fmt.Sprintf("SELECT %s FROM %s AS logged CROSS JOIN %s AS t ON %s\nUNION ALL SELECT %s FROM %[2]s WHERE existed",
		listed("t.", columns, "1 AS "+plan.CountColumn), log.table, log.source.Table.SQL, strings.Join(isLogged, " AND "), listed("", oldValues, "-1"))
}
