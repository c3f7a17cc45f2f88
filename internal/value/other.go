package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// others is the types that only the database knows. Each compares with itself alone.
type others struct{}

func (others) holding(logic.Term) (kinds kindSet, own Kind) { return 0, Unknown }

func (others) common(Type, Type) Type { return TextType }

func (others) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Text(constant.Text)
}

func (others) text(engine Engine, e Expr) *sqltree.Expr { return engine.printed(e.SQL) }

func (o others) lexical(engine Engine, e Expr) *sqltree.Expr {
	if engine == Postgres && strings.HasPrefix(e.Type.Name, "character(") { // a cast would drop the padding
		return sqltree.Form("textin(bpcharout({0}))", e.SQL)
	}
	return o.text(engine, e)
}

func (others) cast(engine Engine, e Expr, to Type) *sqltree.Expr { return engine.plainCast(e, to) }
