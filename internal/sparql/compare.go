package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
)

// sameKind returns the condition that two terms have the same type.
func sameKind(a, b term) *sql.Expr {
	switch {
	case a.isUnbound() || b.isUnbound(), !a.may(oneOf(b.types...)) && !a.may(isOther) && !b.may(isOther):
		return sql.False
	case len(a.types) == 1 && len(b.types) == 1:
		return sql.True
	}
	return sql.Equal(a.kind, b.kind)
}

// sameType returns the condition that two terms with the same text are the same term.
func sameType(a, b term) *sql.Expr { return sql.Or(sameKind(a, b), a.is(isPlain), b.is(isPlain)) }

// identical is true just where a and b are bound to the same term. Elsewhere it is false or NULL.
// It is a conjunction, so that a join on it can use a hash table or an index.
func identical(a, b term) *sql.Expr {
	if a.isUnbound() || b.isUnbound() {
		return sql.Null
	}
	return sql.And(sql.Equal(a.text, b.text), sameType(a, b))
}

func sameTerm(a, b term) *sql.Expr {
	if sameType(a, b) == sql.True {
		return identical(a, b)
	}
	return strict(identical(a, b), a, b)
}

// hasValue holds of the types in which different terms can be equal, or in which we cannot tell.
func hasValue(t string) bool { return isLiteral(t) && !isString(t) }

// isIdentity holds of the types whose terms are known to differ from every other term.
func isIdentity(t string) bool { return !isLiteral(t) || isTagged(t) || isPlain(t) }

// equalAsTerms reports whether = means sameTerm for all that a and b can be.
func equalAsTerms(a, b term) bool {
	byValue := func(a, b term) bool { return a.may(hasValue) && b.may(either(hasValue, isSimple)) }
	return !byValue(a, b) && !byValue(b, a)
}

// equal is SPARQL's =. Literals that are neither the same nor comparable are an error.
func (c *compiler) equal(a, b term) *sql.Expr {
	if equalAsTerms(a, b) {
		return sameTerm(a, b)
	}
	compared := c.compare(a, "=", b)
	areNumbers := a.number != nil && b.always(isNumber)
	isOfOneType := b.isConstant() && a.always(oneOf(b.types...))
	if areNumbers || isOfOneType && compared != sql.Null {
		return compared
	}
	differ := sql.Or(a.is(isIdentity), b.is(isIdentity))
	if c.xsd.Standard {
		differ = sql.Or(differ, sql.And(a.is(isDate), b.is(isDateTime)), sql.And(a.is(isDateTime), b.is(isDate)))
	}
	asTerms := sql.Case(sql.When(identical(a, b), sql.True), sql.When(differ, sql.False))
	return sql.Coalesce(compared, strict(asTerms, a, b))
}

// compare applies an operator to two strings, numbers, moments or booleans. Plain text takes the
// type of the other side.
func (c *compiler) compare(a term, operator string, b term) *sql.Expr {
	var results []*sql.Expr
	if a.may(isSimple) && b.may(isSimple) {
		text := func(v term) *sql.Expr { return c.xsd.Engine.ByCodePoint(v.only(isSimple).text) }
		results = append(results, sql.Compare(text(a), operator, text(b)))
	}
	for _, s := range c.scales() {
		if !a.may(s.has) && !b.may(s.has) {
			continue
		}
		if x, y := s.place(a), s.place(b); x != sql.Null && y != sql.Null {
			results = append(results, sql.If(s.orders(a, b), sql.Compare(x, operator, y)))
		}
	}
	if c.xsd.Standard { // NaN is no less than any number, no greater, and not equal
		hasNaN := sql.Or(a.isNaN(), b.isNaN())
		results = append(results, sql.If(sql.And(hasNaN, c.isNumeric(a), c.isNumeric(b)), sql.False))
	}
	return sql.Coalesce(results...)
}

// scale is a class of literals that are ordered by value.
type scale struct {
	has class
	// place returns SQL that is ordered as the values are, and NULL for a term outside the class.
	place func(term) *sql.Expr
	// orders returns the condition that two terms with a place can be compared.
	orders func(a, b term) *sql.Expr
}

func (c *compiler) scales() []scale {
	always := func(_, _ term) *sql.Expr { return sql.True }
	return []scale{{isNumber, c.magnitude, always}, {isMoment, c.instant, c.ordersMoments}, {isBoolean, c.truthValue, always}}
}

// ordersMoments follows XML Schema under the standard: a date compares only with a date, and not with all.
func (c *compiler) ordersMoments(a, b term) *sql.Expr {
	if !c.xsd.Standard {
		return sql.True
	}
	return sql.Case(
		sql.When(sql.And(a.is(isDate), b.is(isDate)), c.xsd.DatesAreOrdered(a.text, b.text)),
		sql.When(sql.And(a.is(isMoment), b.is(isMoment), sql.Or(a.is(isDate), b.is(isDate))), sql.False),
		sql.Else(sql.True))
}

func (c *compiler) instant(v term) *sql.Expr { return c.xsd.Engine.Instant(v.as(isMoment)) }

// truthValue returns the SQL boolean that v spells, or NULL.
func (c *compiler) truthValue(v term) *sql.Expr {
	if v.truth != nil {
		return v.truth
	}
	return c.xsd.ParseBoolean(v.as(isBoolean))
}

// truth returns the effective boolean value.
func (c *compiler) truth(v term) *sql.Expr {
	if v.truth != nil || v.isConstant() && v.always(isBoolean) {
		return c.truthValue(v)
	}
	return strict(sql.Case(
		sql.When(v.is(isBoolean), xsd.SpellsTrue(v.text)),
		sql.When(v.is(isString), sql.Test("{0} <> ''", v.text)),
		sql.When(v.is(isNumber), sql.Form("coalesce({0} <> 0, FALSE)", c.magnitude(v))),
	), v)
}

// member is IN. Candidates of one type become one SQL list, which the engines search quickly.
func (c *compiler) member(v term, candidates []term) *sql.Expr {
	isList := len(candidates) > 1 && !v.isUnbound() && !slices.ContainsFunc(candidates, func(m term) bool {
		return !m.isConstant() || !sql.Same(m.kind, candidates[0].kind)
	})
	switch {
	case isList && equalAsTerms(v, candidates[0]):
		texts := lists.Map(candidates, func(m term) *sql.Expr { return m.text })
		return strict(sql.And(sql.In(v.text, texts...), sameType(v, candidates[0])), v)
	case isList && v.always(isNumber) && candidates[0].always(isNumber) && !c.mayBeNaN(slices.Concat(candidates, []term{v})):
		return sql.In(c.magnitude(v), lists.Map(candidates, c.magnitude)...)
	}
	return c.once("_tested", v, func(v term) *sql.Expr {
		tests := make([]*sql.Expr, len(candidates))
		for i, m := range candidates {
			tests[i] = c.once("_listed", m, func(m term) *sql.Expr { return c.equal(v, m) })
			if !c.affords(tests[i].Size() * len(candidates)) {
				return sql.Null
			}
		}
		return sql.Or(tests...)
	})
}

// once returns test(v), for a test that repeats its term. The parts of a long one are computed once, under a name.
func (c *compiler) once(name string, v term, test func(term) *sql.Expr) *sql.Expr {
	switch {
	case v.truth != nil && v.truth != sql.Null:
		return c.xsd.Engine.Let(name, v.truth, func(truth *sql.Expr) *sql.Expr { return test(boolean(truth).totalIf(v.total)) })
	case len(v.types) < 2 || v.number != nil:
		return test(v)
	}
	return c.xsd.Engine.Let(name, v.text, func(text *sql.Expr) *sql.Expr {
		return c.xsd.Engine.Let(name+"_type", v.kind, func(kind *sql.Expr) *sql.Expr {
			v.text, v.kind = text, kind
			return test(v)
		})
	})
}

// sortValues returns SQL that, sorted with NULL first, puts terms in the order of ORDER BY: unbound,
// blank nodes, IRIs, then literals, by value where they have one.
func (c *compiler) sortValues(v term) []*sql.Expr {
	if v.isUnbound() || v.isConstant() {
		return nil
	}
	var values []*sql.Expr
	sortsByText := len(v.types) == 1 && !v.may(hasValue)
	isAlwaysLiteral := v.total && v.always(isLiteral)
	if !sortsByText && !isAlwaysLiteral {
		order := sql.Case(sql.When(v.is(isBlank), sql.Int(1)), sql.When(v.is(isIRI), sql.Int(2)), sql.Else(sql.Int(3)))
		values = append(values, strict(order, v))
	}
	placed := oneOf()
	for _, s := range c.scales() {
		if place := s.place(v.only(s.has)); place != sql.Null {
			values = append(values, place)
		}
		placed = either(placed, s.has)
	}
	if rest := v.only(func(t string) bool { return !placed(t) }); !rest.isUnbound() {
		values = append(values, c.xsd.Engine.ByCodePoint(rest.text))
	}
	return values
}

// spelling returns values that tell any two terms apart. They break ties alike on both engines.
func (c *compiler) spelling(v term) []*sql.Expr {
	return lists.Map(v.columns(), c.xsd.Engine.ByCodePoint)
}

// sortKeys sorts by the values with NULL first, or the other way round.
func sortKeys(values []*sql.Expr, descending bool) []sql.SortKey {
	return lists.Map(values, func(e *sql.Expr) sql.SortKey { return sql.SortKey{Value: e, Descending: descending, Nullable: true} })
}
