package value

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

type numbers struct{}

var (
	wholeNumber   = regexp.MustCompile(`^(0|-?[1-9][0-9]*)$`)
	decimalNumber = regexp.MustCompile(`^-?(0|[1-9][0-9]*)\.[0-9]+$`)
	anyNumber     = regexp.MustCompile(`^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?$`)
)

// IsNumber reports whether the constant was written as a number, rather than as text that looks like one.
func IsNumber(t logic.Term) bool {
	switch strings.TrimPrefix(t.Datatype, logic.XSD) {
	case "integer", "decimal", "double", "float", "int", "long", "short", "nonNegativeInteger", "positiveInteger":
		return anyNumber.MatchString(t.Text)
	}
	return false
}

// IsWholeNumber reports whether the text is what a whole number prints as.
func IsWholeNumber(text string) bool { return wholeNumber.MatchString(text) }

// IsDecimalNumber reports whether the text is digits on both sides of a point.
func IsDecimalNumber(text string) bool { return decimalNumber.MatchString(text) }

func (numbers) holding(constant logic.Term) (kinds kindSet, own Kind) {
	text := constant.Text
	switch {
	case text == "" || text[0] > '9':
		return 0, Unknown
	case wholeNumber.MatchString(text):
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			kinds = setOf(BigInt) | setIf(n == int64(int32(n)), Integer) | setIf(n == int64(int16(n)), SmallInt)
			own = BigInt
		}
	case !decimalNumber.MatchString(text) && !IsNumber(constant):
		return 0, Unknown
	// A float would change a number of more digits, or one with zeros at its end.
	case len(text) <= 16 && decimalNumber.MatchString(text) && (!strings.HasSuffix(text, "0") || strings.HasSuffix(text, ".0")):
		own = Decimal
	}
	if !IsNumber(constant) {
		own = Unknown
	}
	f, err := strconv.ParseFloat(text, 64)
	isFloat := err == nil && (f == 0 || math.Abs(math.Log10(math.Abs(f))) <= 37)
	return kinds | setOf(Decimal) | setIf(isFloat, Real) | setIf(isFloat, Double), own
}

func (numbers) common(a, b Type) Type {
	narrow, wide := min(a.Kind, b.Kind), max(a.Kind, b.Kind)
	switch {
	case narrow == wide || wide < Real:
		return Type{Kind: wide}
	case wide == Tag:
		return TextType
	case narrow == BigInt || narrow == Decimal: // a float would round them
		return Type{Kind: Decimal}
	}
	return Type{Kind: Double}
}

func (numbers) literal(_ Engine, constant logic.Term, _ Type) *sqltree.Expr {
	return sqltree.Number(constant.Text)
}

func (numbers) text(engine Engine, e Expr) *sqltree.Expr {
	switch kind := e.Type.Kind; {
	case engine == Postgres && kind == Decimal:
		return engine.printed(sqltree.Call("trim_scale", e.SQL))
	case engine == SQLite && (kind == Decimal || kind.IsFloat()):
		return sqltree.Form("CAST(CASE WHEN {0} = CAST({0} AS INTEGER) THEN CAST({0} AS INTEGER) ELSE {0} END AS TEXT)", e.SQL)
	}
	return engine.printed(e.SQL)
}

func (n numbers) lexical(engine Engine, e Expr) *sqltree.Expr {
	if !e.Type.Kind.IsFloat() {
		return n.text(engine, e)
	}
	if engine == Postgres {
		return sqltree.Form("CASE {0} WHEN 'NaN' THEN 'NaN' WHEN 'Infinity' THEN 'INF' WHEN '-Infinity' THEN '-INF' ELSE "+
			"regexp_replace(to_char(CAST({0} AS numeric), '9.9999999999999999EEEE'), "+
			`'^ ?(-?[0-9][.][0-9](?:[0-9]*[1-9])?)0*e(?:[+]|(-))0?([0-9]+)$', E'\\1E\\2\\3') END`, n.text(engine, e))
	}
	printed := sqltree.Form("printf('%.14e', {0})", e.SQL)
	exponent := sqltree.Form("instr({0}, 'e')", printed)
	return sqltree.Operation("replace(rtrim(substr({0}, 1, {1} - 1), '0') || 'E', '.E', '.0E') || CAST(substr({0}, {1} + 1) AS INTEGER)", printed, exponent)
}

func (n numbers) cast(engine Engine, e Expr, to Type) *sqltree.Expr {
	from := e.Type.Kind
	switch {
	case engine == Postgres && from.IsFloat() && to.Kind != from: // by way of text, 0.1 stays 0.1 and no digit is lost
		e.SQL = n.text(engine, e)
	case engine == Postgres || e.SQL == sqltree.Null:
	case to.Kind == Double && from != Double:
		return sqltree.Cast(e.SQL, "REAL")
	case from == Text:
		return sqltree.Cast(e.SQL, "NUMERIC")
	}
	return engine.plainCast(e, to)
}
