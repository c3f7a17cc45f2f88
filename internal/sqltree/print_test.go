package sqltree

import (
	"strings"
	"testing"
)

func from(table Node) *Select { return &Select{From: []Source{{Table: table, Alias: "t"}}} }

func TestCommentsStayComments(t *testing.T) {
	check(t, []example{
		{Comment("one\nSELECT 2"), "-- one\n-- SELECT 2"},
		{Comment("a\rb\x00c\u2028d"), "-- a b c d"},
		{Comment("+goose Down"), "-- + goose Down"},
		{Subquery{&Select{Comment: "why", Columns: []Output{{Value: a}}}}, "(\n  -- why\n  SELECT a\n)"},
	})
}

func TestDollarQuotesAvoidTheirBody(t *testing.T) {
	check(t, []example{
		{DollarQuoted{Text("$1")}, "$$\n'$1'\n$$"},
		{DollarQuoted{Text("$$ $block1$")}, "$block2$\n'$$ $block1$'\n$block2$"},
		{DollarQuoted{DollarQuoted{a}}, "$block1$\n$$\na\n$$\n$block1$"},
	})
}

func TestIndentationSparesUsersText(t *testing.T) {
	const block = "BEGIN\n  {0}\nEND"
	check(t, []example{
		{Statement(block, Sequence{from(Name("p")), Statement("NULL")}), "BEGIN\n  SELECT *\n  FROM p AS t;\n  NULL;\nEND"},
		{Statement(block, Text("x\ny")), "BEGIN\n  'x\ny'\nEND"},
		{Statement(block, Name("x\ny")), "BEGIN\n  \"x\ny\"\nEND"},
		{Statement(block, DollarQuoted{Verbatim("'x\ny'")}), "BEGIN\n  $$\n  'x\ny'\n  $$\nEND"},
		// The parenthesis is on a line of its own, beyond the reach of a closing comment.
		{from(Subquery{Verbatim("SELECT 'x\ny' -- z")}), "SELECT *\nFROM (\n  SELECT 'x\ny' -- z\n) AS t"},
	})
}

func TestWideSubqueriesGetLines(t *testing.T) {
	long := strings.Repeat("x", wide)
	check(t, []example{
		{Subquery{&Select{Columns: []Output{{Value: a}, {Value: b}}}}, "(SELECT a, b)"},
		{Subquery{&Select{Columns: []Output{{Value: a}, {Value: Text(long)}}}}, "(\n  SELECT a,\n    '" + long + "'\n)"},
	})
}

func TestQueries(t *testing.T) {
	joined := &Select{
		Distinct: true,
		Columns:  []Output{{c, "c"}, {a, "order"}},
		From:     []Source{{Table: Name("p"), Alias: "t"}, {Join: "LEFT JOIN", Table: Name("q"), On: []*Expr{Or(a, b), c}}},
		Where:    []*Expr{Or(a, b), True, Exists(from(Name("r")))},
	}
	listed := Definition{Name: "p", Columns: []string{"c"}, Materialized: true, Query: Values{{Int(1)}, {Int(2)}}}
	query := With{Definitions: []Definition{listed}, Query: Ordered{Query: joined, By: []SortKey{{Value: c, Descending: true}}, Limit: Int(5)}}
	check(t, []example{{query, `WITH p (c) AS MATERIALIZED (
  VALUES
    (1),
    (2)
)
SELECT DISTINCT t.c, a AS "order"
FROM p AS t
LEFT JOIN q ON (a OR b) AND t.c
WHERE (a OR b)
  AND EXISTS (SELECT * FROM r AS t)
ORDER BY t.c DESC
LIMIT 5`}})
}
