package rewritesql

import (
	"context"
	"iter"

	"github.com/rewritesql/rewrite-sql/internal/engine"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Query is something to ask. Make one with Text, File or SQL. The zero Query is the one in the rule files.
type Query struct{ source engine.Query }

// Text returns a query in DLGP, ChaseBench or SPARQL, told apart by content.
func Text(query string) Query { return Query{engine.Query{Text: query}} }

// File is Text for the content of a file.
func File(path string) Query { return Query{engine.Query{Path: path}} }

// SQL returns a SELECT over the entailed relations, by the names that their tables would have.
func SQL(query string) Query { return Query{engine.Query{SQL: query}} }

// Bind returns the query with a value for one of its variables, which is then a parameter. This is how to
// put a user's input into a query: the value is read as one of the column that it meets, and never as
// syntax. If it is no value of that column's type, it matches nothing.
//
// A Reasoner compiles the query once for all values, and the SQL is the same for each. So it also reads a
// File only once. The query that Bind is called on does not change.
func (q Query) Bind(variable, value string) Query { return Query{q.source.Bind(variable, value)} }

// Answers is the certain answers to a query, read as they arrive. It holds a connection until it is closed.
type Answers struct {
	Columns []string
	// YesNo is set for a query without answer variables. The answer is yes if there is a row.
	YesNo bool
	// Graph is set for CONSTRUCT and DESCRIBE. Each row is then a triple: subject, predicate and object.
	Graph bool
	// SQL is the statement whose rows these are. It does not hold the values of parameters.
	SQL string
	// Incomplete is set if answers may be missing.
	Incomplete *IncompleteError

	found engine.Answers
}

// Query answers a query. If the data violates a constraint, the error is an *InconsistentError.
func (r *Reasoner) Query(ctx context.Context, query Query) (*Answers, error) {
	a, err := r.engine.Query(ctx, query.source)
	if err != nil {
		return nil, publicError(err)
	}
	return &Answers{Columns: a.Columns, YesNo: a.YesNo, Graph: a.Graph, SQL: a.SQL, Incomplete: (*IncompleteError)(a.Incomplete), found: *a}, nil
}

// Prefixes returns those that the rule files and the mappings declare, with rdf, rdfs, owl and xsd, for
// showing IRIs. A key has no colon.
func (r *Reasoner) Prefixes() map[string]string { return r.engine.Prefixes() }

// Rows yields each answer, then an error if there was one, and closes the answers. The slice is used
// again for the next row. The zero Term is NULL, or a variable that SPARQL leaves unbound.
func (a *Answers) Rows() iter.Seq2[[]logic.Term, error] { return a.found.Rows() }

// Close stops the query, and gives the connection back. It may be called again.
func (a *Answers) Close() { a.found.Close() }
