package engine

import "github.com/rewritesql/rewrite-sql/internal/binding"

// use is what a program is computed for.
type use uint8

const (
	forQuery use = iota
	forFacts
	forCheck
	// forWhy finds whether there is something to prove, and forProof the rows to prove it from.
	forWhy
	forProof
	forMaterialize
	forScript
	forViews
	// forStatement is a query as one SELECT, for others to run.
	forStatement
)

// isStandalone reports whether the SQL runs without us, and so without a SAT solver.
func (u use) isStandalone() bool { return u == forScript || u == forViews || u == forStatement }

// tables says which the SQL may read. A script looks for its tables when it runs, and any other must name them.
func (u use) tables() binding.Tables {
	if u == forScript {
		return binding.PossibleTables
	}
	return binding.KnownTables
}

// wantsFewRows reports whether the use asks a question, rather than for whole relations.
func (u use) wantsFewRows() bool {
	return u == forQuery || u == forWhy || u == forProof || u == forStatement
}

// needsSolver reports whether the SAT solver is to decide what disjunctions leave open.
func (u use) needsSolver() bool { return !u.isStandalone() && u != forProof }
