package value

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

type booleans struct{}

func (booleans) holding(constant logic.Term) (kinds kindSet, own Kind) {
	if constant.Text != "true" && constant.Text != "false" {
		return 0, Unknown
	}
	if constant.Datatype == logic.XSD+"boolean" {
		own = Boolean
	}
	return setOf(Boolean), own
}

func (booleans) common(Type, Type) Type { return Type{Kind: Boolean} }

func (booleans) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	if constant.Text == "true" {
		return sqltree.True
	}
	return sqltree.False
}

func (booleans) text(engine Engine, e Expr) *sqltree.Expr {
	if engine == Postgres {
		return engine.printed(e.SQL)
	}
	return sqltree.Form("CASE {0} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE CAST({0} AS TEXT) END", e.SQL)
}

func (b booleans) lexical(engine Engine, e Expr) *sqltree.Expr { return b.text(engine, e) }

func (booleans) cast(engine Engine, e Expr, to Type) *sqltree.Expr {
	if engine == SQLite && e.Type.Kind == Text {
		return sqltree.Equal(e.SQL, sqltree.Text("true"))
	}
	return engine.plainCast(e, to)
}
