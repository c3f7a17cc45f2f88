package sparqlsql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
)

// sameType returns the condition that two terms with the same text are the same term.
func (c *compiler) sameType(a, b value) string {
	same := no
	switch common := a.typesIn(oneOf(b.types...)); {
	case len(common) == 0:
	case len(a.types) == 1 && len(b.types) == 1:
		same = yes
	default:
		same = infix(a.kind, "=", b.kind)
	}
	return or(same, c.is(a, isPlain), c.is(b, isPlain))
}

// identical is true just where a and b are bound to the same term. Elsewhere it is false or NULL.
// It is a conjunction, so that a join on it can use a hash table or an index.
func (c *compiler) identical(a, b value) string {
	if a.text == null || b.text == null {
		return null
	}
	return and(infix(a.text, "=", b.text), c.sameType(a, b))
}

func (c *compiler) sameTerm(a, b value) string {
	if c.sameType(a, b) == yes {
		return c.identical(a, b)
	}
	return strict(c.identical(a, b), a, b)
}

// hasValue holds of the types in which different terms can be equal, or in which we cannot tell.
func hasValue(t string) bool { return isLiteral(t) && !isString(t) }

// isIdentity holds of the types whose terms are known to differ from every other term.
func isIdentity(t string) bool { return !isLiteral(t) || isTagged(t) || isPlain(t) }

// equalAsTerms reports whether = means sameTerm for all that a and b can be.
func equalAsTerms(a, b value) bool {
	byValue := func(a, b value) bool { return a.may(hasValue) && b.may(either(hasValue, isSimple)) }
	return !byValue(a, b) && !byValue(b, a)
}

// equal is SPARQL's =. Literals that are neither the same nor comparable are an error.
func (c *compiler) equal(a, b value) string {
	if equalAsTerms(a, b) {
		return c.sameTerm(a, b)
	}
	compared := c.compare("=", a, b)
	if a.number != nil && b.always(isNumber) || b.constant != nil && a.always(oneOf(b.types...)) && compared != null {
		return compared
	}
	differ := or(c.is(a, isIdentity), c.is(b, isIdentity))
	return coalesce(compared, strict(choose(arm{c.identical(a, b), yes}, arm{differ, no}), a, b))
}

// compare applies an operator to two strings, numbers, moments or booleans. Plain text takes the
// type of the other side.
func (c *compiler) compare(op string, a, b value) string {
	var results []string
	if x, y := c.only(a, isSimple).text, c.only(b, isSimple).text; x != null && y != null {
		results = append(results, infix(x, op, c.byCodePoint(y)))
	}
	for _, s := range c.scales() {
		if !a.may(s.has) && !b.may(s.has) {
			continue
		}
		if x, y := s.place(a), s.place(b); x != null && y != null {
			results = append(results, infix(x, op, y))
		}
	}
	return coalesce(results...)
}

// scale is a class of literals that are ordered by value.
type scale struct {
	has class
	// place returns SQL that is ordered as the values are, and NULL for a term outside the class.
	place func(value) string
}

func (c *compiler) scales() []scale {
	return []scale{{isNumber, c.magnitude}, {isMoment, c.instant}, {isBoolean, c.truthValue}}
}

// member is IN. Candidates of one type become one SQL list, which the engines search quickly.
func (c *compiler) member(v value, candidates []value) string {
	uniform := len(candidates) > 1 && v.text != null && !slices.ContainsFunc(candidates, func(m value) bool {
		return m.constant == nil || m.kind != candidates[0].kind
	})
	list := func(each func(value) string) []string {
		sql := make([]string, len(candidates))
		for i, m := range candidates {
			if sql[i] = each(m); !c.affords(len(sql[i]) * len(candidates)) {
				return []string{null}
			}
		}
		return sql
	}
	switch {
	case uniform && equalAsTerms(v, candidates[0]):
		return strict(and(in(v.text, list(func(m value) string { return m.text })), c.sameType(v, candidates[0])), v)
	case uniform && v.always(isNumber) && candidates[0].always(isNumber):
		return in(c.magnitude(v), list(c.magnitude))
	}
	return or(list(func(m value) string { return c.equal(v, m) })...)
}

// truth returns the effective boolean value.
func (c *compiler) truth(v value) string {
	switch {
	case v.truth != "":
		return v.truth
	case v.constant != nil && v.always(isBoolean):
		return c.truthValue(v)
	}
	return strict(choose(
		arm{c.is(v, isBoolean), infix(v.text, "IN", "('true', '1')")},
		arm{c.is(v, isString), infix(v.text, "<>", "''")},
		arm{c.is(v, isNumber), coalesce(infix(c.magnitude(v), "<>", "0"), no)},
	), v)
}

// sortKeys returns SQL that, sorted with NULL first, puts terms in the order of ORDER BY: unbound,
// blank nodes, IRIs, then literals, by value where they have one.
func (c *compiler) sortKeys(v value) []string {
	if v.text == null || v.constant != nil {
		return nil
	}
	var keys []string
	if len(v.types) > 1 || v.may(hasValue) && !v.total {
		kind := choose(arm{c.is(v, oneOf(termtype.Blank)), "1"}, arm{c.is(v, oneOf(termtype.IRI)), "2"}, arm{yes, "3"})
		if key := strict(kind, v); key != "3" {
			keys = append(keys, key)
		}
	}
	placed := oneOf()
	for _, s := range c.scales() {
		keys = append(keys, s.place(c.only(v, s.has)))
		placed = either(placed, s.has)
	}
	if rest := c.only(v, func(t string) bool { return !placed(t) }); rest.text != null {
		keys = append(keys, c.byCodePoint(rest.text))
	}
	return without(keys, null)
}

// spelling returns sort keys that tell any two terms apart. They break ties alike on both engines.
func (c *compiler) spelling(v value) []string {
	switch len(v.types) {
	case 0:
		return nil
	case 1:
		return []string{c.byCodePoint(v.text)}
	}
	return []string{c.byCodePoint(v.text), c.byCodePoint(v.kind)}
}

// direction returns what follows a sort key.
func direction(descending bool) string {
	if descending {
		return " DESC NULLS LAST"
	}
	return " NULLS FIRST"
}
