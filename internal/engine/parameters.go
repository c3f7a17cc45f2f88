package engine

import (
	"context"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// parameters returns what reads the values that a query gives to its parameters. The database is asked
// now about those types that only it knows, in the session unless that is nil.
func (e *Engine) parameters(ctx context.Context, session *dbadapter.Session, query Query, types []value.Type) (value.Parameters, error) {
	values := map[string]string{}
	var texts []string
	for name, text := range query.Values() {
		if e.canHold(text) {
			values[name] = text
			texts = append(texts, text)
		}
	}
	reader := &constantReader{ctx: ctx, Engine: e, session: session}
	readings := map[value.Type]map[string]value.Reading{}
	for _, t := range types {
		if value.IsDefined(t) {
			readings[t] = reader.Read(t, texts)
		}
	}
	return func(placeholder logic.Term, as value.Type) (string, bool) {
		text, isGiven := values[placeholder.Text]
		if !isGiven {
			return "", false
		}
		if value.IsDefined(as) {
			reading, isValue := readings[as][text]
			return reading.Spelling, isValue
		}
		return datalog.ReadParameter(placeholder, text, as.Kind)
	}, reader.err
}

// canHold reports whether the database can hold the text at all.
func (e *Engine) canHold(text string) bool {
	isForeign := func(r rune) bool { return r == 0 || !e.questions.Charset.Has(r) }
	return utf8.ValidString(text) && !strings.ContainsFunc(text, isForeign)
}

// arguments returns what a driver is to be passed.
func (e *Engine) arguments(arguments []value.Argument, parameters value.Parameters) []any {
	var passed []any
	for _, a := range arguments {
		passed = append(passed, a.For(e.valueEngine(), parameters))
	}
	return passed
}
