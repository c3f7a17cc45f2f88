package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// expr is an SQL expression and its type.
type expr struct {
	sql    string
	ofType datalog.Type
}

func (e expr) kind() datalog.Kind { return e.ofType.Kind }

var textType = datalog.Type{Kind: datalog.Text}

// convert returns the value as one of the given type.
func (g *Generator) convert(e expr, to datalog.Type) string {
	if to.Kind == datalog.Text && e.kind() != datalog.Text {
		e = expr{g.dialect.text(e), textType}
	}
	if g.dialect.TypeName(e.ofType) == g.dialect.TypeName(to) {
		return e.sql
	}
	return g.dialect.cast(e, to)
}

// comparable returns both values in forms that = can compare, and changes neither if it can already.
func (g *Generator) comparable(a, b expr) (string, string) {
	common := datalog.Common(a.ofType, b.ofType)
	form := func(e expr) string {
		if e.kind() == common.Kind || common.Kind.IsNumber() && !e.kind().IsFloat() {
			return e.sql
		}
		return g.convert(e, common)
	}
	return form(a), form(b)
}

func (g *Generator) equal(a, b expr) string {
	left, right := g.comparable(a, b)
	return left + " = " + right
}

// equalConstant compares as text where the constant is no value of the column's type.
func (g *Generator) equalConstant(e expr, t logic.Term) string {
	if e.kind().IsInteger() && !datalog.Fits(t, e.kind()) && datalog.IsNumber(t) { // 7 = 7.0
		e.ofType = datalog.Type{Kind: datalog.Decimal}
	}
	if !datalog.Fits(t, e.kind()) {
		e = expr{g.dialect.text(e), textType}
	}
	if e.kind() == datalog.Real {
		return e.sql + " = " + g.typedConstant(t, datalog.Type{Kind: datalog.Real})
	}
	return e.sql + " = " + g.constant(t, datalog.Type{Kind: e.kind()})
}

// constant returns a literal or a parameter, for a place that gives it its type.
func (g *Generator) constant(t logic.Term, ofType datalog.Type) string {
	fits := datalog.Fits(t, ofType.Kind)
	switch {
	case ofType.Kind == datalog.Tag:
		return t.Text
	case fits && ofType.Kind == datalog.Boolean:
		return strings.ToUpper(t.Text)
	case g.parameters[t.Text]:
		a := argument{t.Text, ofType}
		if !slices.Contains(g.arguments, a) {
			g.arguments = append(g.arguments, a)
		}
		return g.dialect.parameter(1+slices.Index(g.arguments, a), ofType)
	case ofType.Kind == datalog.Binary:
		return g.dialect.binary(t.Text)
	case fits && ofType.Kind.IsNumber():
		return t.Text
	}
	return g.dialect.Quote(t.Text)
}

// typedConstant is constant for a place that does not.
func (g *Generator) typedConstant(t logic.Term, ofType datalog.Type) string {
	sql := g.constant(t, ofType)
	if ofType == textType || ofType.Kind == datalog.Tag || ofType == (datalog.Type{Kind: datalog.Boolean}) {
		return sql
	}
	return g.dialect.cast(expr{sql, datalog.Type{Kind: ofType.Kind}}, ofType)
}

// headConstant is typedConstant for a constant that a pass may have moved from a body, where it need
// not be a value of the type. It is one if the rule finds a row, and a subquery is not run before that.
func (g *Generator) headConstant(t logic.Term, ofType datalog.Type) string {
	if datalog.Fits(t, ofType.Kind) || !g.dialect.plansJoins() {
		return g.typedConstant(t, ofType)
	}
	return g.dialect.cast(expr{"(SELECT " + g.constant(t, textType) + ")", textType}, ofType)
}

// stored returns an argument of a relation that reads a table.
func (g *Generator) stored(alias string, r *datalog.Relation, i int) expr {
	keys := g.keys(alias, r, i)
	if r.Values[i].Shown {
		return expr{"coalesce(" + g.dialect.text(keys[0]) + ", " + g.dialect.Quote(datalog.NullText) + ")", textType}
	}
	if shape := r.Values[i].Shape; shape != nil {
		return expr{g.build(shape, keys), textType}
	}
	return keys[0]
}

// spells tests whether an argument that a shape builds is the constant. Where it can, it compares the
// keys themselves, which an index can find.
func (g *Generator) spells(alias string, r *datalog.Relation, i int, t logic.Term) string {
	shape, keys := r.Values[i].Shape, g.keys(alias, r, i)
	if len(keys) != 1 || shape.Base != "" || keys[0].kind() != datalog.Text && !keys[0].kind().IsInteger() {
		return g.equalConstant(g.stored(alias, r, i), t)
	}
	texts, ok := shape.Parse(t.Text)
	if !ok {
		return "FALSE"
	}
	return g.equalConstant(keys[0], logic.Typed(texts[0], ""))
}

func (g *Generator) keys(alias string, r *datalog.Relation, i int) []expr {
	var keys []expr
	for _, index := range r.Values[i].Columns {
		column := r.Table.Columns[index]
		e := expr{alias + "." + identifier(column.Name), column.Type}
		switch column.Read {
		case datalog.AsText:
			e.sql = g.dialect.text(expr{e.sql, datalog.Type{Kind: datalog.Other}})
		case datalog.AsBaseType:
			e.sql = g.dialect.cast(e, e.ofType)
		case datalog.Recollated:
			e.sql = g.dialect.recollated(e.sql)
		}
		keys = append(keys, e)
	}
	return keys
}

// build returns the text of the term that a shape makes of its keys.
func (g *Generator) build(shape *datalog.Shape, keys []expr) string {
	var parts []string
	for i, text := range shape.Texts {
		if text != "" || len(keys) == 0 {
			parts = append(parts, g.dialect.Quote(text))
		}
		if i == len(keys) {
			break
		}
		key := g.dialect.lexical(keys[i])
		switch kind := keys[i].kind(); {
		case kind.IsNumber() || kind == datalog.UUID || kind == datalog.Date || kind == datalog.Boolean:
		case shape.Encoded:
			key = g.dialect.percentEncoded(key)
		}
		parts = append(parts, key)
	}
	text := strings.Join(parts, " || ")
	if len(parts) > 1 {
		text = "(" + text + ")"
	}
	if shape.Base != "" {
		text = "(CASE WHEN " + g.dialect.isAbsolute(text) + " THEN '' ELSE " + g.dialect.Quote(shape.Base) + " END || " + text + ")"
	}
	return text
}
