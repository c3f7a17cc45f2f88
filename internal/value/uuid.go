package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// identifiers is UUIDs.
type identifiers struct{}

var uuidSpelling = lazy.NewRegexp(`^(?i)([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})$`)

// readUUID returns the spelling of a UUID that is in either case, and may lack its hyphens or stand in braces.
func readUUID(text string) (string, bool) {
	const digits = 32
	if len(text) < digits {
		return "", false
	}
	if text[0] == '{' && text[len(text)-1] == '}' {
		text = text[1 : len(text)-1]
	}
	groups := uuidSpelling.FindStringSubmatch(text)
	if groups == nil {
		return "", false
	}
	return strings.ToLower(strings.Join(groups[1:], "-")), true
}

func (identifiers) holding(constant logic.Term) (kinds kindSet, own Kind) {
	return setIf(isSpelling(constant, UUID), UUID), Unknown
}

func (identifiers) common(Type, Type) Type { return Type{Kind: UUID} }

func (identifiers) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Text(constant.Text)
}

func (identifiers) text(engine Engine, e Expr) *sqltree.Expr { return engine.printed(e.SQL) }

func (identifiers) lexical(engine Engine, e Expr) *sqltree.Expr { return engine.printed(e.SQL) }

func (identifiers) cast(engine Engine, e Expr, to Type) *sqltree.Expr { return engine.plainCast(e, to) }
