package datarange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

const (
	owl = "http://www.w3.org/2002/07/owl#"
	rdf = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
)

// Facets is a datatype with its restrictions.
type Facets struct {
	// Datatype is set if nothing restricts it further.
	Datatype string
	Space    Space

	// On a line, a value is of this grain or a coarser one, and within the bounds.
	Grain  Grain
	Bounds []Bound

	// A text has a length in these limits, and matches all patterns.
	MinLength, MaxLength int
	Patterns             []*Pattern
	// Languages are ranges of tags, such as en or *, and a string's tag is in all. Untagged says that it has none.
	Languages []string
	Untagged  bool
}

// Unlimited is the MaxLength of texts that have none.
const Unlimited = math.MaxInt

// Bound says that a value compares in some way with a position.
type Bound struct {
	// Symbol is <, <=, > or >=. The test of a listed value has =.
	Symbol   string
	Position *big.Rat
}

// IsLower reports whether the values lie above the bound.
func (b Bound) IsLower() bool { return b.Symbol == ">" || b.Symbol == ">=" }

// IsUpper reports whether the values lie below the bound.
func (b Bound) IsUpper() bool { return b.Symbol == "<" || b.Symbol == "<=" }

// IsInclusive reports whether the position itself is one of the values.
func (b Bound) IsInclusive() bool { return b.Symbol != "<" && b.Symbol != ">" }

func (b Bound) allows(position *big.Rat) bool {
	order := position.Cmp(b.Position)
	if order == 0 {
		return b.IsInclusive()
	}
	return order > 0 == b.IsLower()
}

func isInteger(datatype string) bool { return value.RankOf(datatype) == value.IntegerRank }

// stringPatterns has the pattern of each of XML Schema's kinds of string.
var stringPatterns = map[string]string{
	"string": "", "normalizedString": `[^\t\n\r]*`, "token": `(\S+( \S+)*)?`, "language": `[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*`,
	"NMTOKEN": `\c+`, "Name": `\i\c*`, "NCName": ncName, "ID": ncName, "IDREF": ncName, "ENTITY": ncName,
}

const ncName = `[\i-[:]][\c-[:]]*`

var durationPatterns = map[string]string{"yearMonthDuration": `[^DT]*`, "dayTimeDuration": `[^YM]*(T.*)?`}

// SpaceOf returns the space of the literals of a datatype. That of a string is empty or xsd:string.
func SpaceOf(datatype string) Space {
	name, isXSD := strings.CutPrefix(datatype, logic.XSD)
	_, isString := stringPatterns[name]
	switch {
	case isInteger(datatype), datatype == logic.XSD+"decimal", datatype == RationalType:
		return Numbers
	case isXSD && isString, datatype == "", datatype == rdf+"langString":
		return Strings
	case isXSD && (name == "date" || name == "dateTimeStamp"):
		return Moments
	case isXSD && durationPatterns[name] != "":
		return logic.XSD + "duration"
	}
	return Space(datatype)
}

// others lists the datatypes that none of the tables above has.
var others = []string{
	"decimal", "float", "double", "boolean", "dateTime", "dateTimeStamp", "date", "hexBinary", "base64Binary", "anyURI",
	"duration", "time", "gYear", "gYearMonth", "gMonth", "gMonthDay", "gDay", "QName", "NOTATION",
	owl + "real", RationalType, rdf + "PlainLiteral", rdf + "langString", rdf + "XMLLiteral", rdf + "HTML", rdf + "JSON",
}

// IsDatatype reports whether the values of a datatype are known.
func IsDatatype(iri string) bool {
	return SpaceOf(iri) != Space(iri) || slices.Contains(others, strings.TrimPrefix(iri, logic.XSD))
}

// facetsOf returns a datatype with some facets, each of which is followed by its value.
func facetsOf(datatype *logic.Expression, restrictions []*logic.Expression) (*Facets, error) {
	if datatype.Constant.Kind != logic.IRI || !IsDatatype(iriOf(datatype)) {
		return nil, errors.New("a datatype is neither a standard one nor defined")
	}
	f := ofDatatype(iriOf(datatype))
	for pair := range slices.Chunk(restrictions, 2) {
		f.Datatype = ""
		if err := f.restrict(logic.Predicate{Name: pair[0].Constant.Text}.LocalName(), pair[1].Constant); err != nil {
			return nil, err
		}
	}
	return f, nil
}

func ofDatatype(datatype string) *Facets {
	f := &Facets{Datatype: datatype, Space: SpaceOf(datatype), Grain: Real, MaxLength: Unlimited}
	name := strings.TrimPrefix(datatype, logic.XSD)
	switch {
	case isInteger(datatype), name == "date":
		f.Grain = Whole
	case name == "decimal":
		f.Grain = Decimal
	case datatype == RationalType:
		f.Grain = Rational
	case datatype == rdf+"langString":
		f.Languages = []string{"*"}
	}
	least, greatest := value.BoundsOf(datatype)
	if least != "" {
		f.Bounds = append(f.Bounds, Bound{">=", exactly(least)})
	}
	if greatest != "" {
		f.Bounds = append(f.Bounds, Bound{"<=", exactly(greatest)})
	}
	_, f.Untagged = stringPatterns[name]
	if source := cmp.Or(stringPatterns[name], durationPatterns[name]); source != "" {
		pattern, _ := parsePattern(source) // these are all valid
		f.Patterns = []*Pattern{pattern}
	}
	return f
}

var boundSymbols = map[string]string{"minInclusive": ">=", "minExclusive": ">", "maxInclusive": "<=", "maxExclusive": "<"}

func (f *Facets) restrict(facet string, literal logic.Term) error {
	v, err := ValueOf(literal)
	if err != nil {
		return err
	}
	isText := f.Space == Strings || f.Space == logic.XSD+"anyURI"
	switch {
	case boundSymbols[facet] != "" && f.Space.IsLine() && f.Space != Booleans:
		return f.bound(boundSymbols[facet], v)
	case facet == "pattern" && isText:
		pattern, err := parsePattern(v.Text)
		f.Patterns = append(f.Patterns, pattern)
		return err
	case facet == "langRange" && f.Space == Strings:
		f.Languages = append(f.Languages, strings.ToLower(v.Text))
		return nil
	case (facet == "length" || facet == "minLength" || facet == "maxLength") && (isText || f.Space == Hex):
		return f.limitLength(facet, literal)
	}
	return fmt.Errorf("the facet %.40s is not supported for this datatype", facet)
}

func (f *Facets) limitLength(facet string, literal logic.Term) error {
	parsed, err := strconv.ParseUint(strings.TrimPrefix(literal.Text, "+"), 10, 30)
	if err != nil {
		return fmt.Errorf("%.60s is no length", literal)
	}
	length := int(parsed)
	if f.Space == Hex { // it counts bytes
		length *= 2
	}
	if facet != "maxLength" {
		f.MinLength = max(f.MinLength, length)
	}
	if facet != "minLength" {
		f.MaxLength = min(f.MaxLength, length)
	}
	return nil
}

// bound adds a limit. One that is a number of another type is read as a value of this one.
func (f *Facets) bound(symbol string, limit Value) error {
	position := limit.Position
	if limit.Space != f.Space {
		retyped := logic.Typed(limit.Literal.Text, string(f.Space))
		if f.Space == Numbers {
			retyped.Datatype = logic.XSD + "decimal"
		}
		position = positionOf(retyped, f.Space)
		if position == nil {
			return fmt.Errorf("%.60s is no bound for this datatype", limit.Literal)
		}
	}
	if !f.Space.IsFloat() {
		f.Bounds = append(f.Bounds, Bound{symbol, position})
		return nil
	}
	// Among floats the two zeros are equal in order, and NaN is in no order.
	at := func(x float64) *big.Rat { return big.NewRat(f.Space.placeOf(x), 1) }
	switch x := f.Space.FloatAt(position.Num().Int64()); {
	case math.IsNaN(x):
		symbol = ">"
	case x == 0 && (symbol == ">=" || symbol == "<"):
		position = at(math.Copysign(0, -1))
	case x == 0:
		position = at(0)
	}
	f.Bounds = append(f.Bounds, Bound{symbol, position}, Bound{"<=", at(math.Inf(1))})
	return nil
}

func (f *Facets) contains(v Value) bool {
	switch length := utf8.RuneCountInString(v.Text); {
	case v.Space != f.Space:
		return false
	case v.Space.IsLine():
		return v.Grain <= f.Grain && !slices.ContainsFunc(f.Bounds, func(b Bound) bool { return !b.allows(v.Position) })
	case length < f.MinLength || length > f.MaxLength || !f.AllowsLanguage(v.Language):
		return false
	}
	return !slices.ContainsFunc(f.Patterns, func(p *Pattern) bool { return !p.matcher.MatchString(v.Text) })
}

// AllowsLanguage reports whether a string can have a tag, which is empty if it has none.
func (f *Facets) AllowsLanguage(tag string) bool {
	if tag == "" {
		return f.Languages == nil
	}
	excludes := func(languages string) bool { return languages != "*" && !strings.HasPrefix(tag+"-", languages+"-") }
	return !f.Untagged && !slices.ContainsFunc(f.Languages, excludes)
}
