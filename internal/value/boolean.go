package value

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// booleans is true and false, and is spelled so.
type booleans struct{}

const xsdBoolean = logic.XSD + "boolean"

// The words that are read as a boolean, in any case, where one is expected.
var (
	trueWords  = []string{"true", "t", "yes", "y", "on", "1"}
	falseWords = []string{"false", "f", "no", "n", "off", "0"}
)

func readBoolean(text string) (truth, ok bool) {
	if len(text) > len("false") {
		return false, false
	}
	isText := func(word string) bool { return strings.EqualFold(word, text) }
	truth = slices.ContainsFunc(trueWords, isText)
	return truth, truth || slices.ContainsFunc(falseWords, isText)
}

// BooleanForms returns the lexical forms of a boolean in XML Schema, its spelling first.
func BooleanForms(truth bool) []string {
	if truth {
		return []string{"true", "1"}
	}
	return []string{"false", "0"}
}

// ParseBoolean returns the boolean that a lexical form of XML Schema stands for.
func ParseBoolean(text string) (truth, ok bool) {
	truth = slices.Contains(BooleanForms(true), text)
	return truth, truth || slices.Contains(BooleanForms(false), text)
}

// BooleanTerm returns the constant for a boolean.
func BooleanTerm(truth bool) logic.Term { return logic.Typed(strconv.FormatBool(truth), xsdBoolean) }

func (booleans) holding(constant logic.Term) (kinds kindSet, own Kind) {
	if constant.Text != "true" && constant.Text != "false" {
		return 0, Unknown
	}
	if constant.Datatype == xsdBoolean {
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

// read is for SQLite, where any number but 0 is true. Text that is no boolean stays as it is.
func (booleans) read(e Expr) *sqltree.Expr {
	return sqltree.Case(
		sqltree.When(sqltree.Test("typeof({0}) IN ('integer', 'real')", e.SQL), sqltree.Test("{0} <> 0", e.SQL)),
		sqltree.When(isAmong(sqltree.Call("lower", e.SQL), trueWords), sqltree.True),
		sqltree.When(isAmong(sqltree.Call("lower", e.SQL), falseWords), sqltree.False),
		sqltree.Else(e.SQL))
}

// mayBeStoredBoolean is MayBeStored for a boolean. Text sorts after all numbers.
func mayBeStoredBoolean(column *sqltree.Expr, constant logic.Term) *sqltree.Expr {
	if constant.Text == "true" {
		return sqltree.Or(sqltree.Test("{0} < 0", column), sqltree.Test("{0} > 0", column))
	}
	return sqltree.Or(sqltree.Test("{0} = 0", column), sqltree.Test("{0} >= ''", column))
}

func isAmong(text *sqltree.Expr, words []string) *sqltree.Expr {
	literals := make([]*sqltree.Expr, len(words))
	for i, word := range words {
		literals[i] = sqltree.Text(word)
	}
	return sqltree.In(text, literals...)
}

func (booleans) text(engine Engine, e Expr) *sqltree.Expr {
	if engine == Postgres {
		return engine.printed(e.SQL)
	}
	return sqltree.Form("CASE {0} WHEN 1 THEN 'true' WHEN 0 THEN 'false' ELSE CAST({0} AS TEXT) END", e.SQL)
}

func (b booleans) lexical(engine Engine, e Expr) *sqltree.Expr { return b.text(engine, e) }

func (b booleans) cast(engine Engine, e Expr, to Type) *sqltree.Expr {
	if engine == SQLite && e.Type.Kind == Text {
		return b.read(e)
	}
	return engine.plainCast(e, to)
}

// asBoolean returns the spelling of the boolean that a number or a word stands for. Other text stays as it is.
func (engine Engine) asBoolean(e Expr) *sqltree.Expr {
	switch {
	case engine == SQLite:
		return booleans{}.text(engine, Expr{SQL: booleans{}.read(e)})
	case e.Type.Kind.IsNumber():
		return engine.printed(sqltree.Test("{0} <> 0", e.SQL))
	}
	word := sqltree.Call("lower", engine.ByCodePoint(e.SQL))
	return sqltree.Case(
		sqltree.When(isAmong(word, trueWords), sqltree.Text("true")),
		sqltree.When(isAmong(word, falseWords), sqltree.Text("false")),
		sqltree.Else(e.SQL))
}
