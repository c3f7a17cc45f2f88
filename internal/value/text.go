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
