package datarange

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Space is a set of values that has none in common with another. It goes by its widest datatype.
type Space string

// The spaces that are more than texts. Any other datatype has a space of its own.
const (
	Numbers  Space = owl + "real"
	Floats   Space = logic.XSD + "float"
	Doubles  Space = logic.XSD + "double"
	Moments  Space = logic.XSD + "dateTime"
	Booleans Space = logic.XSD + "boolean"
	// Strings has those with a language tag too.
	Strings Space = rdf + "PlainLiteral"
	// Hex is spelled in either case.
	Hex Space = logic.XSD + "hexBinary"
)

// IsLine reports whether the values of a space have a Position. Those of any other have a Text.
func (s Space) IsLine() bool { return s == Numbers || s == Moments || s == Booleans || s.IsFloat() }

// IsFloat reports whether a space is one of the two of IEEE 754.
func (s Space) IsFloat() bool { return s == Floats || s == Doubles }

// Grain says how fine a position is. Each grain includes those before it.
type Grain uint8

// The grains.
const (
	Whole Grain = iota
	Decimal
	Rational
	Real
)

// Value is a data value.
type Value struct {
	Space Space
	// Position is a number itself, 0 or 1 for a boolean, the days since 1970 for a moment, and for
	// a float its place among all floats, in which -0 is -1 and NaN comes last.
	Position *big.Rat
	Grain    Grain

	Text, Language string

	// Literal spells the value.
	Literal logic.Term
}

func (v Value) equal(w Value) bool {
	return v.Space == w.Space && v.Text == w.Text && v.Language == w.Language && (v.Position == nil || v.Position.Cmp(w.Position) == 0)
}

// ValueOf returns the value of a literal, or an error if its datatype has none that is so spelled.
func ValueOf(t logic.Term) (Value, error) {
	v := Value{Space: SpaceOf(t.Datatype), Literal: t}
	switch {
	case t.Kind != logic.Literal:
		return v, fmt.Errorf("%.60s is no literal", t)
	case v.Space == Hex:
		v.Text = strings.ToUpper(t.Text)
	case !v.Space.IsLine():
		v.Text, v.Language = t.Text, t.Language
	default:
		v.Position = positionOf(t, v.Space)
		if v.Position == nil {
			return v, fmt.Errorf("%.80s is no value of its datatype", t)
		}
		v.Grain = grainOf(v.Position)
	}
	return v, nil
}

// RationalType is the datatype whose literals are fractions.
const RationalType = owl + "rational"

var fraction = lazy.NewRegexp(`^([-+]?[0-9]+)/0*([1-9][0-9]*)$`)

const secondsInDay = 24 * 60 * 60

// positionOf returns nil for a literal that has none.
func positionOf(t logic.Term, space Space) *big.Rat {
	switch {
	case t.Datatype == RationalType && fraction.MatchString(t.Text):
		parts := fraction.FindStringSubmatch(t.Text)
		return new(big.Rat).Quo(exactly(parts[1]), exactly(parts[2]))
	case space == Numbers && value.IsNumber(t):
		return exactly(t.Text)
	case space.IsFloat() && value.IsNumber(t):
		f, _ := strconv.ParseFloat(t.Text, space.bits()) // one beyond the range is infinite
		return big.NewRat(space.placeOf(f), 1)
	case space == Booleans && (t.Text == "true" || t.Text == "1"):
		return big.NewRat(1, 1)
	case space == Booleans && (t.Text == "false" || t.Text == "0"):
		return new(big.Rat)
	case space == Moments:
		return daysOf(t)
	}
	return nil
}

// exactly returns the value of a decimal numeral.
func exactly(numeral string) *big.Rat {
	n, _ := new(big.Rat).SetString(value.SpellDecimal(numeral))
	return n
}

func daysOf(t logic.Term) *big.Rat {
	instant, err := time.Parse(time.RFC3339Nano, value.ByValue(t).Text)
	if err != nil {
		return nil
	}
	days := big.NewRat(instant.Unix(), secondsInDay)
	if t.Datatype == logic.XSD+"date" { // its day in UTC, as in a condition
		return new(big.Rat).SetInt(floor(days))
	}
	return days.Add(days, big.NewRat(int64(instant.Nanosecond()), secondsInDay*int64(time.Second)))
}

func floor(n *big.Rat) *big.Int { return new(big.Int).Div(n.Num(), n.Denom()) }

func grainOf(position *big.Rat) Grain {
	switch _, isDecimal := position.FloatPrec(); {
	case position.IsInt():
		return Whole
	case isDecimal:
		return Decimal
	}
	return Rational
}

// At returns the value at a position, with its canonical literal.
func (s Space) At(position *big.Rat) Value {
	v := Value{Space: s, Position: position, Grain: grainOf(position)}
	places, _ := position.FloatPrec()
	switch {
	case s == Booleans:
		v.Literal = value.BooleanTerm(position.Sign() != 0)
	case s.IsFloat():
		text := strconv.FormatFloat(s.FloatAt(position.Num().Int64()), 'G', -1, s.bits())
		v.Literal = logic.Typed(strings.NewReplacer("+Inf", "INF", "Inf", "INF").Replace(text), string(s))
	case s == Moments:
		v.Literal = momentAt(position)
	case v.Grain == Rational:
		v.Literal = logic.Typed(position.String(), RationalType)
	default:
		v.Literal = value.NumberTerm(position.FloatString(places))
	}
	return v
}

func momentAt(days *big.Rat) logic.Term {
	nanoseconds := floor(new(big.Rat).Mul(days, big.NewRat(secondsInDay*int64(time.Second), 1)))
	seconds, rest := new(big.Int).DivMod(nanoseconds, big.NewInt(int64(time.Second)), new(big.Int))
	instant := time.Unix(seconds.Int64(), rest.Int64()).UTC()
	if days.IsInt() {
		return logic.Typed(instant.Format(time.DateOnly), logic.XSD+"date")
	}
	return logic.Typed(instant.Format(time.RFC3339Nano), string(Moments))
}

func (s Space) bits() int {
	if s == Floats {
		return 32
	}
	return 64
}

// placeOf returns the position of a float.
func (s Space) placeOf(f float64) int64 {
	switch {
	case math.IsNaN(f):
		return s.placeOf(math.Inf(1)) + 1
	case math.Signbit(f):
		return -1 - s.placeOf(-f)
	case s == Floats:
		return int64(math.Float32bits(float32(f)))
	}
	return int64(math.Float64bits(f))
}

// FloatAt returns the float at a position.
func (s Space) FloatAt(place int64) float64 {
	switch {
	case place < 0:
		return -s.FloatAt(-1 - place)
	case s == Floats:
		return float64(math.Float32frombits(uint32(place)))
	}
	return math.Float64frombits(uint64(place))
}
