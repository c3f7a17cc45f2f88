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
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/sqliteext"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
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
	sql.Register("extended", &sqlite3.SQLiteDriver{ConnectHook: sqliteext.Add})
	os.Exit(testcontainers.Run(m))
}

// In test data, the datatype <plain> marks plain text.
const prologue = "PREFIX : <> PREFIX xsd: <" + logic.XSD + "> "

// w3c at the end of a query asks for the standard's answers.
const w3c = " # w3c"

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
	return must(t, text, func() (*Query, error) { return New(parse(t, text), Options{W3C: strings.HasSuffix(text, w3c)}) })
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

// value returns the term that the solution gives a variable, or else the term itself.
func (s solution) value(t logic.Term) logic.Term {
	if given, ok := s[t.Text]; ok && t.IsVar() {
		return given
	}
	return t
}

// match extends each solution by each row that fits the pattern.
func match(rows [][]logic.Term, solutions []solution, pattern ...logic.Term) []solution {
	var extended []solution
	for _, s := range solutions {
		for _, row := range rows {
			next, fits := maps.Clone(s), true
			for i, got := range row {
				if want := next.value(pattern[i]); want.IsVar() {
					next[want.Text] = got
				} else {
					fits = fits && want == got
				}
			}
			if fits {
				extended = append(extended, next)
			}
		}
	}
	return extended
}

// inGraph is the property under which test data lists a triple of a named graph.
func inGraph(graph, property logic.Term) logic.Term {
	return logic.Name(graph.Text + "|" + property.Text)
}

// facts holds the rows of each predicate.
type facts map[logic.Predicate][][]logic.Term

func (f facts) add(a logic.Atom) bool {
	if slices.ContainsFunc(f[a.Predicate], func(row []logic.Term) bool { return slices.Equal(row, a.Args) }) {
		return false
	}
	f[a.Predicate] = append(f[a.Predicate], a.Args)
	return true
}

// apply adds the head for each match of the body, and reports whether any was new.
func (f facts) apply(head logic.Atom, body []logic.Atom) (changed bool) {
	solutions := []solution{{}}
	for _, a := range body {
		if a.Predicate.Condition != nil {
			solutions = slices.DeleteFunc(solutions, func(s solution) bool { return s[a.Args[0].Text] == a.Predicate.Condition.Operands[1].Constant })
		} else {
			solutions = match(f[a.Predicate], solutions, a.Args...)
		}
	}
	for _, s := range solutions {
		changed = f.add(atom(head.Predicate, lists.Map(head.Args, s.value)...)) || changed
	}
	return changed
}

// solve evaluates a program naively.
func solve(data []rdf.Triple, program Program) facts {
	f := facts{}
	for _, t := range data {
		if graph, property, isNamed := strings.Cut(t.Predicate.Text, "|"); isNamed {
			f.add(atom(Quad(), t.Subject, logic.Name(property), t.Object, logic.Name(graph)))
			f.add(atom(GraphName(), logic.Name(graph)))
			continue
		}
		f.add(atom(Triple(), t.Subject, t.Predicate, t.Object))
		f.add(AtomOf(t.Subject, t.Predicate, t.Object))
		if t.Predicate.Text == rdf.Type {
			f.add(atom(TypeOf(), t.Subject, t.Object))
		}
	}
	for _, pattern := range program.Patterns {
		for _, q := range pattern.Cases {
			f.apply(atom(pattern.Head, q.Answer...), q.Branches[0])
		}
	}
	for changed := true; changed; {
		changed = false
		for _, r := range program.Above {
			changed = f.apply(r.Head[0][0], r.Body) || changed
		}
	}
	return f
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

// store returns a script that puts the rows of each goal in a table, and those tables.
func store(data []rdf.Triple, q *Query) (setup string, tables []*solved) {
	found := solve(data, q.Program)
	for n, goal := range q.Goals {
		table := termTable(fmt.Sprint("t", n), goal.Arity)
		definition := "one int"
		for _, column := range table.ColumnNames() {
			definition += ", " + column + " text"
		}
		setup += "CREATE TEMP TABLE " + table.Name + " (" + definition + ");\n"
		types := map[int][]string{}
		rows := lists.Map(found[goal], func(terms []logic.Term) string {
			row := "(1"
			for i, v := range terms {
				row += ", " + quote(v.Text) + ", " + quote(termtype.Of(v))
				types[i] = append(types[i], termtype.Of(v))
			}
			return row + ")"
		})
		if len(rows) > 0 {
			setup += "INSERT INTO " + table.Name + " VALUES " + strings.Join(rows, ", ") + ";\n"
		}
		tables = append(tables, &solved{table: table, types: func(i int) []string { return types[i] }})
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
		{must(t, "open", func() (*sql.DB, error) { return sql.Open("extended", ":memory:") }), "SQLite", value.SQLite, sqlgen.SQLite()},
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
	query := sqlgen.Query(db.dialect, must(t, text, func() (plan.Query, error) {
		if q.IsPlain {
			return &plan.Project{Input: &plan.Scan{Table: tables[0].table}, Columns: columnsOf(tables[0].table)}, nil
		}
		return q.lower(&xsd.Functions{Engine: db.engine}, tables, nil)
	}))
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

func columnsOf(t *plan.Table) []plan.Column {
	return orPresent(lists.Map(t.ColumnNames(), func(name string) plan.Column { return plan.Column{Value: sqltree.Column("", name)} }))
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
