package value

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Constants writes the constants of one statement, as literals or as its parameters.
type Constants struct {
	Engine Engine
	// passed holds the texts that are passed as arguments, and arguments those met so far.
	passed    map[string]bool
	arguments []argument
}

type argument struct {
	text   string
	ofType Type
}

// Pass has these constants passed as arguments from now on.
func (c *Constants) Pass(constants []logic.Term) {
	c.passed = map[string]bool{}
	for _, t := range constants {
		c.passed[t.Text] = true
	}
}

// Arguments returns the values of the parameters written so far.
func (c *Constants) Arguments() []string {
	texts := make([]string, len(c.arguments))
	for i, a := range c.arguments {
		texts[i] = a.text
	}
	return texts
}

// Untyped returns a constant for a place that gives it its type.
func (c *Constants) Untyped(t logic.Term, ofType Type) *sqltree.Expr {
	kind := ofType.Kind
	switch fits := Fits(t, kind); {
	case fits && kind.IsNumber() && isNonFinite(SpellNumber(t)): // SQLite cannot cast text to one
		return numbers{}.literal(c.Engine, t, ofType)
	case c.passed[t.Text] && kind != Tag && kind != Binary && (kind != Boolean || !fits):
		if spelled, ok := Spell(t, kind); ok && fits {
			t.Text = spelled
		}
		return c.parameter(argument{t.Text, ofType})
	case fits || kind == Binary:
		return familyOf(kind).literal(c.Engine, t, ofType)
	}
	return sqltree.Text(t.Text)
}

func (c *Constants) parameter(a argument) *sqltree.Expr {
	if !slices.Contains(c.arguments, a) {
		c.arguments = append(c.arguments, a)
	}
	n := sqltree.Int(1 + slices.Index(c.arguments, a))
	switch {
	case c.Engine == Postgres:
		return sqltree.Cast(sqltree.Form("${0}", n), castName(a.ofType))
	case a.ofType.Kind.IsNumber():
		return SQLite.Cast(Expr{sqltree.Form("?{0}", n), TextType}, a.ofType)
	}
	return sqltree.Form("?{0}", n)
}

// Typed returns a constant for a place that does not give it its type.
func (c *Constants) Typed(t logic.Term, ofType Type) *sqltree.Expr {
	sql := c.Untyped(t, ofType)
	if ofType == TextType || DefinitionOf(ofType).AsText || ofType.Kind == Tag || ofType == (Type{Kind: Boolean}) {
		return sql
	}
	return c.Engine.Cast(Expr{sql, Type{Kind: ofType.Kind}}, ofType)
}

// Derived is Typed for a constant in a head. A pass may have moved it there from a body, where it
// need not be a value of the type. It is one if the rule finds a row, and PostgreSQL does not run a
// subquery before that.
func (c *Constants) Derived(t logic.Term, ofType Type) *sqltree.Expr {
	if Fits(t, ofType.Kind) || c.Engine == SQLite {
		return c.Typed(t, ofType)
	}
	deferred := sqltree.Form("(SELECT {0})", c.Untyped(t, TextType))
	return c.Engine.Cast(Expr{deferred, TextType}, ofType)
}

// Comparable returns a value and a constant in forms that = can compare: as text, where the
// constant is no value of the other's type.
func (c *Constants) Comparable(e Expr, t logic.Term) (left, right *sqltree.Expr) {
	if e.Type.Kind == Other && Fits(t, Other) {
		return Comparable(c.Engine, e, Expr{c.Typed(t, TypeOf(t)), TypeOf(t)})
	}
	if e.Type.Kind.IsInteger() && !Fits(t, e.Type.Kind) && IsNumber(t) && Fits(t, Decimal) { // an index still serves
		e.Type = Type{Kind: Decimal}
	}
	if e.Type == MomentText && readKind(t).IsMoment() {
		e = Expr{Convert(c.Engine, e, TypeOf(t)), TypeOf(t)}
	}
	if !Fits(t, e.Type.Kind) {
		e = Expr{c.Engine.Text(e), TextType}
	}
	if e.Type.Kind == Real {
		return e.SQL, c.Typed(t, Type{Kind: Real})
	}
	return e.SQL, c.Untyped(t, Type{Kind: e.Type.Kind})
}
