// Package aggregate has the types and the SQL of #count, #sum, #avg, #min and #max. Each gives the same
// value on both engines.
package aggregate

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Adds reports whether a value that comes twice counts twice.
func Adds(f logic.AggregateFunction) bool { return f == logic.Sum || f == logic.Avg }

// Picks reports whether the result is one of the values.
func Picks(f logic.AggregateFunction) bool { return f == logic.Min || f == logic.Max }

// Takes reports whether the function is defined on values of a type.
func Takes(f logic.AggregateFunction, t value.Type) bool {
	switch {
	case Adds(f):
		return t.Kind.IsNumber()
	case Picks(f):
		return value.IsOrdered(t)
	}
	return true
}

// Type returns that of the result, for values of a type.
func Type(f logic.AggregateFunction, of value.Type) value.Type {
	switch {
	case Picks(f), of.Kind == value.Unknown:
		return of
	case f == logic.Count, f == logic.Sum && of.Kind.IsInteger():
		return value.Type{Kind: value.BigInt}
	case of.Kind.IsFloat():
		return value.Type{Kind: value.Double}
	}
	return value.Type{Kind: value.Decimal}
}

// SQL returns the result for a group that is not empty, and in which no value is NULL. To be added, text
// must spell a number. An error cites the place.
func SQL(engine value.Engine, f logic.AggregateFunction, x value.Expr, place string) *sqltree.Expr {
	switch f {
	case logic.Count:
		return sqltree.Form("count(DISTINCT {0})", x.SQL)
	case logic.Sum:
		return sum(engine, asNumber(engine, x), place)
	case logic.Avg:
		return average(engine, asNumber(engine, x), place)
	}
	return extreme(engine, f, x)
}

// extreme is #min or #max. PostgreSQL has neither for some of the types that it can sort.
func extreme(engine value.Engine, f logic.AggregateFunction, x value.Expr) *sqltree.Expr {
	name, kind, defined := string(f), x.Type.Kind, value.DefinitionOf(x.Type)
	var found *sqltree.Expr
	switch {
	case defined.AsText:
		return first(f, x.SQL, sqltree.Cast(x.SQL, defined.Qualified))
	case kind == value.Text && engine == value.Postgres:
		found = engine.Recollated(sqltree.Call(name, engine.ByCodePoint(x.SQL)))
	case engine == value.SQLite:
		return sqltree.Call(name, x.SQL)
	case kind == value.Boolean && f == logic.Min:
		return sqltree.Call("bool_and", x.SQL)
	case kind == value.Boolean:
		return sqltree.Call("bool_or", x.SQL)
	case kind == value.UUID:
		return sqltree.Cast(sqltree.Call(name, engine.ByCodePoint(engine.Text(x))), "uuid")
	case kind == value.Binary, kind == value.Other && !defined.Enum && !strings.HasSuffix(x.Type.Name, "[]"):
		found = first(f, x.SQL, x.SQL)
	default:
		found = sqltree.Call(name, x.SQL)
	}
	if strings.Contains(x.Type.Name, "(") || kind == value.Text && x.Type.Name != "" { // the function forgets the length
		return engine.Cast(value.Expr{SQL: found, Type: x.Type}, x.Type)
	}
	return found
}

// first returns the value of the row with the least or the greatest key.
func first(f logic.AggregateFunction, x, key *sqltree.Expr) *sqltree.Expr {
	return sqltree.Form("(array_agg({0} ORDER BY {1}))[1]", x, sqltree.SortKey{Value: key, Descending: f == logic.Max})
}
