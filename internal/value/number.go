package value

import (
	"math"
	"strconv"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// numbers is integers, decimals and floats. Two are equal if they have the same spelling (numeral.go).
type numbers struct{}

func (numbers) holding(constant logic.Term) (kinds kindSet, own Kind) {
	text := constant.Text
	switch {
	case text == "" || text[0] > '9' && !isNonFinite(text):
		return 0, Unknown
	case IsNumber(constant):
		spelling := SpellNumber(constant)
		kinds = kindsHolding(spelling)
		return kinds, ownKind(constant, spelling, kinds)
	case wholeNumber.MatchString(text) || isNonFinite(text):
		return kindsHolding(text), Unknown
	case decimalNumber.MatchString(text): // as text, "7.0" is not 7
		return kindsHolding(SpellDecimal(text)) &^ (setOf(SmallInt) | setOf(Integer) | setOf(BigInt)), Unknown
	}
	return 0, Unknown
}

// kindsHolding returns the kinds that a number can be read as. A float may round a fraction, as it does
// when one is stored, but never a whole number, which may be a key.
func kindsHolding(spelling string) kindSet {
	floats := setOf(Real) | setOf(Double)
	if isNonFinite(spelling) { // numeric has no infinity before PostgreSQL 14
		return floats
	}
	kinds := setOf(Decimal)
	if n, err := strconv.ParseInt(spelling, 10, 64); err == nil {
		kinds |= setOf(BigInt) | setIf(n == int64(int32(n)), Integer) | setIf(n == int64(int16(n)), SmallInt)
		if -1<<24 <= n && n <= 1<<24 {
			return kinds | floats
		}
	}
	for _, k := range []Kind{Real, Double} {
		f := parseFloat(spelling, k)
		isFractionInRange := strings.Contains(spelling, ".") && f != 0 && !math.IsInf(f, 0)
		kinds |= setIf(isFractionInRange || k.Keeps(spelling), k)
	}
	return kinds
}

// ownKind returns a kind that holds a number without loss on both engines, or Unknown if only text does.
func ownKind(constant logic.Term, spelling string, holding kindSet) Kind {
	switch {
	case isNonFinite(spelling):
		return Double
	case holding.has(BigInt) && RankOf(constant.Datatype) == IntegerRank:
		return BigInt
	case holding.has(BigInt) || Double.Keeps(spelling):
		return Decimal
	}
	return Unknown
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

func (numbers) literal(engine Engine, constant logic.Term, t Type) *sqltree.Expr {
	const longest = 24
	spelling := SpellNumber(constant)
	isFloat := engine == SQLite || t.Kind.IsFloat()
	switch {
	case engine == SQLite && strings.HasSuffix(spelling, infinity):
		return sqltree.Number(strings.Replace(spelling, infinity, "9e999", 1))
	case isNonFinite(spelling): // SQLite has no NaN but the word
		return sqltree.Text(strings.Replace(spelling, infinity, "Infinity", 1))
	case len(spelling) > longest && isFloat && Double.Keeps(spelling):
		return sqltree.Number(doubleForm(spelling, Double))
	}
	return sqltree.Number(spelling)
}

func (numbers) text(engine Engine, e Expr) *sqltree.Expr {
	switch kind := e.Type.Kind; {
	case kind != Decimal && !kind.IsFloat():
		return engine.printed(e.SQL)
	case engine == SQLite:
		return sqliteSpelling(e.SQL)
	case kind == Decimal:
		return sqltree.Form("replace(CAST(trim_scale({0}) AS text), 'Infinity', 'INF')", e.SQL)
	}
	return postgresNonFiniteOr(e.SQL, engine.printed(postgresDecimal(e)))
}

func (n numbers) lexical(engine Engine, e Expr) *sqltree.Expr {
	switch {
	case !e.Type.Kind.IsFloat():
		return n.text(engine, e)
	case engine == Postgres:
		return postgresNonFiniteOr(e.SQL, sqltree.Form("CASE {0} WHEN 0 THEN '0.0E0' ELSE {1} END", e.SQL, engine.DoubleForm(e)))
	}
	return sqliteNonFiniteOr(e.SQL, engine.DoubleForm(e))
}

func (n numbers) cast(engine Engine, e Expr, to Type) *sqltree.Expr {
	from := e.Type.Kind
	switch {
	case e.SQL == sqltree.Null:
	case engine == Postgres && from.IsFloat() && to.Kind == Decimal:
		return postgresDecimal(e)
	case engine == Postgres && from.IsFloat() && to.Kind != from: // by way of text, 0.1 stays 0.1
		e.SQL = n.text(engine, e)
	case engine == Postgres:
	case to.Kind == Double && from != Double:
		return sqltree.Cast(e.SQL, "REAL")
	case from.IsFloat() && to.Kind == Decimal:
		return sqltree.Form("CASE WHEN {0} = CAST({0} AS INTEGER) THEN CAST({0} AS INTEGER) ELSE {0} END", e.SQL)
	case from == Text:
		return sqltree.Cast(e.SQL, "NUMERIC")
	}
	return engine.plainCast(e, to)
}
