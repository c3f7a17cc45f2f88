package sqlgen

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Postgres returns the dialect of PostgreSQL 13 and later.
func Postgres() Dialect { return postgres{} }

type postgres struct{}

// Quote writes backslashes and control characters as escapes, so that a literal stays on its line
// and means the same under any setting.
func (postgres) Quote(text string) string {
	text = strings.ReplaceAll(text, "'", "''")
	if !strings.ContainsFunc(text, func(r rune) bool { return r == '\\' || r < ' ' }) {
		return "'" + text + "'"
	}
	escaped := []byte("E'")
	for _, c := range []byte(text) {
		if c == '\\' || c < ' ' {
			escaped = fmt.Appendf(escaped, `\x%02x`, c)
		} else {
			escaped = append(escaped, c)
		}
	}
	return string(escaped) + "'"
}

func (postgres) TypeName(t value.Type) string { return value.Postgres.TypeName(t) }

func (postgres) scripts() scripts { return postgresScripts{} }

func (postgres) table(t *plan.Table) sqltree.Node {
	switch {
	case t.Kind == plan.Published:
		return sqltree.Qualified(t.Target, t.Name)
	case t.Kind == plan.Kept:
		return sqltree.Qualified("rewrite_sql", plan.KeptPrefix(t.Target)+t.Name)
	case t.View != "":
		return sqltree.Name(t.View)
	case t.Kind == plan.Stored:
		return sqltree.Verbatim(t.Source.SQL)
	}
	return sqltree.Name(t.Name)
}

func (postgres) unlimited(q sqltree.Ordered) sqltree.Ordered {
	q.Offset = cmp.Or(q.Offset, sqltree.Int(0))
	return q
}

func (postgres) fixpoint(w writer, t *plan.Table, f *plan.Fixpoint) []sqltree.Definition {
	steps := compound("UNION ALL", w.terms(f.Steps))
	if f.Rounds != "" {
		return postgresRounds(t, f, w.distinct(&plan.Union{Queries: f.Start}), steps)
	}
	start := compound("UNION", w.terms(f.Start))
	if f.Previous == t {
		return []sqltree.Definition{define(t, sqltree.Compound{Operator: "UNION", Terms: []sqltree.Node{start, steps}})}
	}
	last := define(f.Previous, sql("SELECT * FROM {0}", w.table(t)))
	round := sqltree.With{Definitions: []sqltree.Definition{last}, Query: steps}
	return []sqltree.Definition{define(t, sql("{0}\nUNION {1}", start, sqltree.Subquery{Query: round}))}
}

// postgresRounds carries every row into each round, until one adds nothing.
func postgresRounds(t *plan.Table, f *plan.Fixpoint, start, steps sqltree.Node) []sqltree.Definition {
	columns, rounds := sqltree.Names(t.ColumnNames()), sqltree.Name(f.Rounds)
	carried := sql(`SELECT FALSE, * FROM {0} AS facts
UNION ALL (
  WITH {1} AS (SELECT {2} FROM {3} WHERE NOT done),
  fresh AS (
    {4}
    EXCEPT
    SELECT * FROM {1}
  )
  SELECT NOT EXISTS (SELECT 1 FROM fresh), * FROM (SELECT * FROM {1} UNION ALL SELECT * FROM fresh) AS facts
)`, sqltree.Subquery{Query: start}, sqltree.Name(f.Previous.Name), columns, rounds, steps)
	return []sqltree.Definition{
		{Name: f.Rounds, Columns: append([]string{"done"}, t.ColumnNames()...), Query: carried},
		define(t, sql("SELECT {0} FROM {1} WHERE done", columns, rounds)),
	}
}
