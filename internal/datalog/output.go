package datalog

import "github.com/rewritesql/rewrite-sql/logic"

// Output says where the facts of a predicate are. A predicate has one output for each combination
// of shapes that its terms take, and none if it is sure to be empty.
type Output struct {
	Predicate logic.Predicate
	Relation  *Relation
	// Tag, unless 0, is the value of the relation's first column in the predicate's rows.
	Tag int
	// Shapes says how to build each term from the other columns. Nil means plain values.
	Shapes []*Shape

	// Sampled is set if only the first few rows will be read, whichever they are.
	Sampled bool

	// Family, unless 0, is how clauses refer to the relation, whose rows are then a lower bound.
	Family int
	// Violation is set where the rows are the ways in which a constraint is violated.
	Violation *logic.Rule
	// Clause is set where the rows are ground instances for a SAT solver.
	Clause *Clause
	// Row is set where the rows are those of a table that support a fact.
	Row *Row
	// Narrow is set where a row says that a value is a name, and cannot be given the individual's others.
	// It says where the value comes from. The other outputs may then miss rows.
	Narrow string
}

// Warns reports whether the rows are violations of a constraint that only warns.
func (o Output) Warns() bool { return o.Violation != nil && o.Violation.Warns() }

// Contradicts reports whether the rows are violations of any other constraint.
func (o Output) Contradicts() bool { return o.Violation != nil && !o.Violation.Warns() }
