package sqlgen

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// view needs no guard: SQLite writes through no view.
func (sqliteScripts) view(w writer, v plan.View, _ deploy.Options) []sqltree.Node {
	name, marker := w.table(v.Table), sqltree.Verbatim(Marker(v.Table.Target))
	return []sqltree.Node{
		sql("DROP VIEW IF EXISTS {0}", name),
		sql("CREATE VIEW {0} (/* {1} */ {2}) AS\n{3}", name, marker, sqltree.Names(v.Table.ColumnNames()), w.query(v.Query)),
	}
}

// install goes by what the site held, since SQLite's SQL cannot drop or make an object that it finds
// only as it runs. It stops rather than lose a trigger that the site did not have.
func (s sqliteScripts) install(in installation) []paragraph {
	var gone, triggers []string
	for _, old := range in.site.Views {
		if slices.Contains(in.names(), old.Name) {
			triggers = append(triggers, old.Triggers...)
		} else if in.options.DropOthers {
			gone = append(gone, old.Name)
		}
	}
	drops := lists.Map(catalogNames(in.target, gone), func(name string) sqltree.Node { return sql("DROP VIEW IF EXISTS {0}", sqltree.Name(name)) })
	remakes := lists.Map(triggers, func(trigger string) sqltree.Node { return sqltree.Verbatim(trigger) })
	return slices.Concat(
		[]paragraph{refuseOtherTriggers(in, triggers), s.refuseForeign(in.target, gone, viewSort), drops},
		lists.Map(in.views, View.install),
		[]paragraph{remakes, tryReaders(catalogNames(in.target, append(in.names(), gone...)))})
}

func refuseOtherTriggers(in installation, known []string) paragraph {
	query := sql("SELECT 1 FROM main.sqlite_master\nWHERE type = 'trigger' AND tbl_name COLLATE NOCASE IN ({0})", texts(catalogNames(in.target, in.names())))
	if len(known) > 0 {
		query = sql("{0}\n  AND sql NOT IN ({1})", query, texts(known))
	}
	return abort(query, "a trigger on a view of "+in.target+" would be lost: print this SQL again, with --db for this database")
}

// tryReaders fails if another view that names a changed one no longer works. SQLite lets
// anything be dropped from under a view, and finds out only when asked for that view's columns.
func tryReaders(changed []string) paragraph {
	if len(changed) == 0 {
		return nil
	}
	rows := lists.Map(changed, func(name string) []*sqltree.Expr { return []*sqltree.Expr{sqltree.Text(name)} })
	return paragraph{
		sql(`CREATE TEMP TABLE rewrite_sql_readers AS
-- This fails if another view over these no longer works.
WITH changed (name) AS {0}
SELECT (SELECT count(*) FROM pragma_table_info(v.name, 'main')) AS width
FROM main.sqlite_master AS v
WHERE v.type = 'view' AND v.name NOT IN changed AND EXISTS (SELECT 1 FROM changed WHERE instr(lower(v.sql), changed.name))`,
			sqltree.Subquery{Query: sqltree.Values(rows)}),
		sql("DROP TABLE temp.rewrite_sql_readers"),
	}
}
