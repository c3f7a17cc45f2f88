package sparqlsql

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/logic"
)

// value is the SQL for an RDF term. An unbound variable and an error are both a NULL text, so
// that SQL's three-valued logic is SPARQL's logic of errors.
type value struct {
	text string
	// kind is the SQL for the term's type. It means nothing where text is NULL.
	kind string
	// types lists, sorted, what kind can be. It is empty just if text is always NULL.
	types []string
	// total is set if text is never NULL.
	total bool

	// The rest spare a round trip through text, where they are set.
	constant *logic.Term
	number   *number
	truth    string
}

func unbound() value { return value{text: null, kind: null} }

// term returns a value that may be NULL. The SQL for its type is dropped if there is just one.
func (c *compiler) term(text, kind string, types []string) value {
	types = slices.Compact(slices.Sorted(slices.Values(types)))
	switch {
	case text == null || len(types) == 0:
		return unbound()
	case len(types) == 1:
		kind = c.Quote(types[0])
	}
	return value{text: text, kind: kind, types: types}
}

func (c *compiler) typed(text, termType string) value { return c.term(text, null, []string{termType}) }

func (c *compiler) constant(t logic.Term) value {
	v := c.typed(c.Quote(t.Text), termtype.Of(t))
	v.total, v.constant = true, &t
	return v
}

func (c *compiler) boolean(condition string) value {
	if condition == null {
		return unbound()
	}
	v := c.typed("CASE "+condition+" WHEN TRUE THEN 'true' WHEN FALSE THEN 'false' END", xsdBoolean)
	v.truth = condition
	return v
}

func (v value) bound() string {
	switch {
	case len(v.types) == 0:
		return no
	case v.total:
		return yes
	}
	return "(" + v.text + " IS NOT NULL)"
}

// strict returns sql where all the operands are bound, and NULL elsewhere.
func strict(sql string, operands ...value) string {
	conditions := make([]string, len(operands))
	for i, v := range operands {
		conditions[i] = v.bound()
	}
	return when(and(conditions...), sql)
}

// class is a set of term types.
type class func(termType string) bool

func oneOf(types ...string) class { return func(t string) bool { return slices.Contains(types, t) } }

func either(classes ...class) class {
	return func(t string) bool { return slices.ContainsFunc(classes, func(has class) bool { return has(t) }) }
}

const (
	xsdBoolean = logic.XSD + "boolean"
	xsdDate    = logic.XSD + "date"
)

func isPlain(t string) bool   { return t == termtype.Plain }
func isTagged(t string) bool  { return strings.HasPrefix(t, "@") }
func isSimple(t string) bool  { return t == termtype.String || isPlain(t) }
func isString(t string) bool  { return isSimple(t) || isTagged(t) }
func isLiteral(t string) bool { return t != termtype.IRI && t != termtype.Blank }
func isBoolean(t string) bool { return t == xsdBoolean }
func isNumber(t string) bool  { return rankOf(t) > 0 }
func isMoment(t string) bool {
	return t == xsdDate || t == logic.XSD+"dateTime" || t == logic.XSD+"dateTimeStamp"
}

func (v value) typesIn(has class) []string {
	return slices.DeleteFunc(slices.Clone(v.types), func(t string) bool { return !has(t) })
}

func (v value) may(has class) bool    { return slices.ContainsFunc(v.types, has) }
func (v value) always(has class) bool { return len(v.typesIn(has)) == len(v.types) }

// is returns the condition that v, if it is bound, is of the class.
func (c *compiler) is(v value, has class) string {
	types := v.typesIn(has)
	switch len(types) {
	case 0:
		return no
	case len(v.types):
		return yes
	}
	for i, t := range types {
		types[i] = c.Quote(t)
	}
	return in(v.kind, types)
}

// only returns v where it is of the class, and an error elsewhere.
func (c *compiler) only(v value, has class) value {
	if v.always(has) {
		return v
	}
	return c.term(when(c.is(v, has), v.text), v.kind, v.typesIn(has))
}

// option is a value with the condition under which it is taken.
type option struct {
	when  string
	value value
}

// first returns the value of the first option whose condition is true, or else an error.
func (c *compiler) first(options ...option) value {
	var texts, kinds []arm
	var types []string
	total := true
	for _, o := range options {
		if o.when == no || o.when == null {
			continue
		}
		if o.when == yes && texts == nil {
			return o.value
		}
		texts, kinds = append(texts, arm{o.when, o.value.text}), append(kinds, arm{o.when, o.value.kind})
		types = append(types, o.value.types...)
		total = total && o.value.total
		if o.when == yes {
			v := c.term(choose(texts...), choose(kinds...), types)
			v.total = total
			return v
		}
	}
	return c.term(choose(texts...), choose(kinds...), types)
}

// firstBound is COALESCE.
func (c *compiler) firstBound(values ...value) value {
	var texts, types []string
	var kinds []arm
	total := false
	for _, v := range values {
		if !total {
			texts, types = append(texts, v.text), append(types, v.types...)
			kinds, total = append(kinds, arm{v.bound(), v.kind}), v.total
		}
	}
	v := c.term(coalesce(texts...), choose(kinds...), types)
	v.total = total
	return v
}
