package expr

import (
	"math"
	"strconv"

	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/datarange"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// TermWithin returns the test of an RDF term against a range, given the term's text and type. isValid
// says that the text is sure to be a lexical form of the type.
func TermWithin(text, dataRange *logic.Expression, termType string, isValid bool) *logic.Expression {
	return &logic.Expression{Operator: datarange.Within, Operands: []*logic.Expression{
		text, dataRange, {Constant: logic.Typed(termType, "")}, {Constant: value.BooleanTerm(isValid)},
	}}
}

var partOfRange = ownFunction{variadic: true, write: func(w *Writer, _ []operand) operand { return w.failf("a data range is no value") }}

// within tests a value against a data range. The SQL is TRUE or FALSE itself where the types settle that.
//
// A literal has the one value that its datatype gives it, and one that is misspelled is in no datatype.
// A plain value has no datatype, and is in each of which it spells a value. An IRI passes no test.
func (w *Writer) within(e *logic.Expression, inputs []Input) operand {
	dataRange, err := datarange.Parse(e.Operands[1])
	if err != nil {
		return w.failf("%w", err)
	}
	tested := e.Operands[0]
	m := membership{Writer: w, termType: termtype.Plain}
	if len(e.Operands) == 4 {
		m.termType, m.isValid = e.Operands[2].Constant.Text, e.Operands[3].Constant == value.BooleanTerm(true)
	}
	isConstant := tested.Operator == "" && tested.Argument == 0
	if isConstant && m.termType == termtype.Plain {
		m.termType = termtype.Of(tested.Constant)
	}
	if m.termType == termtype.IRI || m.termType == termtype.Blank {
		return typed(sql.False, value.Boolean)
	}
	if isConstant {
		v, err := datarange.ValueOf(termtype.Term(tested.Constant.Text, m.termType))
		if err != nil {
			v = datarange.Value{}
		}
		return typed(truthOf(dataRange.Contains(v)), value.Boolean)
	}
	m.tested = w.kept(w.write(tested, inputs))
	return typed(m.in(dataRange), value.Boolean)
}

func truthOf(holds bool) *sql.Expr {
	if holds {
		return sql.True
	}
	return sql.False
}

// membership writes the tests of one value. NULL counts as false.
type membership struct {
	*Writer
	tested   operand
	termType string
	isValid  bool
}

func (m membership) isPlain() bool { return m.termType == termtype.Plain }

func (m membership) language() string { return termtype.Term("", m.termType).Language }

func (m membership) canBeIn(space datarange.Space) bool {
	return m.isPlain() || space == datarange.SpaceOf(termtype.Term("", m.termType).Datatype)
}

func (m membership) in(r *datarange.Range) *sql.Expr {
	var parts []*sql.Expr
	for _, arg := range r.Args {
		parts = append(parts, m.in(arg))
	}
	switch r.Op {
	case datarange.Intersection:
		return sql.And(parts...)
	case datarange.Union:
		return sql.Or(parts...)
	case datarange.OneOf:
		return m.isOneOf(r.Values)
	case datarange.Restricted:
		return m.meets(r.Facets)
	default:
		if parts[0] == sql.True || parts[0] == sql.False {
			return sql.Not(parts[0])
		}
		return sql.Compare(parts[0], "IS NOT", sql.True)
	}
}

func (m membership) isOneOf(values []datarange.Value) *sql.Expr {
	var options, texts []*sql.Expr
	for _, v := range values {
		switch {
		case !m.canBeIn(v.Space) || v.Language != m.language() && !m.isPlain():
		case v.Space.IsLine():
			only := []datarange.Bound{{Symbol: "=", Position: v.Position}}
			options = append(options, m.meets(&datarange.Facets{Space: v.Space, Grain: datarange.Real, Bounds: only}))
		case v.Space == datarange.Hex:
			options = append(options, sql.Equal(sql.Call("upper", m.text(m.tested)), sql.Text(v.Text)))
		case v.Language != "" && m.isPlain():
			texts = append(texts, sql.Text(v.Text), sql.Text(v.Text+"@"+v.Language))
		default:
			texts = append(texts, sql.Text(v.Text))
		}
	}
	if texts != nil {
		options = append(options, sql.In(m.text(m.tested), texts...))
	}
	return sql.Or(options...)
}

func (m membership) meets(f *datarange.Facets) *sql.Expr {
	switch {
	case !m.canBeIn(f.Space):
		return sql.False
	case f.Datatype == m.termType && (m.isValid || !f.Space.IsLine()):
		return sql.True
	case m.termType == datarange.RationalType:
		return m.isFraction(f)
	case f.Space == datarange.Numbers:
		return m.isNumber(f)
	case f.Space.IsFloat():
		return m.isFloat(f)
	case f.Space == datarange.Moments:
		return m.isMoment(f)
	case f.Space == datarange.Booleans:
		return m.isBoolean(f)
	}
	return m.isText(f)
}

func (m membership) isText(f *datarange.Facets) *sql.Expr {
	text := m.text(m.tested)
	tests := []*sql.Expr{truthOf(m.isPlain() || f.AllowsLanguage(m.language()))}
	if f.MinLength > 0 {
		tests = append(tests, sql.Compare(xsd.Length(text), ">=", sql.Int(f.MinLength)))
	}
	if f.MaxLength != datarange.Unlimited {
		tests = append(tests, sql.Compare(xsd.Length(text), "<=", sql.Int(f.MaxLength)))
	}
	standard := m.Functions
	standard.Standard = true
	for _, p := range f.Patterns {
		tests = append(tests, standard.Matches(text, sql.Text(p.XPath), sql.Text("")))
	}
	return sql.And(tests...)
}

// number returns the value as one, and its test for being any.
func (m membership) number(rank value.Rank) (n operand, isAny *sql.Expr) {
	if kind := m.tested.kind(); kind.IsNumber() {
		return m.tested, sql.True
	}
	n = typed(m.ParseNumber(m.text(m.tested), rank), value.Decimal)
	return n, sql.IsNotNull(n.SQL)
}

// compared returns the comparison of the value with a literal.
func (m membership) compared(o operand, symbol string, literal logic.Term) *sql.Expr {
	return comparison(symbol)(m.Writer, []operand{o, m.constant(literal)}).SQL
}

func (m membership) isNumber(f *datarange.Facets) *sql.Expr {
	rank := value.RankOf(m.termType)
	if m.isPlain() {
		rank = value.DoubleRank
	}
	n, isAny := m.number(rank)
	isWhole := n.kind().IsInteger() || rank == value.IntegerRank && !m.tested.kind().IsNumber()
	var tests []*sql.Expr
	if f.Grain == datarange.Whole && !isWhole {
		tests = append(tests, sql.Equal(n.SQL, sql.Call("round", n.SQL)))
	}
	for _, b := range f.Bounds {
		const places = 30 // of a fraction that has no end
		exact, isExact := b.Position.FloatPrec()
		if !isExact {
			exact = places
		}
		tests = append(tests, m.compared(n, b.Symbol, value.NumberTerm(b.Position.FloatString(exact))))
	}
	if tests == nil {
		return isAny
	}
	return sql.And(tests...)
}

// isFraction is isNumber for owl:rational. The reader of OWL has written each fraction that it can as a decimal.
func (m membership) isFraction(f *datarange.Facets) *sql.Expr {
	part := func(cut func(text, part *sql.Expr) *sql.Expr) *sql.Expr {
		return m.ParseNumber(cut(m.text(m.tested), sql.Text("/")), value.IntegerRank)
	}
	numerator, denominator := part(m.Before), part(m.After)
	tests := []*sql.Expr{truthOf(f.Grain >= datarange.Rational), sql.IsNotNull(numerator), sql.Compare(denominator, ">", sql.Int(0))}
	for _, b := range f.Bounds {
		left, right := sql.Number(b.Position.Denom().String()), sql.Number(b.Position.Num().String())
		tests = append(tests, sql.Compare(sql.Infix("*", left, numerator), b.Symbol, sql.Infix("*", right, denominator)))
	}
	return sql.And(tests...)
}

// isFloat takes the bounds for a run of floats, of which the infinities and NaN are known by their text.
func (m membership) isFloat(f *datarange.Facets) *sql.Expr {
	place := func(text string) int64 {
		v, _ := datarange.ValueOf(logic.Typed(text, string(f.Space))) // they are all valid
		return v.Position.Num().Int64()
	}
	first, last := place("-INF"), place("NaN")
	for _, b := range f.Bounds {
		at, step := b.Position.Num().Int64(), int64(1)
		if b.IsInclusive() {
			step = 0
		}
		if !b.IsUpper() {
			first = max(first, at+step)
		}
		if !b.IsLower() {
			last = min(last, at-step)
		}
	}
	n, isAny := m.number(value.DoubleRank)
	if f.Bounds == nil && isAny == sql.True {
		return isAny
	}
	text := m.text(m.tested)
	var options []*sql.Expr
	for _, special := range []string{"-INF", "INF", "+INF", "NaN"} {
		if first <= place(special) && place(special) <= last {
			options = append(options, sql.Equal(text, sql.Text(special)))
		}
	}
	if first > last || first >= place("INF") || last <= place("-INF") {
		return sql.Or(options...)
	}
	isNegative := sql.Test("{0} LIKE '-%'", text)
	tests := []*sql.Expr{isAny}
	if first > place("-INF")+1 {
		tests = append(tests, m.compared(m.toDouble(n), ">=", edgeOf(f.Space, first, -1)))
	}
	if last < place("INF")-1 {
		tests = append(tests, m.compared(m.toDouble(n), "<=", edgeOf(f.Space, last, +1)))
	}
	switch {
	case first == 0:
		tests = append(tests, sql.Not(isNegative))
	case last == -1:
		tests = append(tests, isNegative)
	}
	return sql.Or(append(options, sql.And(tests...))...)
}

// edgeOf returns the furthest double, in some direction, that rounds to the float at a place.
func edgeOf(space datarange.Space, place, direction int64) logic.Term {
	edge := space.FloatAt(place)
	if space == datarange.Floats {
		edge = math.Nextafter((edge+space.FloatAt(place+direction))/2, edge)
	}
	return logic.Typed(strconv.FormatFloat(edge, 'E', -1, 64), string(datarange.Doubles))
}

func (m membership) isMoment(f *datarange.Facets) *sql.Expr {
	moment := m.tested
	if !moment.kind().IsMoment() {
		moment = m.instant(m.toText(moment))
	}
	if m.termType == logic.XSD+"date" {
		moment = m.toDate(moment)
	}
	tests := []*sql.Expr{sql.Or(truthOf(m.isValid || m.tested.kind().IsMoment() || f.Bounds != nil), sql.IsNotNull(moment.SQL))}
	if f.Grain == datarange.Whole && moment.kind() != value.Date {
		tests = append(tests, sql.Equal(m.instant(moment).SQL, m.instant(m.toDate(moment)).SQL))
	}
	for _, b := range f.Bounds {
		tests = append(tests, m.compared(moment, b.Symbol, f.Space.At(b.Position).Literal))
	}
	return sql.And(tests...)
}

func (m membership) isBoolean(f *datarange.Facets) *sql.Expr {
	truth := m.tested.SQL
	if m.tested.kind() != value.Boolean {
		truth = m.ParseBoolean(m.text(m.tested))
	}
	switch {
	case f.Bounds == nil:
		return sql.Or(truthOf(m.tested.kind() == value.Boolean), sql.IsNotNull(truth))
	case f.Bounds[0].Position.Sign() == 0: // only a list of values has bounds
		return sql.Not(truth)
	}
	return truth
}
