package value

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Rank orders XML Schema's numeric types. An operation has the highest rank of its operands.
type Rank int

// The ranks.
const (
	IntegerRank Rank = iota + 1
	DecimalRank
	FloatRank
	DoubleRank
)

// RankOf returns 0 for a datatype that is not numeric.
func RankOf(datatype string) Rank {
	name, isXSD := strings.CutPrefix(datatype, logic.XSD)
	if !isXSD {
		return 0
	}
	if _, isInteger := integerRanges[name]; isInteger {
		return IntegerRank
	}
	switch name {
	case "decimal":
		return DecimalRank
	case "float":
		return FloatRank
	case "double":
		return DoubleRank
	}
	return 0
}

// integerRanges has the least and the greatest value of each type of integers, where there is one.
var integerRanges = map[string][2]string{
	"integer": {}, "nonNegativeInteger": {"0", ""}, "positiveInteger": {"1", ""}, "nonPositiveInteger": {"", "0"}, "negativeInteger": {"", "-1"},
	"long": {"-9223372036854775808", "9223372036854775807"}, "int": {"-2147483648", "2147483647"}, "short": {"-32768", "32767"}, "byte": {"-128", "127"},
	"unsignedLong": {"0", "18446744073709551615"}, "unsignedInt": {"0", "4294967295"}, "unsignedShort": {"0", "65535"}, "unsignedByte": {"0", "255"},
}

// BoundsOf returns the least and the greatest value of a datatype of integers. One that it lacks is empty.
func BoundsOf(datatype string) (least, greatest string) {
	bounds := integerRanges[strings.TrimPrefix(datatype, logic.XSD)]
	return bounds[0], bounds[1]
}

// NumericDatatypes returns all that have a rank.
func NumericDatatypes() []string {
	datatypes := []string{DecimalRank.Datatype(), FloatRank.Datatype(), DoubleRank.Datatype()}
	for name := range integerRanges {
		datatypes = append(datatypes, logic.XSD+name)
	}
	return datatypes
}

// HoldsAs reports whether the values of a kind are numbers of a datatype just as they are, and FiniteNumber can give them.
func (engine Engine) HoldsAs(k Kind, datatype string) bool {
	switch RankOf(datatype) {
	case IntegerRank:
		return k.IsInteger()
	case DecimalRank:
		return k.IsInteger() || k == Decimal
	case DoubleRank:
		return k == Double && engine == SQLite
	default:
		return false
	}
}

// FiniteNumber returns such a value as PostgreSQL's numeric, or as SQLite has it. It is NULL for an infinity,
// for NaN, and for whatever else a SQLite column holds.
func (engine Engine) FiniteNumber(e Expr, datatype string) *sqltree.Expr {
	switch {
	case engine == Postgres && e.Type.Kind.IsInteger():
		return sqltree.Cast(e.SQL, "numeric")
	case engine == Postgres:
		return sqltree.If(sqltree.Test("{0} * 0 = 0", e.SQL), e.SQL)
	case RankOf(datatype) == IntegerRank:
		return sqltree.If(sqltree.Test("typeof({0}) = 'integer'", e.SQL), e.SQL)
	}
	return sqltree.If(sqltree.And(sqltree.Test("typeof({0}) IN ('integer', 'real')", e.SQL), sqltree.Test("{0} * 0 = 0", e.SQL)), e.SQL)
}

// InRangeOf tests whether a number lies within the bounds of a datatype, such as xsd:byte.
func InRangeOf(datatype string, n *sqltree.Expr) *sqltree.Expr {
	switch least, greatest := BoundsOf(datatype); {
	case n == sqltree.Null:
		return n
	case least != "" && greatest != "":
		return sqltree.Test("{0} BETWEEN {1} AND {2}", n, sqltree.Number(least), sqltree.Number(greatest))
	case least != "":
		return sqltree.Compare(n, ">=", sqltree.Number(least))
	case greatest != "":
		return sqltree.Compare(n, "<=", sqltree.Number(greatest))
	}
	return sqltree.True
}

// Datatype returns the IRI of the type that results of this rank have.
func (r Rank) Datatype() string {
	return logic.XSD + [...]string{IntegerRank: "integer", DecimalRank: "decimal", FloatRank: "float", DoubleRank: "double"}[r]
}

// Kind returns the kind that holds results of this rank.
func (r Rank) Kind() Kind {
	return [...]Kind{IntegerRank: BigInt, DecimalRank: Decimal, FloatRank: Double, DoubleRank: Double}[r]
}

// SQL returns the rank as a constant.
func (r Rank) SQL() *sqltree.Expr { return sqltree.Int(int(r)) }

// Form returns the pattern of the rank's finite numbers. PostgreSQL reads it as Go does.
func (r Rank) Form() *lazy.Regexp {
	switch r {
	case IntegerRank:
		return integerForm
	case DecimalRank:
		return decimalForm
	}
	return floatForm
}

// Has reports whether text is a lexical form of the rank.
func (r Rank) Has(text string) bool {
	return r >= FloatRank && (isNonFinite(text) || text == "+"+infinity) || r.Form().MatchString(text)
}
