package value

import (
	"regexp"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// identifiers is UUIDs.
type identifiers struct{}

var uuid = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

func (identifiers) holding(constant logic.Term) (kinds kindSet, own Kind) {
	return setIf(len(constant.Text) == 36 && uuid.MatchString(constant.Text), UUID), Unknown
}

func (identifiers) common(Type, Type) Type { return Type{Kind: UUID} }

func (identifiers) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Text(constant.Text)
}

func (identifiers) text(engine Engine, e Expr) *sqltree.Expr { return engine.printed(e.SQL) }

func (identifiers) lexical(engine Engine, e Expr) *sqltree.Expr { return engine.printed(e.SQL) }

func (identifiers) cast(engine Engine, e Expr, to Type) *sqltree.Expr { return engine.plainCast(e, to) }
