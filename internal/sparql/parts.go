package sparql

import (
	"slices"
	"strings"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// This file takes terms apart, and builds them from their parts.

var stringType = sql.Text(termtype.String)

func str(v term) term {
	v = v.only(either(isIRI, isLiteral))
	return typed(v.text, termtype.String).totalIf(v.total)
}

func lang(v term) term {
	tag := sql.Form("substr({0}, 2)", v.kind)
	if len(v.types) == 1 {
		tag = sql.Text(strings.TrimPrefix(v.types[0], "@"))
	}
	return typed(strict(sql.Case(sql.When(v.is(isTagged), tag), sql.Else(sql.Text(""))), v), termtype.String)
}

const langString = rdf.RDF + "langString"

func datatype(v term) term {
	iri := sql.Case(sql.When(v.is(isTagged), sql.Text(langString)), sql.When(v.is(isPlain), stringType), sql.Else(v.kind))
	return typed(strict(iri, v), termtype.IRI)
}

// iri is IRI. Without a base, a relative one stays so, as in the text of a query.
func (c *compiler) iri(v term) term {
	built := c.xsd.IRI(v.only(isSimple).text, func(reference string) string { return rdf.Resolve(c.parsed.Base, reference) })
	return typed(sql.Case(sql.When(v.is(isIRI), v.text), sql.Else(built)), termtype.IRI)
}

// withLanguage is STRLANG.
func (c *compiler) withLanguage(s, tag term) term {
	if constant, isConstant := tag.text.Literal(); isConstant && xsd.ValidLanguageTag.MatchString(constant) {
		return typed(s.text, "@"+strings.ToLower(constant))
	}
	valid := c.xsd.LanguageTag(tag.text)
	if valid == sql.Null {
		return unbound
	}
	return newTerm(sql.If(sql.IsNotNull(valid), s.text), xsd.Concat(sql.Text("@"), valid), otherLanguages)
}

// withDatatype is STRDT. The datatype must be absolute, or it could pass for another kind of term.
func (c *compiler) withDatatype(s, datatype term) term {
	iri := datatype.as(isIRI)
	constant, isConstant := iri.Literal()
	switch {
	case iri == sql.Null, isConstant && (!rdf.IsAbsolute(constant) || constant == langString):
		return unbound
	case isConstant:
		return typed(s.text, constant)
	}
	isValid := sql.And(c.xsd.Engine.IsAbsolute(iri), sql.Compare(iri, "<>", sql.Text(langString)))
	return newTerm(sql.If(isValid, s.text), iri, slices.Concat(knownDatatypes(), otherDatatypes))
}

// knownDatatypes returns those that some class tells from all others.
func knownDatatypes() []string {
	return append(value.NumericDatatypes(), termtype.String, xsdBoolean, xsdDate, xsdDateTime, logic.XSD+"dateTimeStamp")
}
