package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

type sqliteScripts struct{}

// begin stops the shell at the first error. It would otherwise go on, and publish what it had.
func (sqliteScripts) begin() string {
	return `.bail on
PRAGMA recursive_triggers = ON;
PRAGMA case_sensitive_like = OFF;
BEGIN IMMEDIATE;`
}

func (sqliteScripts) settings(deploy.Site) []sqltree.Node { return nil }

func (sqliteScripts) prepare(string) []sqltree.Node { return nil }

func (sqliteScripts) portable(statement string) string { return statement }

func (sqliteScripts) refuseForeign(target string, results []string, of sort) []sqltree.Node {
	if len(results) == 0 {
		return nil
	}
	foreign := sql("SELECT 1 FROM main.sqlite_master WHERE name COLLATE NOCASE IN ({0})\n  AND (type <> {1} OR instr(sql, {2}) = 0)",
		texts(catalogNames(target, results)), sqltree.Text(string(of)), sqltree.Text(Marker(target)))
	return abort(foreign, foreignMessage(target, of))
}

func (sqliteScripts) refuseOtherColumns(result *plan.Table) []sqltree.Node {
	other := sql(`SELECT 1 FROM (SELECT count(*) AS width, total(name COLLATE NOCASE NOT IN ({1})) AS others FROM pragma_table_info({0}, 'main'))
WHERE width NOT IN (0, {2}) OR others > 0`,
		texts(catalogNames(result.Target, []string{result.Name})), texts(result.ColumnNames()), sqltree.Int(len(result.Columns)))
	return abort(other, otherColumnsMessage(result))
}

// catalogNames returns the names that results have in the catalog.
func catalogNames(target string, results []string) []string {
	return lists.Map(results, func(name string) string { return target + "_" + name })
}

// optional relies on SQLite looking for a table in an attached database only after the main one.
func (sqliteScripts) optional(tables []*plan.Table) surroundings {
	var names []string
	columns := map[string][]string{} // several atoms may each name some of a table's
	for _, t := range tables {
		name := t.Source.SQL
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		for _, column := range t.ColumnNames() {
			if !slices.ContainsFunc(columns[name], func(known string) bool { return strings.EqualFold(known, column) }) {
				columns[name] = append(columns[name], column)
			}
		}
	}
	empty := lists.Map(names, func(name string) sqltree.Node {
		if columns[name] == nil {
			columns[name] = plan.Numbered(1)
		}
		return sql("CREATE TABLE IF NOT EXISTS absent.{0} ({1})", sqltree.Verbatim(name), sqltree.Names(columns[name]))
	})
	return surroundings{before: one(sql("ATTACH ':memory:' AS absent")), first: empty, after: one(sql("DETACH absent"))}
}
