package owl

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The names to which OWL gives a fixed meaning.
const (
	Thing                = rdf.OWL + "Thing"
	Nothing              = rdf.OWL + "Nothing"
	TopObjectProperty    = rdf.OWL + "topObjectProperty"
	TopDataProperty      = rdf.OWL + "topDataProperty"
	BottomObjectProperty = rdf.OWL + "bottomObjectProperty"
	BottomDataProperty   = rdf.OWL + "bottomDataProperty"
	AnyLiteral           = rdf.RDFS + "Literal"
)

// IsBuiltInDatatype reports whether iri names a datatype that needs no definition.
func IsBuiltInDatatype(iri string) bool {
	switch iri {
	case AnyLiteral, rdf.OWL + "real", rdf.OWL + "rational", rdf.RDF + "PlainLiteral",
		rdf.RDF + "XMLLiteral", rdf.RDF + "langString", rdf.RDF + "HTML", rdf.RDF + "JSON":
		return true
	}
	return strings.HasPrefix(iri, logic.XSD)
}
