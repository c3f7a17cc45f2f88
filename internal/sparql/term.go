package sparql

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// term is the SQL for an RDF term. An unbound variable and an error are both a NULL text, so
// that SQL's three-valued logic is SPARQL's logic of errors.
type term struct {
	text *sql.Expr
	// kind is the term's type. It means nothing where text is NULL.
	kind *sql.Expr
	// types lists, sorted, what kind can be. It is empty just if text is sql.Null.
	types []string
	// total is set if text is never NULL.
	total bool

	// These spare a round trip through text, where they are set.
	number *xsd.Number
	truth  *sql.Expr
	// stored is the finite number that text spells, as a column of the database has it.
	stored *sql.Expr
}

var unbound = term{text: sql.Null, kind: sql.Null}

// newTerm returns a term that may be NULL. The SQL for its type is dropped if there is just one.
func newTerm(text, kind *sql.Expr, types []string) term {
	types = lists.SortedDistinct(types)
	switch {
	case text == sql.Null || len(types) == 0:
		return unbound
	case len(types) == 1:
		kind = sql.Text(types[0])
	}
	return term{text: text, kind: kind, types: types}
}

func typed(text *sql.Expr, termType string) term { return newTerm(text, nil, []string{termType}) }

func constant(t logic.Term) term { return typed(sql.Text(t.Text), termtype.Of(t)).alwaysBound() }

func boolean(condition *sql.Expr) term {
	v := typed(xsd.FormatBoolean(condition), xsdBoolean)
	v.truth = condition
	return v
}

// totalIf returns v, with what is known about whether it is always bound.
func (v term) totalIf(total bool) term {
	v.total = total && !v.isUnbound()
	return v
}

// alwaysBound returns v, whose text is known never to be NULL.
func (v term) alwaysBound() term { return v.totalIf(true) }

// isUnbound reports whether v is so in every solution.
func (v term) isUnbound() bool { return len(v.types) == 0 }

func (v term) isConstant() bool {
	_, isLiteral := v.text.Literal()
	return isLiteral && len(v.types) == 1
}

// isSame reports whether two terms have the same SQL.
func (v term) isSame(other term) bool {
	return sql.Same(v.text, other.text) && sql.Same(v.kind, other.kind)
}

// columns returns what tells the terms of v apart.
func (v term) columns() []*sql.Expr {
	switch len(v.types) {
	case 0:
		return nil
	case 1:
		return []*sql.Expr{v.text}
	}
	return []*sql.Expr{v.text, strict(v.kind, v)}
}

// bound returns the condition that v is.
func (v term) bound() *sql.Expr {
	switch {
	case v.isUnbound():
		return sql.False
	case v.total:
		return sql.True
	}
	return sql.IsNotNull(v.text)
}

// strict returns e where all the operands are bound, and NULL elsewhere.
func strict(e *sql.Expr, operands ...term) *sql.Expr {
	return sql.If(sql.And(lists.Map(operands, term.bound)...), e)
}

// class is a set of term types.
type class func(termType string) bool

func oneOf(types ...string) class { return func(t string) bool { return slices.Contains(types, t) } }

func either(a, b class) class { return func(t string) bool { return a(t) || b(t) } }

const (
	xsdBoolean  = logic.XSD + "boolean"
	xsdDate     = logic.XSD + "date"
	xsdDateTime = logic.XSD + "dateTime"
)

// These stand in a term's types for all that it does not list, where a query computes a language or a
// datatype. Each has two, so that no such term is taken to have just one type.
var (
	otherLanguages = []string{"@ one", "@ another"}
	otherDatatypes = []string{" one", " another"}
)

func isOther(t string) bool {
	return slices.Contains(otherLanguages, t) || slices.Contains(otherDatatypes, t)
}

func isIRI(t string) bool      { return t == termtype.IRI }
func isBlank(t string) bool    { return t == termtype.Blank }
func isPlain(t string) bool    { return t == termtype.Plain }
func isTagged(t string) bool   { return strings.HasPrefix(t, "@") }
func isSimple(t string) bool   { return t == termtype.String || isPlain(t) }
func isString(t string) bool   { return isSimple(t) || isTagged(t) }
func isLiteral(t string) bool  { return !isIRI(t) && !isBlank(t) }
func isDate(t string) bool     { return t == xsdDate }
func isDateTime(t string) bool { return isMoment(t) && !isDate(t) }
func isBoolean(t string) bool  { return t == xsdBoolean }
func isNumber(t string) bool   { return value.RankOf(t) > 0 }
func isFloating(t string) bool { return value.RankOf(t) >= value.FloatRank }
func isMoment(t string) bool   { return value.IsMomentDatatype(t) }

func (v term) typesIn(has class) []string {
	return slices.DeleteFunc(slices.Clone(v.types), func(t string) bool { return !has(t) })
}

func (v term) may(has class) bool    { return slices.ContainsFunc(v.types, has) }
func (v term) always(has class) bool { return len(v.typesIn(has)) == len(v.types) }

// is returns the condition that v, if it is bound, is of the class.
func (v term) is(has class) *sql.Expr {
	types := v.typesIn(has)
	switch len(types) {
	case 0:
		return sql.False
	case len(v.types):
		return sql.True
	}
	if !slices.ContainsFunc(types, isOther) {
		return sql.In(v.kind, lists.Map(types, sql.Text)...)
	}
	// No class tells one language from another, nor the datatypes that are not known.
	inLanguage, hasLanguages := sql.Test("{0} LIKE '@%'", v.kind), has(otherLanguages[0])
	hasDatatypes := has(otherDatatypes[0])
	exceptions := sql.False
	if listed := v.typesIn(func(t string) bool { return !isTagged(t) && has(t) != hasDatatypes }); len(listed) > 0 {
		exceptions = sql.In(v.kind, lists.Map(listed, sql.Text)...)
	}
	if hasLanguages != hasDatatypes {
		exceptions = sql.Or(exceptions, inLanguage)
	}
	if hasDatatypes {
		return sql.Not(exceptions)
	}
	return exceptions
}

// only returns v where it is of the class, and an error elsewhere.
func (v term) only(has class) term {
	if v.always(has) {
		return v
	}
	return newTerm(sql.If(v.is(has), v.text), v.kind, v.typesIn(has))
}

// as returns the text of v where it is of the class, or is plain and so may spell one that is.
func (v term) as(has class) *sql.Expr { return v.only(either(has, isPlain)).text }

// option is a term with the condition under which it is taken.
type option struct {
	when *sql.Expr
	term term
}

// first returns the term of the first option whose condition is true, or else an error.
func first(options ...option) term {
	var texts, kinds []sql.Arm
	var types []string
	total := true
	for _, o := range options {
		if o.when == sql.False || o.when == sql.Null {
			continue
		}
		if o.when == sql.True && texts == nil {
			return o.term
		}
		texts = append(texts, sql.When(o.when, o.term.text))
		kinds = append(kinds, sql.When(o.when, o.term.kind))
		types = append(types, o.term.types...)
		total = total && o.term.total
		if o.when == sql.True {
			return newTerm(sql.Case(texts...), sql.Case(kinds...), types).totalIf(total)
		}
	}
	return newTerm(sql.Case(texts...), sql.Case(kinds...), types)
}

// firstBound is COALESCE.
func firstBound(terms []term) term {
	var texts []*sql.Expr
	var kinds []sql.Arm
	var types []string
	total := false
	for _, v := range terms {
		texts = append(texts, v.text)
		kinds = append(kinds, sql.When(v.bound(), v.kind))
		types = append(types, v.types...)
		if v.total {
			total = true
			break
		}
	}
	return newTerm(sql.Coalesce(texts...), sql.Case(kinds...), types).totalIf(total)
}
