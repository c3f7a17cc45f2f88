package value

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// texts is text, which holds any constant, and compares by code point.
type texts struct{}

func (texts) holding(logic.Term) (kinds kindSet, own Kind) { return setOf(Text), Unknown }

func (texts) common(Type, Type) Type { return TextType }

func (texts) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Text(constant.Text)
}

func (texts) text(_ Engine, e Expr) *sqltree.Expr { return e.SQL }

func (texts) lexical(_ Engine, e Expr) *sqltree.Expr { return e.SQL }

func (texts) cast(engine Engine, e Expr, to Type) *sqltree.Expr { return engine.plainCast(e, to) }

// Recollated sets aside the collation of a column.
func (engine Engine) Recollated(column *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		return sqltree.Form(`({0} COLLATE "default")`, column)
	}
	return sqltree.Form("({0} COLLATE BINARY)", column)
}

// Collated has text compared under a collation that the catalog has named.
func Collated(text *sqltree.Expr, collation string) *sqltree.Expr {
	return sqltree.Operation("{0} COLLATE {1}", text, sqltree.Verbatim(collation))
}

// ByCodePoint has text ordered by code point, whatever the database's locale. In a comparison, give it
// both sides if one may be Recollated: PostgreSQL refuses two collations that differ.
func (engine Engine) ByCodePoint(text *sqltree.Expr) *sqltree.Expr {
	if engine == Postgres {
		return Collated(text, `"C"`)
	}
	return Collated(text, "BINARY")
}

// MixedText returns a SQLite value of any storage class as the text that a column of that class has.
func MixedText(e *sqltree.Expr) *sqltree.Expr {
	as := func(kind Kind) *sqltree.Expr { return SQLite.Text(Expr{e, Type{Kind: kind}}) }
	return SQLite.printed(sqltree.Form("CASE typeof({0}) WHEN 'real' THEN {1} WHEN 'blob' THEN {2} ELSE {0} END", e, as(Decimal), as(Binary)))
}

// IsNumeralText tests for SQLite's text that a column of numbers would store as a number, as '007' as 7.
func IsNumeralText(e *sqltree.Expr) *sqltree.Expr {
	return sqltree.And(sqltree.Test("typeof({0}) = 'text'", e), sqltree.Equal(e, sqltree.Cast(e, "NUMERIC")))
}
