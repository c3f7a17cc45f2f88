package sparqlsql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/charset"
)

// Engine says which SQL to write.
type Engine struct {
	// Postgres is set for PostgreSQL 13 or later, and unset for SQLite 3.40 or later.
	Postgres bool
	// Quote returns the SQL for a string constant, in a form that can be an operand.
	Quote func(string) string
	// Charset has the characters that the database can hold.
	Charset charset.Set
}

// pick returns the SQL for this engine.
func (e Engine) pick(postgres, sqlite string) string {
	if e.Postgres {
		return postgres
	}
	return sqlite
}

// position finds needle in text: it counts from 1, and is 0 if there is none.
func (e Engine) position(text, needle string) string {
	return call(e.pick("strpos", "instr"), text, needle)
}

// byCodePoint makes text compare by code point, whatever the database's locale.
func (e Engine) byCodePoint(text string) string {
	return text + e.pick(` COLLATE "C"`, " COLLATE BINARY")
}

// Every piece of SQL that these functions take and return can be an operand as it stands: it is
// a name, a constant, a call, a CASE, or in brackets.

const (
	yes = "TRUE"
	no  = "FALSE"
	// null has no type, and so is written only where the context gives it one.
	null = "NULL"
)

func call(function string, args ...string) string {
	return function + "(" + strings.Join(args, ", ") + ")"
}

func infix(left, op, right string) string { return "(" + left + " " + op + " " + right + ")" }

func cast(sql, sqlType string) string { return "CAST(" + sql + " AS " + sqlType + ")" }

func in(sql string, members []string) string {
	if len(members) == 1 {
		return infix(sql, "=", members[0])
	}
	return infix(sql, "IN", call("", members...))
}

func and(conditions ...string) string { return connect("AND", yes, no, conditions) }
func or(conditions ...string) string  { return connect("OR", no, yes, conditions) }

func connect(op, neutral, decisive string, conditions []string) string {
	conditions = without(conditions, neutral)
	switch {
	case slices.Contains(conditions, decisive):
		return decisive
	case len(conditions) == 0:
		return neutral
	}
	return associate(op, conditions)
}

// associate joins operands with an associative operator. A long list is halved, since SQLite bounds
// the depth of an expression.
func associate(op string, operands []string) string {
	const longest = 50
	switch n := len(operands); {
	case n == 1:
		return operands[0]
	case n > longest:
		return infix(associate(op, operands[:n/2]), op, associate(op, operands[n/2:]))
	}
	return "(" + strings.Join(operands, " "+op+" ") + ")"
}

func not(condition string) string {
	switch condition {
	case yes:
		return no
	case no:
		return yes
	case null:
		return null
	}
	return "(NOT " + condition + ")"
}

func without(list []string, unwanted string) []string {
	return slices.DeleteFunc(slices.Clone(list), func(s string) bool { return s == unwanted })
}

func coalesce(options ...string) string {
	switch options = without(options, null); len(options) {
	case 0:
		return null
	case 1:
		return options[0]
	}
	return call("coalesce", options...)
}

// arm is one WHEN … THEN … of a CASE.
type arm struct{ when, then string }

// choose returns the result of the first arm whose condition is true, or NULL.
func choose(arms ...arm) string {
	arms = slices.DeleteFunc(slices.Clone(arms), func(a arm) bool { return a.when == no || a.when == null })
	otherwise := null
	if i := slices.IndexFunc(arms, func(a arm) bool { return a.when == yes }); i >= 0 {
		arms, otherwise = arms[:i], arms[i].then
	}
	for len(arms) > 0 && arms[len(arms)-1].then == otherwise {
		arms = arms[:len(arms)-1]
	}
	if len(arms) == 0 {
		return otherwise
	}
	var b strings.Builder
	b.WriteString("CASE")
	for _, a := range arms {
		fmt.Fprintf(&b, " WHEN %s THEN %s", a.when, a.then)
	}
	if otherwise != null {
		b.WriteString(" ELSE " + otherwise)
	}
	return b.String() + " END"
}

func when(condition, result string) string { return choose(arm{condition, result}) }

// share returns body(sql), for a body that repeats its argument. A long argument is computed once,
// in a subquery, so that nested calls do not multiply the SQL. The body is NULL if its argument is.
func (c *compiler) share(sql string, body func(string) string) string {
	const short = 80
	switch {
	case sql == null:
		return null
	case len(sql) <= short:
		return body(sql)
	}
	c.shared++
	alias := fmt.Sprintf("sparql_let%d", c.shared)
	result := body(alias + ".x")
	c.shared--
	if result == null {
		return null
	}
	// OFFSET keeps PostgreSQL from inlining the subquery.
	return fmt.Sprintf("(SELECT %s FROM (SELECT %s AS x%s) AS %s)", result, sql, c.pick(" OFFSET 0", ""), alias)
}
