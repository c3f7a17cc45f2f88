package sqlgen

import (
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// SQLite returns the dialect of SQLite 3.38 and later.
func SQLite() Dialect { return sqlite{} }

type sqlite struct{}

// Quote writes control characters by number, so that a literal stays on its line.
func (sqlite) Quote(text string) string {
	var parts []string
	for text != "" || parts == nil {
		end := strings.IndexFunc(text, func(r rune) bool { return r < ' ' })
		if end < 0 {
			end = len(text)
		}
		if end > 0 || text == "" {
			parts, text = append(parts, "'"+strings.ReplaceAll(text[:end], "'", "''")+"'"), text[end:]
		} else {
			parts, text = append(parts, "char("+strconv.Itoa(int(text[0]))+")"), text[1:]
		}
	}
	return concatenation(parts)
}

// concatenation joins expressions as a balanced tree, since SQLite bounds the depth of one.
func concatenation(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	if len(parts) > 8 {
		parts = []string{concatenation(parts[:len(parts)/2]), concatenation(parts[len(parts)/2:])}
	}
	return "(" + strings.Join(parts, " || ") + ")"
}

func (sqlite) TypeName(t value.Type) string { return value.SQLite.TypeName(t) }

func (sqlite) scripts() scripts { return sqliteScripts{} }

func (sqlite) table(t *plan.Table) sqltree.Node {
	switch t.Kind {
	case plan.Published:
		return sqltree.Name(t.Target + "_" + t.Name)
	case plan.Kept:
		return sqltree.Name("rewrite_sql_" + plan.KeptPrefix(t.Target) + t.Name)
	case plan.Stored:
		return sqltree.Verbatim(t.Source.SQL)
	}
	return sqltree.Name(t.Name)
}

func (sqlite) unlimited(q sqltree.Ordered) sqltree.Ordered {
	q.Limit = sqltree.Int(-1)
	return q
}

func (sqlite) fixpoint(w writer, t *plan.Table, f *plan.Fixpoint) []sqltree.Definition {
	if f.Rounds != "" {
		return sqliteRounds(w, t, f)
	}
	start := compound("UNION", w.terms(f.Start))
	if len(f.Start) > maxTerms/2 { // the steps need the room
		start = allOf(start, "start")
	}
	return []sqltree.Definition{define(t, sqltree.Compound{Operator: "UNION", Terms: append(one(start), w.terms(f.Steps)...)})}
}

// sqliteRounds has all facts ride in one row, as JSON, until a round adds none. SQLite otherwise
// gives a step one row at a time.
func sqliteRounds(w writer, t *plan.Table, f *plan.Fixpoint) []sqltree.Definition {
	var packed, unpacked []*sqltree.Expr
	for i, c := range t.Columns {
		column := sqltree.Column("", c.Name)
		if c.Type.Kind.IsNumber() && !c.Type.Kind.IsInteger() { // JSON alone would round it
			column = sqltree.Form("CASE typeof({0}) WHEN 'real' THEN json(quote({0})) ELSE {0} END", column)
		}
		packed = append(packed, column)
		unpacked = append(unpacked, sqltree.Operation("value ->> {0}", sqltree.Int(i)))
	}
	pack := sqltree.Call("json_group_array", sqltree.Call("json_array", packed...))
	rounds, known := sqltree.Name(f.Rounds), w.table(f.Previous)
	start := sqltree.Subquery{Query: w.distinct(&plan.Union{Queries: f.Start})}
	found := sqltree.Subquery{Query: compound("UNION", append(one(sql("SELECT * FROM {0}", known)), w.terms(f.Steps)...))}
	carried := sql(`SELECT {0}, -1 FROM {1}
UNION ALL
SELECT (
  WITH {2} ({3}) AS MATERIALIZED (SELECT {4} FROM json_each({5}.facts))
  SELECT {0} FROM {6}
), json_array_length(facts)
FROM {5} WHERE json_array_length(facts) > before`, pack, start, known, sqltree.Names(t.ColumnNames()), sqltree.List(unpacked...), rounds, found)
	last := sql("SELECT DISTINCT {0} FROM (SELECT facts FROM {1} WHERE json_array_length(facts) = before), json_each(facts)", sqltree.List(unpacked...), rounds)
	return []sqltree.Definition{{Name: f.Rounds, Columns: []string{"facts", "before"}, Query: carried}, define(t, last)}
}
