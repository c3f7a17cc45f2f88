package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// binaries is strings of bytes. As text, they are \x and hexadecimal digits.
type binaries struct{}

func (binaries) holding(constant logic.Term) (kinds kindSet, own Kind) {
	return setIf(isSpelling(constant, Binary), Binary), Unknown
}

func (binaries) common(Type, Type) Type { return Type{Kind: Binary} }

func (binaries) literal(engine Engine, constant logic.Term, _ Type) *sqltree.Expr {
	if engine == Postgres {
		return sqltree.Text(constant.Text)
	}
	return sqltree.Form("X{0}", sqltree.Text(strings.TrimPrefix(constant.Text, `\x`)))
}

func (binaries) text(engine Engine, e Expr) *sqltree.Expr {
	if engine == Postgres { // a cast would follow the reader's bytea_output
		return sqltree.Operation("{0} || encode({1}, 'hex')", sqltree.Text(`\x`), e.SQL)
	}
	return sqltree.Operation(`'\x' || lower(hex({0}))`, e.SQL)
}

func (binaries) lexical(engine Engine, e Expr) *sqltree.Expr {
	if engine == Postgres {
		return sqltree.Form("upper(encode({0}, 'hex'))", e.SQL)
	}
	return sqltree.Call("hex", e.SQL)
}

func (binaries) cast(engine Engine, e Expr, to Type) *sqltree.Expr { return engine.plainCast(e, to) }
