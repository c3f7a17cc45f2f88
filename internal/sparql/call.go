package sparql

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/plan"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
	"github.com/rewritesql/rewrite-sql/logic"
)

// call applies a function by its signature. An operand of another sort is an error.
func (c *compiler) call(f function.Function, args []term) term {
	operands := make([]function.Value, len(args))
	var strings []term
	for i, arg := range args {
		switch f.Sort(i) {
		case function.Number:
			operands[i] = c.number(arg)
		case function.Moment:
			operands[i].SQL = arg.as(isMoment)
		case function.String:
			strings = append(strings, arg.only(isString))
			operands[i].SQL = arg.only(isString).text
		case function.Part:
			operands[i].SQL = sql.If(fitsInto(arg, strings[0]), arg.text)
		default:
			operands[i].SQL = arg.only(isSimple).text
		}
	}
	result := f.Apply(c.xsd, operands)
	switch {
	case result.SQL == sql.Null:
		return unbound
	case f.Gives == function.Number:
		return c.numeric(result)
	case f.Gives == function.Integer:
		return c.whole(result.SQL)
	case f.Gives == function.Boolean:
		return boolean(result.SQL)
	case f.Gives == function.String:
		return inLanguageOf(strings, sql.True, result.SQL)
	case f.Gives == function.Cut:
		return inLanguageOf(strings, c.xsd.Contains(operands[0].SQL, operands[1].SQL), result.SQL)
	}
	return typed(result.SQL, resultTypes[f.Gives]).totalIf(len(args) == 0)
}

// resultTypes has the type of each sort that is text of just one.
var resultTypes = map[function.Sort]string{
	function.Simple: termtype.String, function.IRI: termtype.IRI, function.Double: value.DoubleRank.Datatype(),
	function.Moment: xsdDateTime, function.Duration: logic.XSD + "dayTimeDuration",
}

// defineRow gives the statement a table of one row, unless it has it.
func (c *compiler) defineRow(name string, row []sql.Output) {
	if !slices.ContainsFunc(c.lookups, func(d plan.Definition) bool { return d.Table.Name == name }) {
		c.lookups = append(c.lookups, plan.Definition{Table: &plan.Table{Name: name}, Query: &plan.Project{Columns: row}, Once: true})
	}
}

// fitsInto returns the condition that a part is a string with no language, or with that of s.
func fitsInto(part, s term) *sql.Expr {
	return sql.Or(part.is(isSimple), inSameLanguage(part, s))
}

func inSameLanguage(a, b term) *sql.Expr {
	if sameKind(a.only(isTagged), b.only(isTagged)) == sql.False {
		return sql.False
	}
	return sql.And(a.is(isTagged), sameKind(a, b))
}

// inLanguageOf returns text in the language that all the strings share, where a condition holds. Elsewhere it has none.
func inLanguageOf(strings []term, condition, text *sql.Expr) term {
	if len(strings) == 0 {
		return typed(text, termtype.String)
	}
	head := strings[0]
	conditions := []*sql.Expr{head.is(isTagged), condition}
	for _, other := range strings[1:] {
		conditions = append(conditions, inSameLanguage(head, other))
	}
	switch isKept := sql.And(conditions...); isKept {
	case sql.True:
		return newTerm(text, head.kind, head.types)
	case sql.False:
		return typed(text, termtype.String)
	default:
		kind := sql.Case(sql.When(isKept, head.kind), sql.Else(stringType))
		return newTerm(text, kind, append(head.typesIn(isTagged), termtype.String))
	}
}
