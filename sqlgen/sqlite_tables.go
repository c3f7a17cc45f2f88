package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

func (sqlite) workName(name string) string { return name }

func (sqlite) isSharded() bool { return false }

func (sqlite) resultName(target, name string) string { return identifier(target + "_" + name) }

// create makes a table that is its own index. That drops repeated rows and serves the joins.
func (s sqlite) create(t table, branches []branch) []Statement {
	kind := "TEMP TABLE "
	if t.marker != "" {
		kind = "TABLE "
	}
	return append([]Statement{s.define(kind, t)}, s.add(t, branches)...)
}

func (s sqlite) ensure(t table) []Statement { return []Statement{s.define("TABLE IF NOT EXISTS ", t)} }

func (s sqlite) define(kind string, t table) Statement {
	marker := ""
	if t.marker != "" {
		marker = "/* " + t.marker + " */ "
	}
	key := lookup{t, keyOrder(t.types)}
	return statement("CREATE ", kind, t.name, " (", marker, definitions(s, t), ", PRIMARY KEY (", key.columnList(), ")) WITHOUT ROWID")
}

func (sqlite) add(t table, branches []branch) []Statement {
	var statements []Statement
	for some := range slices.Chunk(branches, max(1, len(branches)/20)) {
		rows := compound("UNION ALL", selects(some, nil))
		if len(some) == 1 {
			rows += some[0].order
		}
		insert := statement("INSERT OR IGNORE INTO ", t.name, "\n", rows)
		insert.About = about(some)
		statements = append(statements, insert)
	}
	return statements
}

// loop makes its indexes first: SQLite would otherwise build them anew in every round.
func (s sqlite) loop(l loopPlan) []Step {
	var before []Statement
	for _, index := range indexes(l.lookups, l.keys()) {
		before = append(before, statement("CREATE INDEX ", l.names.name("", index.table.name+"_index"), " ON ", index.table.name, " (", index.columnList(), ")"))
	}
	loop := l.loop(
		func(t table) Statement { return statement("DELETE FROM ", t.name) }, s.analyze,
		func(r loopRelation, branches []branch) []Statement { return s.add(r.next, branches) })
	return append(steps(before...), Step{Loop: loop})
}

func (sqlite) analyze(table) []Statement { return nil }

func (sqlite) open() []Statement { return nil }

func (sqlite) cleanup(work []table) []Statement {
	statements := make([]Statement, len(work))
	for i, t := range work {
		statements[i] = statement("DROP TABLE temp.", t.name)
	}
	return statements
}

// begin stops the shell at the first error. It would otherwise go on, and publish what it had.
func (sqlite) begin() string {
	return ".bail on\nPRAGMA recursive_triggers = ON;\nPRAGMA case_sensitive_like = OFF;\nBEGIN IMMEDIATE;\n"
}

func (sqlite) settings() []Statement { return nil }

// repeat is a trigger that fires itself twice at depth − 1, so that depth 60 allows 2⁶⁰ rounds.
func (sqlite) repeat(l *Loop, names namer) string {
	loop := names.name("_", "loop")
	again := "INSERT INTO " + loop + " SELECT NEW.depth - 1 WHERE NEW.depth > 0;"
	return terminated(l.First) + "\nCREATE TEMP VIEW " + loop + " (depth) AS SELECT 0;\n" +
		"CREATE TEMP TRIGGER " + loop + "_round INSTEAD OF INSERT ON " + loop + "\nWHEN EXISTS (" + l.While + ")\nBEGIN\n" +
		indent(terminated(l.Round)+"\n"+again+"\n"+again) + "\nEND;\n" +
		"INSERT INTO " + loop + " VALUES (60);\nDROP VIEW temp." + loop + ";"
}

// refuse raises the message from a trigger. A CHECK constraint would be shorter, but can be turned off.
func (s sqlite) refuse(query, message string, names namer) []Statement {
	check := names.name("_", "check")
	message = strings.TrimSuffix(strings.TrimPrefix(comment(message), "-- "), "\n")
	return []Statement{
		statement("CREATE TEMP TABLE ", check, " (failed)"),
		statement("CREATE TEMP TRIGGER ", check, "_fails BEFORE INSERT ON ", check, "\nBEGIN SELECT RAISE(ABORT, ", s.Quote(message), "); END"),
		statement("INSERT INTO ", check, " SELECT 1 WHERE EXISTS ", parenthesised(query)),
		statement("DROP TABLE temp.", check),
	}
}

func (s sqlite) foreign(target string, names []string, sort string) string {
	return "SELECT 1 FROM main.sqlite_master WHERE name COLLATE NOCASE IN (" + s.fullNames(target, names) + ")\n" +
		"  AND (type <> '" + sort + "' OR instr(sql, " + s.Quote(Marker(target)) + ") = 0)"
}

// fullNames lists the names that results have in the catalog, as literals.
func (s sqlite) fullNames(target string, names []string) string {
	return list(each(names, func(name string) string { return s.Quote(target + "_" + name) }))
}

func (sqlite) prepare(string) []Statement { return nil }

// optional relies on SQLite looking for a table in an attached database only after the main one.
func (sqlite) optional(_ *Generator, tables []*datalog.Table) surroundings {
	s := surroundings{before: []Statement{statement("ATTACH ':memory:' AS absent")}, after: []Statement{statement("DETACH absent")}}
	for _, t := range tables {
		s.first = append(s.first, statement("CREATE TABLE IF NOT EXISTS absent.", protect(t.SQL), " (", list(Numbered(len(t.Columns))), ")"))
	}
	return s
}

func (sqlite) difference(p *Publication, result, rows table, _ namer) {
	differenceByKey(p, result, rows)
}
