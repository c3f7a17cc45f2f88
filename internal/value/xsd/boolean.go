package xsd

import (
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// ParseBoolean returns the condition that text spells.
func (f *Functions) ParseBoolean(text *sql.Expr) *sql.Expr {
	constant, _ := text.Literal()
	switch truth, isConstant := value.ParseBoolean(constant); {
	case isConstant && truth:
		return sql.True
	case isConstant:
		return sql.False
	}
	return f.let(text, func(t *sql.Expr) *sql.Expr {
		return sql.Case(sql.When(SpellsTrue(t), sql.True), sql.When(sql.Test("{0} IN ('false', '0')", t), sql.False))
	})
}

// SpellsTrue is false of any other text, even if that is no boolean.
func SpellsTrue(text *sql.Expr) *sql.Expr { return sql.Test("{0} IN ('true', '1')", text) }

// FormatBoolean returns the canonical form of a condition.
func FormatBoolean(condition *sql.Expr) *sql.Expr {
	return strictly("CASE {0} WHEN TRUE THEN 'true' WHEN FALSE THEN 'false' END", condition)
}
