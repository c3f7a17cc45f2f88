// Package mapping says which rows of a database are which facts. SQL mappings, R2RML and .obda
// files are all read into it.
package mapping

import "github.com/rewritesql/rewrite-sql/logic"

// Assertion makes one fact of each row of a table.
type Assertion struct {
	Position logic.Position
	Table    *Table
	// Parent, if set, is joined with Table on Joins, as for R2RML's rr:parentTriplesMap.
	Parent *Table
	Joins  []Join
	// Predicate makes the IRI or name of the predicate: a constant, or a template over columns.
	Predicate Term
	// Args make the arguments: one for membership of a class, which is then the Predicate, and two
	// for a property. A SQL mapping has none: its arguments are the columns that Predicate does
	// not use, in order, as plain values.
	Args []Term
	// Graph, if set, makes the name of the RDF graph that the fact belongs to.
	Graph *Term
}

// Table is a table or view, or a query. Assertions over the same rows share one.
type Table struct {
	Position logic.Position
	// Name is the table's name, after its schema if one is given.
	Name []Identifier
	// Query is a SELECT statement without a closing semicolon or comment. It is set if Name is not.
	Query string
}

// Identifier names a table or a column.
type Identifier struct {
	Name string
	// Delimited is set if the name was written in double quotes, and so matches only exactly.
	Delimited bool
}

// Join equates a column of an assertion's table with one of its parent.
type Join struct {
	Child, Parent Identifier
}

// Term makes an RDF term of a row.
type Term struct {
	// Kind is logic.IRI, logic.Literal or logic.Blank.
	Kind logic.Kind
	// Parts are concatenated. A constant has only text; a column-valued term is one column.
	Parts []Part
	// Template is set for a template, whose column values are percent-encoded in an IRI. A literal
	// that is not a template, and has no Datatype or Language, takes its datatype from its column.
	Template bool
	// Datatype is a datatype IRI; here xsd:string is spelled out, as empty means "not stated".
	Datatype string
	// Language is a language tag, in lower case.
	Language string
	// Base goes before an IRI that turns out to be relative.
	Base string
	// OfParent is set if the columns are those of the assertion's parent.
	OfParent bool
}

// Part is fixed text or, if Column has a name, the value of that column.
type Part struct {
	Text   string
	Column Identifier
}

// Constant returns the term that is t on every row.
func Constant(t logic.Term) Term {
	return Term{Kind: t.Kind, Parts: []Part{{Text: t.Text}}, Datatype: t.Datatype, Language: t.Language}
}

// Constant returns what t makes, if that does not depend on the row.
func (t Term) Constant() (logic.Term, bool) {
	text := ""
	for _, part := range t.Parts {
		if part.Column.Name != "" {
			return logic.Term{}, false
		}
		text += part.Text
	}
	constant := logic.Typed(text, t.Datatype)
	constant.Kind, constant.Language = t.Kind, t.Language
	return constant, true
}
