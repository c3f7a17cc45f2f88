package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
)

type postgresScripts struct{}

func (postgresScripts) begin() string {
	return `\set ON_ERROR_STOP on
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SET client_min_messages = warning;
BEGIN ISOLATION LEVEL REPEATABLE READ;`
}

func (postgresScripts) settings(site deploy.Site) []sqltree.Node {
	return append(postgresSettings(), siteSettings(site)...)
}

func (postgresScripts) portable(statement string) string { return string(sqlmap.Portable(statement)) }

func (postgresScripts) refuseForeign(target string, results []string, of sort) []sqltree.Node {
	if len(results) == 0 {
		return nil
	}
	kind := "r"
	if of == viewSort {
		kind = "v"
	}
	foreign := sql(`SELECT 1 FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
WHERE n.nspname = {0} AND c.relname IN ({1})
  AND (c.relkind <> {2} OR strpos(coalesce(obj_description(c.oid, 'pg_class'), ''), {3}) = 0)`,
		sqltree.Text(target), texts(results), sqltree.Text(kind), sqltree.Text(Marker(target)))
	return one(raise(foreign, foreignMessage(target, of)))
}

func (postgresScripts) refuseOtherColumns(result *plan.Table) []sqltree.Node {
	other := sql(`SELECT 1 FROM pg_attribute JOIN pg_class AS c ON c.oid = attrelid JOIN pg_namespace AS n ON n.oid = c.relnamespace
WHERE n.nspname = {0} AND c.relname = {1} AND attnum > 0 AND NOT attisdropped
HAVING count(*) NOT IN (0, {3}) OR bool_or(attname NOT IN ({2}))`,
		sqltree.Text(result.Target), sqltree.Text(result.Name), texts(result.ColumnNames()), sqltree.Int(len(result.Columns)))
	return one(raise(other, otherColumnsMessage(result)))
}

// prepare asks first, since even CREATE SCHEMA IF NOT EXISTS needs the right to create one.
func (postgresScripts) prepare(target string) []sqltree.Node {
	return one(block(`BEGIN
  IF NOT EXISTS (SELECT 1 FROM pg_namespace WHERE nspname = {0}) THEN
    CREATE SCHEMA {1};
    COMMENT ON SCHEMA {1} IS {2};
  END IF;
END`, sqltree.Text(target), sqltree.Name(target), sqltree.Text(Marker(target))))
}

// optional binds as rewrite-sql would have, had it seen the database: by exact name first, else in any case.
func (postgresScripts) optional(tables []*plan.Table) surroundings {
	var byPosition, byName [][]*sqltree.Expr
	for _, t := range tables {
		if t.Source.Positional {
			byPosition = append(byPosition, []*sqltree.Expr{sqltree.Text(t.Name), sqltree.Int(len(t.Columns)), sqltree.Text(t.View)})
		} else {
			columns := strings.Join(lists.Map(t.ColumnNames(), sqltree.Identifier), ", ")
			byName = append(byName, []*sqltree.Expr{sqltree.Text(t.Name), sqltree.Int(len(t.Columns)), sqltree.Text(t.View), sqltree.Text(columns)})
		}
	}
	var binds []sqltree.Node
	if byPosition != nil {
		binds = append(binds, block(bindByPosition, sqltree.Values(byPosition), sqltree.Text(Marker("%s"))))
	}
	if byName != nil {
		binds = append(binds, block(bindByColumns, sqltree.Values(byName), sqltree.Text(Marker("%s"))))
	}
	views := lists.Map(tables, func(t *plan.Table) string { return t.View })
	return surroundings{first: binds, last: one(sql("DROP VIEW {0}", sqltree.Names(views)))}
}

const findSource = `    SELECT oid INTO source FROM pg_class
    WHERE lower(relname) = lower(CAST(wanted.name AS name)) AND relkind IN ('r', 'v', 'm', 'p', 'f') AND pg_table_is_visible(oid)
      AND strpos(coalesce(obj_description(oid, 'pg_class'), ''),
        format({1}, (SELECT nspname FROM pg_namespace AS n WHERE n.oid = relnamespace))) = 0
    ORDER BY relname <> wanted.name;`

const bindByPosition = `DECLARE wanted record; source regclass; width integer;
BEGIN -- Each predicate reads the table of its name, or is empty.
  FOR wanted IN SELECT * FROM ({0}) AS v (name, arity, alias)
  LOOP
` + findSource + `
    SELECT count(*) INTO width FROM pg_attribute WHERE attrelid = source AND attnum > 0 AND NOT attisdropped;
    IF source IS NOT NULL AND width <> wanted.arity THEN
      RAISE EXCEPTION '% has % arguments, but table % has % columns', wanted.name, wanted.arity, source, width;
    END IF;
    EXECUTE format('CREATE TEMP VIEW %I AS SELECT * FROM %s AS t', wanted.alias,
      coalesce(CAST(source AS text), '(VALUES (NULL' || repeat(', NULL', wanted.arity - 1) || ') LIMIT 0)'));
  END LOOP;
END`

const bindByColumns = `DECLARE wanted record; source regclass;
BEGIN -- Each predicate reads its columns from the table of its name, or is empty.
  FOR wanted IN SELECT * FROM ({0}) AS v (name, arity, alias, columns)
  LOOP
` + findSource + `
    EXECUTE format('CREATE TEMP VIEW %I AS SELECT %s FROM %s', wanted.alias, wanted.columns,
      coalesce(CAST(source AS text), format('(SELECT NULL%s LIMIT 0) AS t (%s)',
        repeat(', NULL', wanted.arity - 1), coalesce(nullif(wanted.columns, ''), 'c1'))));
  END LOOP;
END`
