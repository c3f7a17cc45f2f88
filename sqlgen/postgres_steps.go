package sqlgen

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// step has nothing to do to open or close: temporary tables end with the transaction.
func (p postgres) step(w writer, step plan.Step) []sqltree.Node {
	switch s := step.(type) {
	case *plan.Create:
		return p.create(w, s)
	case *plan.Insert:
		return one(sql("INSERT INTO {0}\n{1}", w.table(s.Table), w.query(s.Rows)))
	case *plan.Delete:
		return one(sql("DELETE FROM {0} AS {1}\nUSING {2} AS {3}\nWHERE {4}", w.table(s.Table), sqltree.Name(s.Alias),
			w.scanned(s.Rows), sqltree.Name(s.Rows.Alias), sqltree.And(lists.Map(s.Keys, plan.Key.Condition)...)))
	case *plan.Subtract:
		return one(sql("DELETE FROM {0} AS found USING {1} AS known WHERE {2}",
			w.table(s.Table), w.table(s.Known), sameRow("found", s.Table, "known", s.Known)))
	case *plan.Clear:
		return one(sql("TRUNCATE {0}", w.table(s.Table)))
	case *plan.Analyze:
		return one(sql("ANALYZE {0}", w.table(s.Table)))
	case *plan.Index:
		return one(w.index(s))
	case *plan.DropIndex:
		return one(sql("DROP INDEX {0}", sqltree.Qualified(s.Index.Table.Target, s.Index.Label)))
	case *plan.Joins:
		return joinSettings(s)
	case *plan.Loop, *plan.When:
		return one(block("BEGIN\n  {0}\nEND", procedure(w, []plan.Step{step})))
	case *plan.Refuse:
		if s.OnlyWarns {
			return one(block("BEGIN\n  IF {0} THEN\n    RAISE WARNING USING MESSAGE = {1};\n  END IF;\nEND", sqltree.Exists(w.query(s.Query)), sqltree.Text(s.Message)))
		}
		return one(raise(w.query(s.Query), s.Message))
	}
	return nil
}

func one(statement sqltree.Node) []sqltree.Node { return []sqltree.Node{statement} }

func plpgsqlLoop(w writer, loop *plan.Loop) sqltree.Node {
	if loop.MostRounds == 0 {
		return sql("WHILE {0} LOOP\n  {1}\nEND LOOP", w.pending(loop), procedure(w, loop.Round))
	}
	return sql("FOR _round IN 1..{0} LOOP\n  EXIT WHEN NOT ({1});\n  {2}\nEND LOOP", sqltree.Int(loop.MostRounds), w.pending(loop), procedure(w, loop.Round))
}

// procedure returns steps in PL/pgSQL.
func procedure(w writer, steps []plan.Step) sqltree.Sequence {
	var statements sqltree.Sequence
	for _, step := range steps {
		switch s := step.(type) {
		case *plan.Loop:
			statements = append(statements, plpgsqlLoop(w, s))
		case *plan.When:
			statements = append(statements, sql("{0}\nIF {1} THEN\n  {2}\nEND IF",
				sqltree.Comment(s.About), sqltree.Exists(w.query(s.Query)), procedure(w, s.Steps)))
		default:
			statements = append(statements, w.step(w, step)...)
		}
	}
	return statements
}

// raise stops with the message if the query has a row.
func raise(query sqltree.Node, message string) sqltree.Node {
	return block("BEGIN\n  IF {0} THEN\n    RAISE EXCEPTION USING MESSAGE = {1};\n  END IF;\nEND", sqltree.Exists(query), sqltree.Text(message))
}

// create uses CREATE TABLE AS, which writes faster than INSERT and may read in parallel.
func (postgres) create(w writer, c *plan.Create) []sqltree.Node {
	name, isWork := w.table(c.Table), c.Table.Kind == plan.Work
	columns := sqltree.Names(c.Table.ColumnNames())
	switch {
	case isWork && c.Rows == nil:
		return one(sql("CREATE TEMP TABLE {0} ({1}) ON COMMIT DROP", name, w.columns(c.Table)))
	case isWork:
		return one(sql("CREATE TEMP TABLE {0} ({1}) ON COMMIT DROP AS\n{2}", name, columns, w.query(c.Rows)))
	}
	create := sql("CREATE TABLE {0} ({1})", name, w.columns(c.Table))
	if c.Rows != nil {
		create = sql("CREATE TABLE {0} ({1}) AS\n{2}", name, columns, w.query(c.Rows))
	}
	// Without a replica identity, a publication of all tables would forbid DELETE.
	identify := sql("ALTER TABLE {0} REPLICA IDENTITY FULL", name)
	if c.Table.Kind == plan.Kept {
		return []sqltree.Node{create, identify}
	}
	return []sqltree.Node{create, mark(w, c.Table), identify}
}

// mark makes a result ours.
func mark(w writer, t *plan.Table) sqltree.Node {
	return sql("COMMENT ON TABLE {0} IS {1}", w.table(t), sqltree.Text(Marker(t.Target)))
}

// ensure makes a result, empty, if it is not there.
func ensure(w writer, t *plan.Table) sqltree.Node {
	create := sqltree.Sequence(w.step(w, &plan.Create{Table: t}))
	return block("BEGIN\n  IF to_regclass({0}) IS NULL THEN\n    {1}\n  END IF;\nEND", sqltree.Text(w.print(w.table(t))), create)
}

type setting struct{ name, value sqltree.Verbatim }

// methodSettings hold the planner to a method. Work tables are read from memory, where a page that an
// index finds costs little.
var methodSettings = map[plan.Method][]setting{
	plan.Hash:  {{"join_collapse_limit", "1"}, {"enable_mergejoin", "off"}, {"enable_nestloop", "off"}},
	plan.Merge: {{"enable_hashjoin", "off"}},
	plan.Lookup: {
		{"join_collapse_limit", "1"}, {"enable_mergejoin", "off"}, {"enable_hashjoin", "off"},
		{"enable_material", "off"}, {"enable_bitmapscan", "off"}, {"random_page_cost", "0.5"},
	},
}

func joinSettings(j *plan.Joins) []sqltree.Node {
	var statements []sqltree.Node
	for _, s := range methodSettings[j.Before] {
		if !slices.Contains(methodSettings[j.Method], s) {
			statements = append(statements, sql("SET LOCAL {0} TO DEFAULT", s.name))
		}
	}
	for _, s := range methodSettings[j.Method] {
		if !slices.Contains(methodSettings[j.Before], s) {
			statements = append(statements, sql("SET LOCAL {0} = {1}", s.name, s.value))
		}
	}
	return statements
}

// update reads each table once. A full join is always by hash or merge, whatever the estimates.
func (postgres) update(w writer, p plan.Publication) update {
	result, changes := w.table(p.Table), w.table(p.Changes)
	columns := sqltree.Names(plan.Numbered(len(p.Rows.Columns)))
	difference := sql(`CREATE TEMP TABLE {0} (gone, {1}) ON COMMIT DROP AS
SELECT old_row.ctid, new_row.* FROM {2} AS old_row FULL JOIN {3} AS new_row ON {4}
WHERE old_row.ctid IS NULL OR new_row.ctid IS NULL`,
		changes, columns, result, w.table(p.Rows), sameResultRow(p))
	return update{
		ensure: ensure(w, p.Table),
		delete: []sqltree.Node{difference, sql("DELETE FROM {0} WHERE ctid = ANY (ARRAY(SELECT gone FROM {1} WHERE gone IS NOT NULL))", result, changes)},
		insert: sql("INSERT INTO {0} ({1}) SELECT {2} FROM {3} WHERE gone IS NULL", result, sqltree.Names(p.Table.ColumnNames()), columns, changes),
	}
}
