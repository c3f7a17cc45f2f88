package value

import (
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ReadsFromText reports whether FromText makes the same value of a constant as Spell does. It reads
// only the commoner spellings.
func ReadsFromText(constant logic.Term, kind Kind) bool {
	const hyphenated = len("00000000-0000-0000-0000-000000000000")
	_, isValue := Spell(constant, kind)
	return isValue && (kind.IsMoment() && hasStamp(constant.Text) || kind == Time || kind == UUID && len(constant.Text) == hyphenated)
}

// FromText returns the value of a kind that text spells, if all such text ReadsFromText.
func (engine Engine) FromText(text *sqltree.Expr, kind Kind) Expr {
	to := Type{Kind: kind}
	switch {
	case engine == SQLite:
		return Expr{ReadStored(Expr{text, to}), to}
	case kind == TimestampTZ:
		return Expr{engine.Instant(text), to}
	case kind.IsMoment():
		return Expr{Convert(engine, withoutZone(Expr{SQL: engine.Instant(text)}), to), to}
	}
	return Expr{engine.plainCast(Expr{text, TextType}, to), to}
}
