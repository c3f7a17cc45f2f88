package value

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// LexicalAs returns a value's lexical form for a datatype that a mapping gives it. That is its own
// form, unless the datatype would not have it: 1 becomes the boolean true, and 1.5E0 the decimal 1.5.
func (engine Engine) LexicalAs(e Expr, datatype string) *sqltree.Expr {
	kind, rank := e.Type.Kind, RankOf(datatype)
	switch {
	case standsForBoolean(kind, datatype):
		return engine.asBoolean(e)
	case kind == Boolean && rank != 0:
		return engine.printed(sqltree.Cast(e.SQL, "integer"))
	case kind.IsFloat() && (rank == IntegerRank || rank == DecimalRank):
		return engine.Text(e)
	}
	return engine.Lexical(e)
}

func standsForBoolean(k Kind, datatype string) bool {
	return datatype == xsdBoolean && (k.IsNumber() || k == Text)
}

// ChangesFor reports whether a value of the kind needs LexicalAs to be given that datatype. A boolean
// does for any other, since SQLite would print it as a number.
func ChangesFor(k Kind, datatype string) bool {
	return standsForBoolean(k, datatype) || k == Boolean && datatype != xsdBoolean
}

// Misspells reports whether a constant, read as a value of the kind, is spelled otherwise than by itself:
// the text "1.50" as a decimal, the number 1.50 as text, or 0.123456789 as a real.
func Misspells(t logic.Term, k Kind) bool {
	switch {
	case k == Text:
		return IsPadded(t)
	case !k.IsNumber() || !Fits(t, k):
		return false
	}
	own := t.Text
	if TypeOf(t).Kind.IsNumber() {
		own = SpellNumber(t)
	}
	return own != SpellNumber(t) || k.IsFloat() && !k.Keeps(own)
}

// Canonical returns the one constant for all that are written as the same number or boolean.
func Canonical(t logic.Term) logic.Term {
	if IsNumber(t) {
		return NumberTerm(SpellNumber(t))
	}
	if truth, ok := ParseBoolean(t.Text); ok && t.Datatype == xsdBoolean {
		return BooleanTerm(truth)
	}
	return t
}

// Plain returns a constant as it stands among plain values, which have no datatype: 1e3 is 1000.
func Plain(t logic.Term) logic.Term {
	if IsPadded(t) {
		return t
	}
	return Canonical(t)
}

// HasOtherForms reports whether the constant is a number, a boolean or a moment, which several literals can stand for.
func HasOtherForms(t logic.Term) bool {
	_, isBoolean := ParseBoolean(t.Text)
	_, isMoment := momentOf(t)
	return IsNumber(t) || isBoolean && t.Datatype == xsdBoolean || isMoment
}

// ByValue returns the one literal for all that HasOtherForms of a value. Unlike Canonical it is not for
// plain values, where a moment may meet text as it is written.
func ByValue(t logic.Term) logic.Term {
	if m, isMoment := momentOf(t); isMoment {
		return logic.Typed(m.lexical(TimestampTZ), logic.XSD+"dateTime")
	}
	return Canonical(t)
}

// Forms returns the literals of a datatype that a mapping makes of a constant that HasOtherForms, from a
// column of any type but text.
func Forms(t logic.Term, datatype string) []logic.Term {
	if m, isMoment := momentOf(t); isMoment {
		return m.forms(datatype)
	}
	canonical := Canonical(t)
	texts := []string{canonical.Text}
	if RankOf(datatype) >= FloatRank && IsNumber(t) {
		texts = append(texts, doubleForm(canonical.Text, Double))
	}
	var forms []logic.Term
	for _, text := range slices.Compact(texts) {
		if form := logic.Typed(text, datatype); HasOtherForms(form) && Canonical(form) == canonical {
			forms = append(forms, form)
		}
	}
	return forms
}
