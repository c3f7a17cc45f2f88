package sparql

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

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

func datatype(v term) term {
	iri := sql.Case(sql.When(v.is(isTagged), sql.Text(rdf.RDF+"langString")), sql.When(v.is(isPlain), stringType), sql.Else(v.kind))
	return typed(strict(iri, v), termtype.IRI)
}

var stringType = sql.Text(termtype.String)

// like returns text in the language of the string s.
func like(s term, text *sql.Expr) term {
	types := s.typesIn(isTagged)
	if s.may(isSimple) {
		types = append(types, termtype.String)
	}
	return newTerm(text, sql.Case(sql.When(s.is(isPlain), stringType), sql.Else(s.kind)), types)
}

// changeCase is UCASE or LCASE.
func (c *compiler) changeCase(s term, to xsd.LetterCase) term {
	isDefined := slices.ContainsFunc(c.definitions, func(d plan.Definition) bool { return d.Table.Name == to.Table() })
	if !isDefined && !s.isUnbound() {
		letters := &plan.Project{Columns: c.xsd.Letters(to)}
		c.definitions = append(c.definitions, plan.Definition{Table: &plan.Table{Name: to.Table()}, Query: letters})
	}
	return like(s, c.xsd.ChangeCase(s.text, to))
}

// withPart applies a function to two strings, if the second has no language or that of the first.
func withPart(function func(text, part *sql.Expr) *sql.Expr, s, part term) *sql.Expr {
	s, part = s.only(isString), part.only(isString)
	sameLanguage := sql.False
	if s.may(oneOf(part.typesIn(isTagged)...)) {
		sameLanguage = sql.Equal(s.kind, part.kind)
	}
	return sql.If(sql.Or(part.is(isSimple), sameLanguage), function(s.text, part.text))
}

// cut is STRBEFORE or STRAFTER. Where the part does not occur, the result has no language.
func (c *compiler) cut(function func(text, part *sql.Expr) *sql.Expr, s, part term) term {
	v := like(s, withPart(function, s, part))
	if !v.may(isTagged) {
		return v
	}
	kind := sql.Case(sql.When(withPart(c.xsd.Contains, s, part), v.kind), sql.Else(stringType))
	return newTerm(v.text, kind, append(v.typesIn(isString), termtype.String))
}

// substring is SUBSTR, whose bounds are a start and perhaps a length.
func (c *compiler) substring(s term, bounds []term) term {
	var length *xsd.Number
	if len(bounds) == 2 {
		length = new(c.number(bounds[1]))
	}
	return like(s, c.xsd.Substring(s.text, c.number(bounds[0]), length))
}

// concat keeps a language that all the parts share.
func concat(parts []term) term {
	if len(parts) == 0 {
		return constant(logic.Typed("", ""))
	}
	head := parts[0].only(isString)
	languages := head.typesIn(isTagged)
	var texts []*sql.Expr
	same := []*sql.Expr{head.is(isTagged)}
	for i, part := range parts {
		part = part.only(isString)
		if part.isUnbound() {
			return unbound
		}
		texts = append(texts, part.text)
		languages = part.typesIn(oneOf(languages...))
		if i > 0 {
			same = append(same, sql.Equal(part.kind, head.kind))
		}
	}
	kind := sql.Case(sql.When(sql.And(same...), head.kind), sql.Else(stringType))
	return newTerm(sql.Infix("||", texts...), kind, append(languages, termtype.String))
}
