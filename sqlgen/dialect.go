// Package sqlgen writes a Datalog program as SQL text: as single statements, or as steps that run
// to a fixpoint. It does no I/O. It serves the root package, which is the one to use.
package sqlgen

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/deploy"
)

// Dialect is what differs between the engines: Postgres, Citus or SQLite.
type Dialect interface {
	// Quote returns a string literal.
	Quote(text string) string
	// TypeName returns the type of a column that holds values of t.
	TypeName(t datalog.Type) string

	expressions
	tables
	scripts
}

type expressions interface {
	// text returns a value as text, so that equal values have equal text, alike on both engines.
	text(e expr) string
	// lexical returns a value's lexical form in RDF.
	lexical(e expr) string
	percentEncoded(text string) string
	// isAbsolute tests whether text starts with the scheme of an IRI.
	isAbsolute(text string) string
	// cast converts a value to a type other than text.
	cast(e expr, to datalog.Type) string
	// binary returns a literal for bytes, which are given as \x and hexadecimal digits.
	binary(text string) string
	// numbered returns a table with other names for its columns.
	numbered(table string, columns []string) string
	recollated(column string) string
	parameter(n int, t datalog.Type) string
	// recursion returns the common table expressions of a recursive stratum.
	recursion(r *recursion) (string, error)
	// plansJoins is false for an engine that does well only when told how to join.
	plansJoins() bool
}

type tables interface {
	// workName returns how to refer to a table that lasts as long as the transaction.
	workName(name string) string
	// isSharded is set where tables have a Placement.
	isSharded() bool
	resultName(target, name string) string
	// create makes a table, with the rows of the selects, if there are any.
	create(t table, selects []branch) []Statement
	// ensure makes an empty result table, unless it is there.
	ensure(t table) []Statement
	loop(l loopPlan) []Step
	// difference sets the statements that make a result's rows those of another table.
	difference(p *Publication, result, rows table, names namer)
	// analyze gives the planner statistics on a table.
	analyze(t table) []Statement
	// open comes before the first work table is made, and cleanup drops them all.
	open() []Statement
	cleanup(work []table) []Statement
}

type scripts interface {
	// begin returns what a script starts with.
	begin() string
	// optional returns what a script needs to read tables that may not exist as empty ones.
	optional(g *Generator, tables []*datalog.Table) surroundings
	settings() []Statement
	// pinned gives a script's transaction the settings of the site.
	pinned(site deploy.Site) []Statement
	// repeat writes a loop for a script.
	repeat(l *Loop, names namer) string
	// refuse stops a script with the message if the query has a row.
	refuse(query, message string, names namer) []Statement
	// foreign returns a query for the relations with these names that are not ours, or not of that sort.
	foreign(target string, names []string, sort string) string
	// prepare makes the place where results go.
	prepare(target string) []Statement
	view(t table, query string, options deploy.Options) []Statement
	// install puts views in the place of those that are there. Its statements come in paragraphs.
	install(in installation, names namer) [][]Statement
	// portable respells a statement for a session whose settings it cannot choose.
	portable(s Statement) Statement
}

// Marker returns what is written on every table and view of a target: as its comment in PostgreSQL,
// and in its definition in SQLite. Nothing without it is ever replaced or dropped. A target's name
// has only lower-case letters, digits and underscores.
func Marker(target string) string { return "Made by rewrite-sql for " + target + "." }

// Statement is one SQL statement, without its semicolon.
type Statement struct {
	SQL string
	// About says in a line what the statement computes. It is empty for housekeeping.
	About string
	// Early is set on a statement of a loop that is worth its cost only before LateRound.
	Early bool
	// draft is SQL with the user's line breaks still protected.
	draft string
}

// Step is a statement or a loop.
type Step struct {
	Statement
	Loop *Loop
}

// Loop runs First as round 0, and then Round for as long as the query While has a row.
type Loop struct {
	While        string
	First, Round []Statement
	// Late runs once, before round LateRound.
	Late      []Statement
	LateRound int
}

// longLoop is the round from which a loop counts as long. An index costs about as much as this many scans.
const longLoop = 20

func steps(statements ...Statement) []Step {
	all := make([]Step, len(statements))
	for i, s := range statements {
		all[i].Statement = s
	}
	return all
}

func statement(parts ...string) Statement {
	draft := strings.Join(parts, "")
	return Statement{SQL: finish(draft), draft: draft}
}
