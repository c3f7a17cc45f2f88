package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// others is the types that only the database knows. Each compares with itself alone.
type others struct{}

func (others) holding(constant logic.Term) (kinds kindSet, own Kind) {
	return setIf(IsRead(constant) && readKind(constant) == Unknown, Other), Unknown
}

func (others) common(Type, Type) Type { return TextType }

func (others) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Text(constant.Text)
}

func (others) text(engine Engine, e Expr) *sqltree.Expr {
	name := DefinitionOf(e.Type).Qualified
	if bounds, isRange := boundKinds[name]; isRange {
		return rangeText(e.SQL, bounds)
	}
	switch name {
	case "inet": // a cast would add /32, which is not printed
		return sqltree.Call("abbrev", e.SQL)
	case "interval":
		return intervalText(e.SQL)
	}
	return engine.printed(e.SQL)
}

func (o others) lexical(engine Engine, e Expr) *sqltree.Expr {
	if engine == Postgres && strings.HasPrefix(e.Type.Name, "character(") { // a cast would drop the padding
		return sqltree.Form("textin(bpcharout({0}))", e.SQL)
	}
	return o.text(engine, e)
}

func (others) cast(engine Engine, e Expr, to Type) *sqltree.Expr {
	if engine == SQLite {
		return e.SQL
	}
	return sqltree.Cast(e.SQL, castName(to))
}

// castName returns the name of a type in PostgreSQL, with any schema that a session may lack on its path.
func castName(t Type) string {
	if d := DefinitionOf(t); t.Kind == Other && t.Name == d.Name {
		return d.Qualified
	}
	return Postgres.TypeName(t)
}
