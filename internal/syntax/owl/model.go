// Package owl is the one model of an OWL 2 document, whichever syntax it was written in.
package owl

import (
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Document is what one file holds.
type Document struct {
	File *source.File
	// IRIs are the ontology's IRI and its version's, where it has them.
	IRIs    []string
	Imports []Import
	Axioms  []Axiom
	// Annotations are those of the ontology itself, as assertions. In RDF they stay triples.
	Annotations []Axiom
	// DataProperties are the IRIs of the properties that a declaration or a key says to have literals as values.
	DataProperties []string
	// Gaps are the parts of the file that could not be read as axioms.
	Gaps []logic.Gap
}

// Import asks for another ontology.
type Import struct {
	IRI    string
	Offset int
}

// Axiom is a statement and its place in the file. Annotations on it are left out.
type Axiom struct {
	*Expr
	Offset int
}

// Expr is an axiom or a part of one. It has the arguments that its Op's comment shows. Expressions
// may share parts, and are never changed.
type Expr struct {
	Op Op
	// Term is set in a leaf.
	Term logic.Term
	// Count is set in a cardinality restriction.
	Count int
	Args  []*Expr
	// IsData is set where the syntax says that this is the data form of Op.
	IsData bool
}

// Op is a constructor of the functional syntax. The object and data forms of a constructor are one
// Op, since RDF writes them alike and their leaves tell them apart.
type Op string

// The leaves.
const (
	Class              Op = "Class"
	Datatype           Op = "Datatype"
	Property           Op = "Property"
	AnnotationProperty Op = "AnnotationProperty"
	Value              Op = "Value" // an individual, a literal or a rule's variable
)

// The expressions. Data ranges count as classes.
const (
	InverseOf           Op = "InverseOf"           // property
	Chain               Op = "Chain"               // property…
	IntersectionOf      Op = "IntersectionOf"      // class…
	UnionOf             Op = "UnionOf"             // class…
	ComplementOf        Op = "ComplementOf"        // class
	OneOf               Op = "OneOf"               // value…
	SomeValuesFrom      Op = "SomeValuesFrom"      // property class
	AllValuesFrom       Op = "AllValuesFrom"       // property class
	HasValue            Op = "HasValue"            // property value
	HasSelf             Op = "HasSelf"             // property
	MinCardinality      Op = "MinCardinality"      // property [class]
	MaxCardinality      Op = "MaxCardinality"      // property [class]
	ExactCardinality    Op = "ExactCardinality"    // property [class]
	DatatypeRestriction Op = "DatatypeRestriction" // datatype, then a value each for a facet and its bound…
)

// The axioms.
const (
	Declaration               Op = "Declaration"               // leaf
	SubClassOf                Op = "SubClassOf"                // class class
	EquivalentClasses         Op = "EquivalentClasses"         // class…
	DisjointClasses           Op = "DisjointClasses"           // class…
	DisjointUnion             Op = "DisjointUnion"             // class class…
	SubPropertyOf             Op = "SubPropertyOf"             // property-or-chain property
	EquivalentProperties      Op = "EquivalentProperties"      // property…
	DisjointProperties        Op = "DisjointProperties"        // property…
	InverseProperties         Op = "InverseProperties"         // property property
	Domain                    Op = "Domain"                    // property class
	Range                     Op = "Range"                     // property class
	Functional                Op = "Functional"                // property
	InverseFunctional         Op = "InverseFunctional"         // property
	Reflexive                 Op = "Reflexive"                 // property
	Irreflexive               Op = "Irreflexive"               // property
	Symmetric                 Op = "Symmetric"                 // property
	Asymmetric                Op = "Asymmetric"                // property
	Transitive                Op = "Transitive"                // property
	DatatypeDefinition        Op = "DatatypeDefinition"        // datatype class
	HasKey                    Op = "HasKey"                    // class property…
	SameIndividual            Op = "SameIndividual"            // value…
	DifferentIndividuals      Op = "DifferentIndividuals"      // value…
	ClassAssertion            Op = "ClassAssertion"            // class value
	PropertyAssertion         Op = "PropertyAssertion"         // property value value
	NegativePropertyAssertion Op = "NegativePropertyAssertion" // property value value
	AnnotationAssertion       Op = "AnnotationAssertion"       // annotation-property value value
	Rule                      Op = "Rule"                      // atoms atoms: the body and the head
)

// The parts of a SWRL rule. Its other atoms are the assertions above, with variables.
const (
	Atoms   Op = "Atoms"   // atom…
	BuiltIn Op = "BuiltIn" // value…, the first of which names it
)

// Leaf returns an expression without arguments.
func Leaf(op Op, term logic.Term) *Expr { return &Expr{Op: op, Term: term} }

// New applies a constructor.
func New(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }
