package sqlgen

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/deploy"
)

// view needs no guard: SQLite writes through no view.
func (sqlite) view(t table, query string, _ deploy.Options) []Statement {
	return []Statement{
		statement("DROP VIEW IF EXISTS ", t.name),
		statement("CREATE VIEW ", t.name, " (/* ", t.marker, " */ ", list(t.columns), ") AS\n", query),
	}
}

func (sqlite) portable(s Statement) Statement { return s }

func (sqlite) pinned(deploy.Site) []Statement { return nil }

// install goes by what the site held, since SQLite's SQL cannot drop or make an object that it finds
// only as it runs. It stops rather than lose a trigger that the site did not have.
func (s sqlite) install(in installation, names namer) [][]Statement {
	var gone []string
	var triggers []string
	for _, old := range in.site.Views {
		if slices.Contains(in.names(), old.Name) {
			triggers = append(triggers, old.Triggers...)
		} else if in.options.DropOthers {
			gone = append(gone, old.Name)
		}
	}

	var drops, remakes []Statement
	for _, name := range gone {
		drops = append(drops, statement("DROP VIEW IF EXISTS ", s.resultName(in.target, name)))
	}
	for _, trigger := range triggers {
		remakes = append(remakes, statement(protect(trigger)))
	}
	paragraphs := [][]Statement{s.refuseOtherTriggers(in, triggers, names), refuseForeign(s, in.target, gone, "view", names), drops}
	for _, v := range in.views {
		paragraphs = append(paragraphs, v.Install)
	}
	return append(paragraphs, remakes, s.tryReaders(in, gone, names))
}

func (s sqlite) refuseOtherTriggers(in installation, known []string, names namer) []Statement {
	query := "SELECT 1 FROM main.sqlite_master\nWHERE type = 'trigger' AND tbl_name COLLATE NOCASE IN (" + s.fullNames(in.target, in.names()) + ")"
	if len(known) > 0 {
		query += "\n  AND sql NOT IN (" + list(each(known, s.Quote)) + ")"
	}
	return s.refuse(query, "a trigger on a view of "+in.target+" would be lost: print this SQL again, with --db for this database", names)
}

// tryReaders fails if another view that names a changed one no longer works. SQLite lets
// anything be dropped from under a view, and finds out only when asked for that view's columns.
func (s sqlite) tryReaders(in installation, gone []string, names namer) []Statement {
	changed := append(in.names(), gone...)
	if len(changed) == 0 {
		return nil
	}
	ours := each(changed, func(name string) string { return "(" + s.Quote(in.target+"_"+name) + ")" })
	readers := names.name("_", "readers")
	return []Statement{
		statement("CREATE TEMP TABLE ", readers, " AS\n", comment("This fails if another view over these no longer works."),
			"WITH changed (name) AS (VALUES ", list(ours), ")\n",
			"SELECT (SELECT count(*) FROM pragma_table_info(v.name, 'main')) AS width\nFROM main.sqlite_master AS v\n",
			"WHERE v.type = 'view' AND v.name NOT IN changed AND EXISTS (SELECT 1 FROM changed WHERE instr(lower(v.sql), changed.name))"),
		statement("DROP TABLE temp.", readers),
	}
}
