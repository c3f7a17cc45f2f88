package dbadapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/capture"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// A PostgreSQL log has each row that a statement removed, with the count -1, and each that it added, with 1.
// A run reads and deletes the rows that its snapshot sees, so those of a transaction that commits later stay
// for the next run, in whatever order they were written.
//
// A statement's triggers are those of the table that it names, and see the rows of all tables below that.
// So each partition or child gets the triggers too, and each change is logged once.

// familyMembers has a row for each source, and each table below it.
const familyMembers = `
	WITH RECURSIVE given AS (
		SELECT n, CAST(to_regclass(name) AS oid) AS oid, CAST(to_regclass(log) AS oid) AS log, CAST(to_regproc(log) AS oid) AS function
		FROM unnest(CAST($1 AS text[]), CAST($2 AS text[])) WITH ORDINALITY AS listed (name, log, n)
	), family AS (
		SELECT n, oid FROM given UNION SELECT n, i.inhrelid FROM family JOIN pg_inherits AS i ON i.inhparent = family.oid
	)
	SELECT given.n, c.oid, format('%I.%I', (SELECT nspname FROM pg_namespace WHERE oid = c.relnamespace), c.relname),
		CASE
			WHEN c.relkind = 'm' THEN 'a materialized view can have no trigger'
			WHEN c.relkind NOT IN ('r', 'p') THEN 'a view, a query or a foreign table can have no trigger'
			WHEN c.relpersistence <> 'p' THEN 'an unlogged table is emptied by a crash, which fires no trigger'
			WHEN c.oid = given.oid AND row_security_active(c.oid) THEN 'row security decides which rows count'
			WHEN (SELECT count(*) FROM pg_inherits WHERE inhrelid = c.oid) > CAST(c.oid <> given.oid AS integer)
				THEN 'a write through its parent table would fire no trigger'
			WHEN c.oid IN (SELECT srrelid FROM pg_subscription_rel) THEN 'a subscription fires no trigger'
			WHEN EXISTS (SELECT 1 FROM pg_attribute WHERE attrelid = c.oid AND attgenerated = 'v') THEN 'a trigger cannot read a virtual column'
			WHEN NOT has_table_privilege(c.oid, 'TRIGGER') THEN 'the role lacks the privilege TRIGGER'
		END,
		pg_has_role(c.relowner, 'USAGE'), c.relkind = 'p' OR c.relhassubclass,
		-- It has its three triggers, and each column of the log has the type of the table's.
		(SELECT count(*) = 3 FROM pg_trigger WHERE tgrelid = c.oid AND tgfoid = given.function AND tgenabled IN ('O', 'A'))
			AND given.log IS NOT NULL AND NOT EXISTS (
				SELECT attname, atttypid, atttypmod FROM pg_attribute WHERE attrelid = given.log AND attnum > 0 AND attname <> $3
				EXCEPT SELECT attname, atttypid, atttypmod FROM pg_attribute WHERE attrelid = c.oid),
		(SELECT prosrc FROM pg_proc WHERE oid = given.function),
		-- A row of the catalog has the transaction that last wrote it: for a TRUNCATE, an ALTER or a restore, that is another.
		concat(c.oid, ARRAY(SELECT xmin FROM pg_class WHERE oid IN (c.oid, given.log) ORDER BY oid),
			ARRAY(SELECT xmin FROM pg_attribute WHERE attrelid IN (c.oid, given.log) AND attnum > 0 ORDER BY attrelid, attnum),
			ARRAY(SELECT xmin FROM pg_trigger WHERE tgrelid = c.oid AND tgfoid = given.function ORDER BY oid),
			ARRAY(SELECT xmin FROM pg_trigger WHERE tgrelid = given.log ORDER BY oid),
			ARRAY(SELECT xmin FROM pg_inherits WHERE inhrelid = c.oid), ARRAY(SELECT xmin FROM pg_proc WHERE oid = given.function),
			ARRAY(SELECT xmin FROM pg_namespace WHERE nspname = 'rewrite_sql'),
			(SELECT sum(hashtextextended(enumlabel, CAST(oid AS bigint))) FROM pg_enum))
	FROM given JOIN family ON family.n = given.n JOIN pg_class AS c ON c.oid = family.oid
	ORDER BY given.n, c.oid <> given.oid, c.oid`

// familyMember is a row of familyMembers.
type familyMember struct {
	oid                            int
	name, obstacle                 string
	isOwned, isParent, hasTriggers bool
	function, epoch                string
}

func (e *postgresEngine) inspectLogs(ctx context.Context, names upkeepNames, sources []plan.Source) ([]*changeLog, error) {
	var logs []*changeLog
	var tables, logTables []string
	for _, source := range sources {
		log := &changeLog{source: source, table: "rewrite_sql." + names.logs() + string(capture.IDOf(source))}
		logs, tables, logTables = append(logs, log), append(tables, source.Table.SQL), append(logTables, log.table)
	}
	families, err := e.families(ctx, tables, logTables)
	for i, log := range logs {
		describePostgresLog(log, names, families[i])
	}
	return logs, err
}

func (e *postgresEngine) epoch(ctx context.Context, table, log string) (string, error) {
	families, err := e.families(ctx, []string{table}, []string{log})
	return familyEpoch(families[0]), err
}

func familyEpoch(family []familyMember) (epoch string) {
	for _, member := range family {
		epoch = capture.Digest(epoch, member.epoch)
	}
	return epoch
}

// families returns the members of each table's family, itself first.
func (e *postgresEngine) families(ctx context.Context, tables, logs []string) ([][]familyMember, error) {
	rows, err := texts(ctx, e, familyMembers, textArray(tables), textArray(logs), plan.CountColumn)
	families := make([][]familyMember, len(tables))
	for _, row := range rows {
		i := number(row[0]) - 1
		families[i] = append(families[i], familyMember{
			oid: number(row[1]), name: row[2], obstacle: row[3], isOwned: row[4] == "true", isParent: row[5] == "true",
			hasTriggers: row[6] == "true", function: row[7], epoch: row[8],
		})
	}
	return families, err
}

func describePostgresLog(log *changeLog, names upkeepNames, family []familyMember) {
	if len(family) == 0 {
		log.obstacle = "it is no longer there"
		return
	}
	if i := slices.IndexFunc(family, func(m familyMember) bool { return m.obstacle != "" }); i >= 0 {
		log.obstacle = family[i].obstacle
		return
	}
	columns := capture.ColumnNames(log.source)
	body := logFunction(log, names, family)
	log.rows = "SELECT " + listed("", columns, plan.CountColumn) + " FROM " + log.table
	log.isIntact, log.epoch = family[0].function == body, familyEpoch(family)
	log.install = slices.Concat([]string{
		"CREATE TABLE " + log.table + " AS SELECT " + listed("t.", columns, "1 AS "+plan.CountColumn) + " FROM " + log.source.Table.SQL + " AS t WITH NO DATA",
		"ALTER TABLE " + log.table + " REPLICA IDENTITY FULL",
		"CREATE FUNCTION " + log.table + "() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS " +
			sqlgen.Postgres().Quote(body),
		"REVOKE ALL ON FUNCTION " + log.table + "() FROM PUBLIC",
	}, postgresGuard(names, log.table, "UPDATE OR DELETE"))
	for _, member := range family {
		log.isIntact = log.isIntact && member.hasTriggers
		log.install = append(log.install, logTriggers(log, member)...)
		log.missesReplicas = log.missesReplicas || !member.isOwned
	}
}

func logTriggers(log *changeLog, member familyMember) []string {
	var statements []string
	for _, event := range []struct{ name, rows string }{
		{"insert", "NEW TABLE AS new_rows"}, {"update", "OLD TABLE AS old_rows NEW TABLE AS new_rows"}, {"delete", "OLD TABLE AS old_rows"},
	} {
		trigger := strings.Replace(log.table, ".", "_", 1) + "_" + event.name
		statements = append(statements, fmt.Sprintf("CREATE TRIGGER %s AFTER %s ON %s REFERENCING %s EXECUTE FUNCTION %s()",
			trigger, event.name, member.name, event.rows, log.table))
		if member.isOwned {
			statements = append(statements, enableAlways(member.name, trigger))
		}
	}
	return statements
}

// logCode lets a write succeed whose table or log has been altered, and has the next run compare the table.
// Any other failure, such as a full disk, is the writer's too.
const logCode = `#variable_conflict use_column
BEGIN
  IF TG_OP <> 'INSERT' THEN
    INSERT INTO {0} ({1}) SELECT {2} FROM old_rows AS t;
  END IF;
  IF TG_OP <> 'DELETE' THEN
    INSERT INTO {0} ({1}) SELECT {3} FROM new_rows AS t;
  END IF;{4}
  RETURN NULL;
EXCEPTION WHEN syntax_error_or_access_rule_violation OR invalid_schema_name OR data_exception OR integrity_constraint_violation THEN
  RAISE WARNING 'rewrite-sql could not log this change of %, so its next run will compare the table: %', TG_TABLE_NAME, SQLERRM;
  BEGIN
    {5};
  EXCEPTION WHEN syntax_error_or_access_rule_violation OR invalid_schema_name THEN NULL;
  END;
  RETURN NULL;
END`

// familyCheck notices a partition that comes and goes between two runs, and takes logged rows with it.
const familyCheck = `
IF (SELECT coalesce(sum(CAST(inhrelid AS bigint)), 0) FROM pg_inherits WHERE inhparent IN ({0})) <> {1} THEN
  {2};
END IF;`

func logFunction(log *changeLog, names upkeepNames, family []familyMember) string {
	columns := capture.ColumnNames(log.source)
	notice := sqltree.Statement("INSERT INTO rewrite_sql.notices SELECT {0}, {1} EXCEPT SELECT * FROM rewrite_sql.notices",
		sqltree.Text(names.target), sqltree.Text(log.table))
	check := sqltree.Statement("")
	if family[0].isParent {
		var oids []*sqltree.Expr
		below := -family[0].oid
		for _, member := range family {
			oids = append(oids, sqltree.Int(member.oid))
			below += member.oid
		}
		check = sqltree.Statement(familyCheck, sqltree.List(oids...), sqltree.Int(below), notice)
	}
	code := sqltree.Statement(logCode, sqltree.Verbatim(log.table), sqltree.Verbatim(listed("", columns, plan.CountColumn)),
		sqltree.Verbatim(listed("t.", columns, "-1")), sqltree.Verbatim(listed("t.", columns, "1")), check, notice)
	return sqltree.Print(code, sqlgen.Postgres().Quote)
}
