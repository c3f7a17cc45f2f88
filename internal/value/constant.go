package value

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Constants writes the constants of one statement, as literals or as its parameters.
type Constants struct {
	Engine Engine
	// Parameters has the values of the placeholders that are not passed. If it is nil, they are NULL.
	Parameters Parameters
	// passed holds the texts that are passed as arguments, and arguments those printed so far.
	passed    map[string]bool
	numbers   map[Argument]*sqltree.Expr
	arguments []Argument
}

// Pass has these constants, and all placeholders, passed as arguments from now on.
func (c *Constants) Pass(constants []logic.Term) {
	c.passed, c.numbers = map[string]bool{}, map[Argument]*sqltree.Expr{}
	for _, t := range constants {
		c.passed[t.Text] = true
	}
}

// Arguments returns one for each parameter of the statement, once that has been printed.
func (c *Constants) Arguments() []Argument { return c.arguments }

// Untyped returns a constant for a place that gives it its type.
func (c *Constants) Untyped(t logic.Term, ofType Type) *sqltree.Expr {
	kind := ofType.Kind
	switch fits := Fits(t, kind); {
	case IsPlaceholder(t):
		return c.placeholder(t, ofType)
	case fits && kind.IsNumber() && isNonFinite(SpellNumber(t)): // SQLite cannot cast text to one
		return numbers{}.literal(c.Engine, t, ofType)
	case c.passed[t.Text] && kind != Tag && kind != Binary && (kind != Boolean || !fits):
		if spelled, ok := Spell(t, kind); ok && fits {
			t.Text = spelled
		}
		return c.parameter(Argument{logic.Typed(t.Text, ""), ofType})
	case fits || kind == Binary:
		return familyOf(kind).literal(c.Engine, t, ofType)
	}
	return sqltree.Text(t.Text)
}

func (c *Constants) parameter(a Argument) *sqltree.Expr {
	if c.numbers[a] == nil {
		c.numbers[a] = sqltree.Parameter(func() int {
			if !slices.Contains(c.arguments, a) {
				c.arguments = append(c.arguments, a)
			}
			return 1 + slices.Index(c.arguments, a)
		})
	}
	n := c.numbers[a]
	switch {
	case c.Engine == Postgres:
		return sqltree.Cast(sqltree.Form("${0}", n), castName(a.ofType))
	case a.ofType.Kind.IsNumber():
		return SQLite.Cast(Expr{sqltree.Form("?{0}", n), TextType}, a.ofType)
	case a.ofType.Kind == Boolean && IsPlaceholder(a.term):
		return sqltree.Cast(sqltree.Form("?{0}", n), "INTEGER")
	}
	return sqltree.Form("?{0}", n)
}

// Typed returns a constant for a place that does not give it its type.
func (c *Constants) Typed(t logic.Term, ofType Type) *sqltree.Expr {
	sql := c.Untyped(t, ofType)
	if IsPlaceholder(t) && ofType == Unmodified(ofType) {
		return sql
	}
	if ofType == TextType || DefinitionOf(ofType).AsText || ofType.Kind == Tag || ofType == (Type{Kind: Boolean}) {
		return sql
	}
	return c.Engine.Cast(Expr{sql, Type{Kind: ofType.Kind}}, ofType)
}

// Derived is Typed for a constant in a head. A pass may have moved it there from a body, where it
// need not be a value of the type. It is one if the rule finds a row, and PostgreSQL does not run a
// subquery before that.
func (c *Constants) Derived(t logic.Term, ofType Type) *sqltree.Expr {
	if IsPlaceholder(t) && c.Engine == Postgres && ofType != Unmodified(ofType) {
		return c.Engine.Cast(Expr{sqltree.Form("(SELECT {0})", c.Untyped(t, ofType)), Unmodified(ofType)}, ofType)
	}
	if Fits(t, ofType.Kind) || c.Engine == SQLite {
		return c.Typed(t, ofType)
	}
	deferred := sqltree.Form("(SELECT {0})", c.Untyped(t, TextType))
	return c.Engine.Cast(Expr{deferred, TextType}, ofType)
}

// Comparable returns a value and a constant in forms that = can compare: as text, where the
// constant is no value of the other's type.
func (c *Constants) Comparable(e Expr, t logic.Term) (left, right *sqltree.Expr) {
	if IsPlaceholder(t) {
		return e.SQL, c.Untyped(t, e.Type)
	}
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
