package sqlmap

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/mapping"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

const sample = `-- Staff.
-- predicate: worksFor
SELECT a, b FROM t; -- all of them

--Predicate : <http://e/{term}/{"A ""b"""}>
SELECT '
-- predicate: no
' /*
-- predicate: no */
-- predicate: {kind}
SELECT a, b FROM t`

func TestParse(t *testing.T) {
	got, err := Parse(&source.File{Name: "f", Text: sample})
	if err != nil {
		t.Fatal(err)
	}
	at := func(line int) logic.Position { return logic.Position{File: "f", Line: line, Column: 1} }
	shared := &mapping.Table{Position: at(3), Query: "SELECT a, b FROM t"}
	want := []mapping.Assertion{
		{Position: at(2), Table: shared, Predicate: mapping.Constant(logic.Name("worksFor"))},
		{
			Position: at(5), Table: &mapping.Table{Position: at(6), Query: "SELECT '\n-- predicate: no\n'"},
			Predicate: mapping.Term{Kind: logic.IRI, Template: true, Parts: []mapping.Part{
				{Text: "http://e/"}, {Column: mapping.Identifier{Name: "term"}},
				{Text: "/"}, {Column: mapping.Identifier{Name: `A "b"`, Delimited: true}},
			}},
		},
		{Position: at(10), Table: shared, Predicate: mapping.Term{Kind: logic.IRI, Parts: []mapping.Part{{Column: mapping.Identifier{Name: "kind"}}}}},
	}
	if !reflect.DeepEqual(got, want) || got[0].Table != got[2].Table {
		t.Errorf("got %+v\nwant %+v", got, want)
	}
}

func TestParseErrors(t *testing.T) {
	for text, want := range map[string]string{
		"":                                    "the mapping is empty",
		"-- predicate p\nSELECT 1":            `f:2:1: expected a line "-- predicate: name"`,
		"-- predicate: p\n-- predicate: q\n1": "f:1:1: no query follows",
		"-- predicate:\nSELECT 1":             "has no name",
		"-- predicate: p(X)\nSELECT 1":        "expected a name",
		"-- predicate: <a{b>\nSELECT 1":       "expected a name",

		"-- predicate: p\nSELECT 1;\n-- relation: q\nSELECT 2": "f:4:1: expected one query",
	} {
		if _, err := Parse(&source.File{Name: "f", Text: text}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

var cleaned = map[string]string{
	"/* a /* b */ ; */ select 1 ;; -- end":      "select 1",
	"(SELECT a -- ;\r\n  FROM t) UNION TABLE u": "(SELECT a\n  FROM t) UNION TABLE u",
	`SELECT ';--', "a"";", 'b\', x::text`:       `SELECT ';--', "a"";", 'b\', x::text`,
	`SELECT E'it\'s; \\'`:                       `SELECT E'it''s; \\'`,
	"SELECT $a$it's $$;$a$, a$b$":               "SELECT 'it''s $$;', a$b$",
	"SELECT [a b], `c d`, x[y[1]], ARRAY['a']":  "SELECT [a b], `c d`, x[y[1]], ARRAY['a']",
	"SELECT\u00A0a @@to_tsquery('\u00A0')":      "SELECT a @@ to_tsquery('\u00A0')",
	"WITH t AS (VALUES (1)) SELECT t.into":      "WITH t AS (VALUES (1)) SELECT t.into",
}

func TestStatement(t *testing.T) {
	for text, want := range cleaned {
		if got, err := Statement(text); got != want || err != nil {
			t.Errorf("%q: got %q, %v; want %q", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		" ; ":                       "found none",
		"SELECT 1;\n DROP TABLE t":  "line 2, column 2 of the SQL: expected one query",
		"DELETE FROM t":             "expected SELECT",
		"SELECT 1 INTO t":           "may only read",
		"SELECT 1) AS x, (SELECT 2": "')' has no opening",
		"SELECT (1; SELECT 2)":      "expected one query",
		"SELECT (1":                 "never closed",
		"SELECT 'a":                 "never closed",
		"SELECT 1 /* /* */":         "never closed",
		`SELECT 1 \g`:               "backslash",
		"SELECT :name":              "psql variables",
		"SELECT E'a'\n$$\\$$":       "cannot continue",
		"SELECT $1":                 "parameters",
		"SELECT 1\ngo":              "sqlite3 ends",
		"SELECT 4\n / -- x\n2":      "sqlite3 ends",
		"SELECT x[']']":             "read differently",
		"SELECT `a;b`":              "double quotes",

		"WITH d AS (DELETE FROM t RETURNING a) TABLE d":   "may only read",
		"SELECT " + strings.Repeat("(", limits.Nesting+1): "limit of 500 levels",
		"SELECT " + strings.Repeat("1", limits.QuerySize): "longer than the limit",
	} {
		if _, err := Statement(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.50q: got %v, want %s", text, err, want)
		}
	}
}

func TestTables(t *testing.T) {
	got := Tables(`SELECT no, f(no, no) FROM a AS no, "B" JOIN (c JOIN s.no USING (no, no)) ON no = no, (SELECT no, no FROM ONLY d) no, [e]
		WHERE no IN (SELECT no FROM f) ORDER BY no, no`)
	if want := []string{"a", "B", "c", "d", "e", "f"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWords(t *testing.T) {
	got := Words("SELECT a, 'no', 12 FROM s.\"B \"\"c\"\"\", `d`, [e f], a -- no")
	if want := []string{"SELECT", "a", "FROM", "s", `B "c"`, "d", "e", "f", "e f"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	for text := range cleaned {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if assertions, err := Parse(&source.File{Text: text}); err == nil && len(assertions) == 0 {
			t.Fatal("neither an assertion nor an error")
		}
		Words(text)
		query, err := Statement(text)
		if err != nil {
			return
		}
		for token := range tokens(query) {
			if token.kind == comment || token.kind == unclosed || token.kind == dollarString || token.text == ";" || token.text == `\` {
				t.Fatalf("%q is left in %q", token.text, query)
			}
		}
		if _, err := Statement(query); err != nil {
			t.Fatalf("the cleaned query %q is refused: %v", query, err)
		}
	})
}
