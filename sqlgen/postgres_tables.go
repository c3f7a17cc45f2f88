package sqlgen

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

func (postgres) workName(name string) string { return name }

func (postgres) isSharded() bool { return false }

func (postgres) resultName(target, name string) string {
	if !plainName.MatchString(name) { // after a dot, a keyword needs no quotes
		name = identifier(name)
	}
	return identifier(target) + "." + name
}

func definitions(d Dialect, t table) string {
	columns := make([]string, len(t.columns))
	for i, column := range t.columns {
		columns[i] = strings.TrimSpace(column + " " + protect(d.TypeName(t.types[i])))
	}
	return list(columns)
}

// create uses CREATE TABLE AS, which writes faster than INSERT and may read in parallel.
func (p postgres) create(t table, branches []branch) []Statement {
	kind, lifetime := "TEMP TABLE ", " ON COMMIT DROP"
	if t.marker != "" {
		kind, lifetime = "TABLE ", ""
	}
	create := statement("CREATE ", kind, t.name, " (", definitions(p, t), ")", lifetime)
	if len(branches) > 0 {
		create = statement("CREATE ", kind, t.name, " (", list(t.columns), ")", lifetime, " AS\n", distinctRows(t, branches))
		create.About = about(branches)
	}
	if t.marker == "" {
		return []Statement{create}
	}
	return append([]Statement{create}, p.mark(t)...)
}

// distinctRows keeps each individual's rows of a packed relation together, since they are looked up
// together. Sorting text by its bytes costs little more than hashing.
func distinctRows(t table, branches []branch) string {
	if len(t.types) != 2 || t.types[0].Kind != datalog.Tag || t.types[1] != textType {
		return union(branches, nil)
	}
	return `SELECT DISTINCT ON (c2 COLLATE "C", c1) c1, c2 FROM ` + parenthesised(compound("UNION ALL", selects(branches, nil))) + " AS found (c1, c2)"
}

// mark makes a result ours. Without a replica identity, a publication of all tables would forbid DELETE.
func (p postgres) mark(t table) []Statement {
	return []Statement{
		statement("COMMENT ON TABLE ", t.name, " IS ", p.Quote(t.marker)),
		statement("ALTER TABLE ", t.name, " REPLICA IDENTITY FULL"),
	}
}

func (p postgres) ensure(t table) []Statement {
	create := append([]Statement{statement("CREATE TABLE ", t.name, " (", definitions(p, t), ")")}, p.mark(t)...)
	return []Statement{p.unless(t, create)}
}

// unless runs the statements if the table is not there.
func (p postgres) unless(t table, statements []Statement) Statement {
	return statement(block("BEGIN\n  IF to_regclass(" + p.Quote(finish(t.name)) + ") IS NULL THEN\n" + indent(indent(terminated(statements))) + "\n  END IF;\nEND"))
}

// loop starts with hash joins and no index, which is fastest for few rounds. A loop that goes on
// gets indexes and is held to them, so that a round costs what it derives and not what is known.
func (p postgres) loop(l loopPlan) []Step {
	loop := l.loop(truncate, p.sample, func(r loopRelation, branches []branch) []Statement {
		insert := statement("INSERT INTO ", r.next.name, "\n", union(branches, nil))
		insert.About = about(branches)
		return slices.Concat([]Statement{insert}, p.sample(r.next), []Statement{r.withoutKnown()})
	})
	for _, r := range l.relations {
		l.lookups = append(l.lookups, lookup{r.all, slices.Sorted(slices.Values(keyOrder(r.all.types)))})
	}
	var analyzed []string
	for _, index := range indexes(l.lookups, nil) {
		loop.Late = append(loop.Late, statement("CREATE INDEX ON ", index.table.name, " (", bytewise(index), ")"))
		if !slices.Contains(analyzed, index.table.name) {
			analyzed, loop.Late = append(analyzed, index.table.name), append(loop.Late, p.analyze(index.table)...)
		}
	}
	var after []Statement
	if l.ordered { // hash joins would read the one large relation many times in each round
		loop.LateRound, loop.Late = 0, append(loop.Late, statement("SET LOCAL join_collapse_limit = 1"))
		after = append(after, statement("SET LOCAL join_collapse_limit TO DEFAULT"))
	}
	for _, setting := range []string{"enable_hashjoin", "enable_mergejoin"} {
		loop.Late = append(loop.Late, statement("SET LOCAL ", setting, " = off"))
		after = append(after, statement("SET LOCAL ", setting, " TO DEFAULT"))
	}
	return append([]Step{{Loop: loop}}, steps(after...)...)
}

// sample gathers statistics for a hash join, which without them hashes the larger table.
func (p postgres) sample(t table) []Statement {
	analyze := p.analyze(t)
	analyze[0].Early = true
	return analyze
}

// bytewise returns the columns of an index that need only find equal values. Text then sorts by
// its bytes, which is several times as fast as by a collation.
func bytewise(index lookup) string {
	return list(each(index.columns, func(i int) string {
		if index.table.types[i].Kind == datalog.Text {
			return index.table.columns[i] + " text_pattern_ops"
		}
		return index.table.columns[i]
	}))
}

// difference reads each table once. A full join is always by hash or merge, whatever the estimates.
func (postgres) difference(p *Publication, result, rows table, names namer) {
	changes := names.name("_", p.Result.Name+"_changes")
	p.Delete = statement("CREATE TEMP TABLE ", changes, " (gone, ", list(Numbered(len(rows.columns))), ") ON COMMIT DROP AS\n",
		"SELECT old_row.ctid, new_row.* FROM ", result.name, " AS old_row FULL JOIN ", rows.name, " AS new_row ON ", sameRow(result, rows),
		"\nWHERE old_row.ctid IS NULL OR new_row.", rows.columns[0], " IS NULL;\n",
		"DELETE FROM ", result.name, " WHERE ctid = ANY (ARRAY(SELECT gone FROM ", changes, " WHERE gone IS NOT NULL))")
	p.Insert = statement("INSERT INTO ", result.name, " (", list(result.columns), ") SELECT ", list(Numbered(len(rows.columns))), " FROM ", changes, " WHERE gone IS NULL")
}

func truncate(t table) Statement { return statement("TRUNCATE ", t.name) }

// analyze is needed because PostgreSQL never gathers statistics on a temporary table by itself.
func (postgres) analyze(t table) []Statement { return []Statement{statement("ANALYZE ", t.name)} }

func (postgres) open() []Statement { return nil }

// cleanup has nothing to do: temporary tables end with the transaction.
func (postgres) cleanup([]table) []Statement { return nil }

// Settings returns statements that suit a PostgreSQL transaction to this work. Hash tables get
// room unless work_mem has been tuned, statistics come from a small sample, and nothing is compiled: estimates of derived tables
// are too rough to tell when that pays.
func Settings() []Statement {
	return []Statement{
		statement("DO $$ BEGIN IF current_setting('work_mem') = '4MB' THEN SET LOCAL work_mem = '128MB'; END IF; END $$"),
		statement("SET LOCAL default_statistics_target = 10"),
		statement("SET LOCAL jit = off"),
		statement("SET LOCAL DateStyle = ISO"),
		statement("SET LOCAL standard_conforming_strings = on"),
	}
}

func (postgres) begin() string {
	return "\\set ON_ERROR_STOP on\nSET client_encoding = 'UTF8';\nSET standard_conforming_strings = on;\nSET client_min_messages = warning;\n" +
		"BEGIN ISOLATION LEVEL REPEATABLE READ;\n"
}

func (postgres) settings() []Statement { return Settings() }

// block returns a DO statement, quoted with a tag that its body does not hold.
func block(body string) string {
	tag := "$$"
	for n := 1; strings.Contains(body+tag[:len(tag)-1], tag); n++ {
		tag = "$block" + strconv.Itoa(n) + "$"
	}
	return "DO " + tag + "\n" + body + "\n" + tag
}

// repeat starts again without indexes if a value is too long for one.
func (postgres) repeat(l *Loop, _ namer) string {
	lines := func(statements []Statement) string {
		return strings.Join(each(statements, func(s Statement) string {
			if s.Early {
				return "IF _round < " + strconv.Itoa(l.LateRound) + " THEN " + s.draft + "; END IF;"
			}
			return s.draft + ";"
		}), "\n")
	}
	first, round := lines(l.First), lines(l.Round)
	late := "IF _round = " + strconv.Itoa(l.LateRound) + " AND _indexed THEN\n" + indent(terminated(l.Late)) + "\nEND IF;\n"
	if l.LateRound == 0 {
		first = late + first
	} else {
		round = late + round
	}
	attempt := "DECLARE _round bigint := 0;\nBEGIN\n" +
		indent(first+"\nWHILE EXISTS ("+l.While+") LOOP\n"+indent("_round := _round + 1;\n"+round)+"\nEND LOOP;\nRETURN;") +
		"\nEXCEPTION WHEN program_limit_exceeded THEN -- a value is too long for an index\n  IF NOT _indexed THEN RAISE; END IF;\nEND;"
	return block("#variable_conflict use_column\nDECLARE _indexed boolean;\nBEGIN FOREACH _indexed IN ARRAY ARRAY[TRUE, FALSE] LOOP\n"+
		indent(attempt)+"\nEND LOOP; END") + ";"
}

func (p postgres) refuse(query, message string, _ namer) []Statement {
	return []Statement{statement(block("BEGIN\n" + indent("IF EXISTS "+parenthesised(query)+" THEN\n"+
		"  RAISE EXCEPTION USING MESSAGE = "+p.Quote(message)+";\nEND IF;") + "\nEND"))}
}

func (p postgres) foreign(target string, names []string, sort string) string {
	kind := map[string]string{"table": "'r'", "view": "'v'"}[sort]
	return "SELECT 1 FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace\n" +
		"WHERE n.nspname = " + p.Quote(target) + " AND c.relname IN (" + list(each(names, p.Quote)) + ")\n" +
		"  AND (c.relkind <> " + kind + " OR strpos(coalesce(obj_description(c.oid, 'pg_class'), ''), " + p.Quote(Marker(target)) + ") = 0)"
}

// prepare asks first, since even CREATE SCHEMA IF NOT EXISTS needs the right to create one.
func (p postgres) prepare(target string) []Statement {
	return []Statement{statement(block("BEGIN\n  IF NOT EXISTS (SELECT 1 FROM pg_namespace WHERE nspname = " + p.Quote(target) +
		") THEN\n    CREATE SCHEMA " + identifier(target) + ";\n  END IF;\nEND"))}
}

// optional binds as rewrite-sql would have, had it seen the database: by exact name first, else in any case.
func (p postgres) optional(g *Generator, tables []*datalog.Table) surroundings {
	var rows, views []string
	for _, t := range tables {
		g.standIns[t] = g.names.name("_", t.Name+"_table")
		rows = append(rows, "("+list([]string{p.Quote(t.Name), strconv.Itoa(len(t.Columns)), p.Quote(g.standIns[t])})+")")
		views = append(views, g.standIns[t])
	}
	return surroundings{last: []Statement{statement("DROP VIEW ", list(views))}, first: []Statement{statement(block(`DECLARE wanted record; source regclass; width integer;
BEGIN -- Each predicate reads the table of its name, or is empty.
  FOR wanted IN SELECT * FROM (VALUES
    ` + strings.Join(rows, ",\n    ") + `) AS v (name, arity, alias)
  LOOP
    SELECT oid INTO source FROM pg_class
    WHERE lower(relname) = lower(CAST(wanted.name AS name)) AND relkind IN ('r', 'v', 'm', 'p', 'f') AND pg_table_is_visible(oid)
      AND strpos(coalesce(obj_description(oid, 'pg_class'), ''),
        format(` + p.Quote(Marker("%s")) + `, (SELECT nspname FROM pg_namespace AS n WHERE n.oid = relnamespace))) = 0
    ORDER BY relname <> wanted.name;
    SELECT count(*) INTO width FROM pg_attribute WHERE attrelid = source AND attnum > 0 AND NOT attisdropped;
    IF source IS NOT NULL AND width <> wanted.arity THEN
      RAISE EXCEPTION '% has % arguments, but table % has % columns', wanted.name, wanted.arity, source, width;
    END IF;
    EXECUTE format('CREATE TEMP VIEW %I AS SELECT * FROM %s AS t', wanted.alias,
      coalesce(CAST(source AS text), '(VALUES (NULL' || repeat(', NULL', wanted.arity - 1) || ') LIMIT 0)'));
  END LOOP;
END`))}}
}
