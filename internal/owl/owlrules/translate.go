// Package owlrules translates OWL axioms into rules. What rules cannot say is weakened, never
// strengthened, and reported as a gap.
package owlrules

import (
	"crypto/sha256"
	"fmt"
	"strconv"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/owl/owlchain"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owl"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Translate returns the theory of the documents together. Each property chain is one Named rule, and a
// data range is a condition, even in a head. The theory is ready once owldata and owlchain have encoded those.
func Translate(docs []*owl.Document) (*logic.Theory, error) {
	t := &translator{
		names:       newNames(docs),
		labeller:    owl.NewLabeller(docs),
		ranges:      map[owllogic.Role][]*owl.Expr{},
		definitions: map[logic.Term][]*owl.Expr{},
		concepts:    map[signed]*concept{},
		defined:     map[logic.Predicate]bool{},
		written:     map[[sha256.Size]byte]bool{},
	}
	t.theory.Declared = t.names.declared
	for _, doc := range docs {
		t.theory.Gaps = append(t.theory.Gaps, doc.Gaps...)
	}
	t.each(docs, t.noteDataRanges)
	t.each(docs, t.hierarchy)
	t.composite = owlchain.Composite(t.theory.Rules)
	t.dataProperties = sync.OnceValue(func() []logic.Predicate { return valued(docs, t.theory.Rules) })
	t.each(docs, t.translate)
	t.addThings()
	t.theory.Valued = valued(docs, t.theory.Rules)
	return &t.theory, t.err
}

type translator struct {
	theory logic.Theory
	err    error

	names    *names
	labeller owl.Labeller
	// ranges holds the data ranges of properties, and definitions those of datatypes.
	ranges         map[owllogic.Role][]*owl.Expr
	definitions    map[logic.Term][]*owl.Expr
	dataProperties func() []logic.Predicate
	// composite holds the properties that a chain can imply.
	composite map[logic.Predicate]bool

	// The axiom at hand, in the document of that number.
	axiom  owl.Axiom
	doc    *owl.Document
	number int

	variables int
	concepts  map[signed]*concept
	defined   map[logic.Predicate]bool
	written   map[[sha256.Size]byte]bool
	text      []byte // a buffer
	things    []*logic.Rule
}

// each calls visit with each axiom at hand in turn, up to the first error.
func (t *translator) each(docs []*owl.Document, visit func()) {
	for t.number, t.doc = range docs {
		for _, t.axiom = range t.doc.Axioms {
			if t.err == nil {
				visit()
			}
		}
	}
}

func (t *translator) position() logic.Position { return t.doc.File.Position(t.axiom.Offset) }

// fresh returns a variable that is in no rule yet. No IRI, and so no variable of SWRL, has a space.
func (t *translator) fresh() logic.Term {
	t.variables++
	return logic.Var(" " + strconv.Itoa(t.variables))
}

// value returns the term of a leaf.
func (t *translator) value(leaf *owl.Expr) logic.Term { return InDocument(leaf.Term, t.number) }

// InDocument returns a term of the nth document, counting from 0. Anonymous individuals of different files stay apart,
// and a fraction has one spelling, since the database cannot reduce it.
func InDocument(term logic.Term, n int) logic.Term {
	if term.Kind == logic.Blank {
		term.Text = fmt.Sprintf("f%d-%s", n+1, term.Text)
	}
	if term.Datatype == datarange.RationalType {
		if v, err := datarange.ValueOf(term); err == nil {
			term = datarange.Numbers.At(v.Position).Literal
		}
	}
	return term
}

func (t *translator) role(e *owl.Expr) owllogic.Role {
	if e.Op == owl.InverseOf {
		return t.role(e.Args[0]).Inverse()
	}
	r := owllogic.Role{Predicate: propertyOf(e)}
	// A bottom property is an ordinary one that must stay empty.
	if name := e.Term.Text; name == owl.BottomObjectProperty || name == owl.BottomDataProperty {
		t.add(&logic.Rule{Body: []logic.Atom{r.Atom(owllogic.Var(0), owllogic.Var(1))}})
	}
	return r
}

func (t *translator) roles(exprs []*owl.Expr) []owllogic.Role {
	var roles []owllogic.Role
	for _, e := range exprs {
		roles = append(roles, t.role(e))
	}
	return roles
}
