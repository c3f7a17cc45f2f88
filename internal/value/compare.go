package value

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Equal tests two values that Comparable has brought to a common type.
func Equal(left, right *sqltree.Expr, common Type) *sqltree.Expr {
	if common.Kind != Other {
		return sqltree.Equal(left, right)
	}
	return sqltree.Compare(left, operator("=", common), right)
}

// IsOrdered reports whether the values of a type have an order. Those of json, xml and point have none.
func IsOrdered(t Type) bool { return !IsDefined(t) || DefinitionOf(t).Ordered }

// CompareDefined applies <, <=, > or >= to two values of a defined type that IsOrdered, by its own
// order: an enum's is that of its labels, and money's that of the amounts.
func CompareDefined(left *sqltree.Expr, symbol string, right *sqltree.Expr, common Type) *sqltree.Expr {
	if d := DefinitionOf(common); d.AsText {
		left, right = sqltree.Cast(left, d.Qualified), sqltree.Cast(right, d.Qualified)
	}
	return sqltree.Compare(left, operator(symbol, common), right)
}

// AnyOrder tests that a value comes before another of its type, in the order that is cheapest. Every type has one.
func AnyOrder(a, b Expr) *sqltree.Expr {
	if a.Type.Kind != Other {
		return sqltree.Compare(a.SQL, "<", b.SQL)
	}
	return sqltree.Compare(a.SQL, operator("<", a.Type), b.SQL)
}

// operator writes the schema of an extension's operator. A session that lacks it on its path would
// find none, or worse, would compare citext as text.
func operator(symbol string, t Type) string {
	if schema := DefinitionOf(t).Operators; schema != "" {
		return "OPERATOR(" + schema + "." + symbol + ")"
	}
	return symbol
}

// IsPresent tests that a value is not NULL. IS NOT NULL would also ask that of each field of a composite.
func IsPresent(e Expr) *sqltree.Expr {
	if DefinitionOf(e.Type).Composite {
		return IsPresentInAny(e.SQL)
	}
	return sqltree.IsNotNull(e.SQL)
}

// Stores tests a column whose type IsOrdered, but is held as text, for a constant that IsRead. It does
// so in the column's own type, which its index serves.
func (c *Constants) Stores(column Expr, constant logic.Term) *sqltree.Expr {
	text := TextType
	if IsPlaceholder(constant) { // it has yet to be read
		text = column.Type
	}
	return CompareDefined(column.SQL, "=", c.Untyped(constant, text), column.Type)
}

// IsPresentInAny is IsPresent for any type of PostgreSQL's.
func IsPresentInAny(e *sqltree.Expr) *sqltree.Expr {
	return sqltree.Compare(e, "IS DISTINCT FROM", sqltree.Null)
}
