package sparql

import (
	"database/sql"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	_ "github.com/jackc/pgx/v5/stdlib"
	"github.com/mattn/go-sqlite3"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/turtle"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestMain(m *testing.M) {
	sql.Register("sqlite with regexp", &sqlite3.SQLiteDriver{ConnectHook: func(c *sqlite3.SQLiteConn) error {
		return c.RegisterFunc("regexp", regexp.MatchString, true)
	}})
	os.Exit(testcontainers.Run(m))
}

// In test data, the datatype <plain> marks plain text.
const prologue = "PREFIX : <> PREFIX xsd: <" + logic.XSD + "> "

type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must[T any](t failer, what string, do func() (T, error)) T {
	t.Helper()
	result, err := do()
	if err != nil {
		t.Fatalf("%s: %v", what, err)
	}
	return result
}

func file(text string) *source.File { return &source.File{Name: "q", Text: prologue + "\n" + text} }

func parse(t failer, text string) *syntax.Query {
	t.Helper()
	return must(t, text, func() (*syntax.Query, error) { return syntax.Parse(file(text)) })
}

func split(t failer, text string) *Query {
	t.Helper()
	return must(t, text, func() (*Query, error) { return New(parse(t, text)) })
}

func graph(t failer, text string) []rdf.Triple {
	t.Helper()
	var distinct []rdf.Triple
	for _, triple := range rdf.NewGraph(must(t, text, func() ([]rdf.Triple, error) { return turtle.Parse(file(text)) }), nil).Triples() {
		distinct = append(distinct, *triple)
	}
	return distinct
}

type solution map[string]logic.Term

// match extends each solution by each triple that fits the pattern.
func match(data []rdf.Triple, solutions []solution, pattern ...logic.Term) []solution {
	var extended []solution
	for _, s := range solutions {
		for _, t := range data {
			next, fits := maps.Clone(s), true
			for i, got := range []logic.Term{t.Subject, t.Predicate, t.Object} {
				want := pattern[i]
				if want.IsVar() {
					if _, bound := next[want.Text]; !bound {
						next[want.Text] = got
					}
					want = next[want.Text]
				}
				fits = fits && want == got
			}
			if fits {
				extended = append(extended, next)
			}
		}
	}
	return extended
}

func solve(data []rdf.Triple, q *logic.Query) []solution {
	solutions := []solution{{}}
	for _, a := range q.Branches[0] {
		switch name := logic.Name(a.Predicate.Name); {
		case a.Predicate == Triple():
			solutions = match(data, solutions, a.Args...)
		case a.Predicate == TypeOf():
			solutions = match(data, solutions, a.Args[0], logic.Name(rdf.Type), a.Args[1])
		case len(a.Args) == 1:
			solutions = match(data, solutions, a.Args[0], logic.Name(rdf.Type), name)
		default:
			solutions = match(data, solutions, a.Args[0], name, a.Args[1])
		}
	}
	return solutions
}

func quote(s string) string { return "'" + strings.ReplaceAll(s, "'", "''") + "'" }

// termTable returns a table with the columns of n terms.
func termTable(name string, n int) *plan.Table {
	t := &plan.Table{Name: name}
	for _, column := range plan.Numbered(2 * n) {
		t.Columns = append(t.Columns, catalog.Column{Name: column, Type: value.TextType})
	}
	return t
}

// store returns a script that puts the solutions of each pattern in a table, and those tables.
func store(data []rdf.Triple, q *Query) (setup string, tables []solved) {
	for n, cases := range q.Patterns() {
		table := termTable(fmt.Sprint("t", n), len(cases[0].Answer))
		definition := "one int"
		for _, column := range table.ColumnNames() {
			definition += ", " + column + " text"
		}
		setup += "CREATE TEMP TABLE " + table.Name + " (" + definition + ");\n"
		rows, types := set{}, map[int][]string{}
		for _, pattern := range cases {
			for _, found := range solve(data, pattern) {
				row := "(1"
				for i, v := range pattern.Answer {
					if v.IsVar() {
						v = found[v.Text]
					}
					row += ", " + quote(v.Text) + ", " + quote(termtype.Of(v))
					types[i] = append(types[i], termtype.Of(v))
				}
				rows[row+")"] = true
			}
		}
		if len(rows) > 0 {
			setup += "INSERT INTO " + table.Name + " VALUES " + strings.Join(rows.sorted(), ", ") + ";\n"
		}
		tables = append(tables, solved{table, func(i int) []string { return types[i] }})
	}
	return setup, tables
}

type database struct {
	*sql.DB
	name    string
	engine  value.Engine
	dialect sqlgen.Dialect
}

func databases(t *testing.T) []database {
	all := []database{
		{must(t, "open", func() (*sql.DB, error) { return sql.Open("sqlite with regexp", ":memory:") }), "SQLite", value.SQLite, sqlgen.SQLite()},
		{must(t, "open", func() (*sql.DB, error) { return sql.Open("pgx", testcontainers.Postgres(t)) }), "PostgreSQL", value.Postgres, sqlgen.Postgres()},
	}
	for _, db := range all {
		db.SetMaxOpenConns(1)
		t.Cleanup(func() { db.Close() })
	}
	return all
}

// run returns the rows of a query, sorted unless it has ORDER BY.
func (db database) run(t failer, data []rdf.Triple, text string) []string {
	t.Helper()
	q := split(t, text)
	setup, tables := store(data, q)
	query := sqlgen.Query(db.dialect, must(t, text, func() (plan.Query, error) { return q.lower(&xsd.Functions{Engine: db.engine}, tables, nil) }))
	tx := must(t, "begin", db.Begin)
	defer func() { _ = tx.Rollback() }()
	if db.name == "PostgreSQL" {
		setup += "SET LOCAL jit = off; SET LOCAL timezone = 'Asia/Tokyo';"
	}
	must(t, setup, func() (sql.Result, error) { return tx.Exec(setup) })
	rows, err := read(tx, query, len(q.Variables()))
	if err != nil {
		t.Fatalf("%s: %v\n%s\n%.4000s", db.name, err, text, query)
	}
	if !strings.Contains(text, "ORDER BY") {
		slices.Sort(rows)
	}
	return rows
}

func read(tx *sql.Tx, query string, variables int) ([]string, error) {
	rows, err := tx.Query(query)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	cells := make([]sql.NullString, max(1, 2*variables))
	targets := make([]any, len(cells))
	for i := range cells {
		targets[i] = &cells[i]
	}
	var lines []string
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return nil, err
		}
		terms := make([]logic.Term, variables)
		for i := range terms {
			if value, kind := cells[2*i], cells[2*i+1]; value.Valid != kind.Valid {
				return nil, fmt.Errorf("the value %v has the type %v", value, kind)
			} else if value.Valid {
				terms[i] = termtype.Term(value.String, kind.String)
			}
		}
		lines = append(lines, show(terms))
	}
	return lines, rows.Err()
}

var datatypeIRI = regexp.MustCompile(`"([^"]*)"\^\^<` + logic.XSD + `(\w+)>`)

// show writes a row briefly: - is unbound, and 1.0E0:double is a typed literal.
func show(row []logic.Term) string {
	cells := make([]string, len(row))
	for i, t := range row {
		if cells[i] = "-"; !t.IsVar() {
			cells[i] = datatypeIRI.ReplaceAllString(t.String(), "$1:$2")
		}
	}
	return "(" + strings.Join(cells, " ") + ")"
}
