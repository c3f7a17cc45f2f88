package sparql

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	sql "github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/termtype"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/function"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// maxPatterns bounds the bytes of a query's regular expressions, since a class such as \pL is spelled out.
const maxPatterns = 10_000

// checker finds what could only ever be an error, and so would silently filter out every row. It refuses
// that, unless the standard is asked for and has an answer: then it warns.
type checker struct {
	file *source.File
	w3c  bool
	// patterns counts the bytes of regular expressions.
	patterns int
	slips    []string
	err      error
}

func (c *checker) refuse(offset int, problem error) {
	if c.err == nil && problem != nil {
		c.err = c.file.Errorf(offset, "%w", problem)
	}
}

// doubt reports what the standard takes for an error of evaluation, not of the query.
func (c *checker) doubt(offset int, problem error) {
	if c.w3c {
		c.warn(offset, problem)
	} else {
		c.refuse(offset, problem)
	}
}

func (c *checker) warn(offset int, problem error) {
	const mostSlips = 10
	if len(c.slips) < mostSlips {
		c.slips = append(c.slips, c.file.Errorf(offset, "%w, and so has no value", problem).Error())
	}
}

// expr checks a constant or a call, but not its operands.
func (c *checker) expr(e *syntax.Expr) {
	name := string(e.Op)
	switch f, _ := function.Find(strings.ToLower(name)); {
	case c.err != nil:
	case e.Op == "":
		c.literal(e.Offset, e.Term)
	case e.Op.IsIRI() && !isCast(name):
		c.doubt(e.Offset, fmt.Errorf("the function <%s> is not supported", name))
	case e.Op.IsIRI():
		c.refuse(e.Offset, function.Function{Takes: []function.Sort{function.Any}}.CheckCount("<"+name+">", len(e.Args)))
	case (e.Op == "+" || e.Op == "-") && slices.ContainsFunc(e.Args, isOfTime):
		c.warn(e.Offset, errors.New("this computes with a date or a duration, which only a rule can"))
	case f.Check != nil:
		c.refuse(e.Offset, c.call(f, lists.Map(e.Args, constantOf)))
	}
}

var durations = []string{logic.XSD + "duration", logic.XSD + "dayTimeDuration", logic.XSD + "yearMonthDuration"}

// isOfTime reports whether an expression is plainly a date, an instant or a duration.
func isOfTime(e *syntax.Expr) bool {
	datatype := e.Term.Datatype
	if e.Op.IsIRI() {
		datatype = string(e.Op)
	}
	return e.Op == "NOW" || isMoment(datatype) || slices.Contains(durations, datatype)
}

func (c *checker) call(f function.Function, args []function.Value) error {
	for i, arg := range args {
		if constant, _ := arg.SQL.Literal(); f.Sort(i) == function.Pattern {
			c.patterns += len(constant)
		}
	}
	if c.patterns > maxPatterns {
		return fmt.Errorf("the patterns of REGEX and REPLACE are together longer than the limit of %d bytes", maxPatterns)
	}
	return f.Check(&xsd.Functions{Engine: value.Postgres, Standard: c.w3c}, args)
}

// constantOf returns the text of an expression that is made of constants, and otherwise NULL.
func constantOf(e *syntax.Expr) function.Value {
	parts := lists.Map(e.Args, func(arg *syntax.Expr) *sql.Expr { return constantOf(arg).SQL })
	switch {
	case e.Op == "" && !e.Term.IsVar():
		return function.Value{SQL: sql.Text(e.Term.Text)}
	case (e.Op == "STR" || e.Op == "CONCAT") && !slices.Contains(parts, sql.Null):
		return function.Value{SQL: xsd.Concat(parts...)}
	}
	return function.Value{SQL: sql.Null}
}

// distantYear starts a date that XML Schema has, and the engines cannot both compute with.
var distantYear = lazy.NewRegexp(`^(-\d{4}|0000|\d{5})`)

func (c *checker) literal(offset int, t logic.Term) {
	switch err := checkLiteral(t); {
	case err == nil:
	case isMoment(t.Datatype) && distantYear.MatchString(t.Text):
		c.refuse(offset, fmt.Errorf("%.40q is not supported: it lies outside the years 1 to 9999", t.Text))
	default:
		c.doubt(offset, err)
	}
}

func checkLiteral(t logic.Term) error {
	if t.Kind != logic.Literal || wellFormed(t) {
		return nil
	}
	return fmt.Errorf("%.40q is not a valid xsd:%s", t.Text, strings.TrimPrefix(t.Datatype, logic.XSD))
}

func wellFormed(t logic.Term) bool {
	switch kind := termtype.Of(t); {
	case isNumber(kind):
		return value.RankOf(kind).Has(t.Text)
	case isBoolean(kind):
		_, ok := value.ParseBoolean(t.Text)
		return ok
	case isMoment(kind):
		return value.IsMoment(t.Text, kind)
	}
	return true
}
