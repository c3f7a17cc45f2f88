// Package engine is the one place that chooses a way to compute something, and runs it.
//
// Each call takes the same path. It states a task (task.go), hears whether the rules can be used in
// full for that (completeness.go), saturates them and runs the passes. Then it chooses a way (way.go),
// and either runs the plan (evaluation.go) or prints it (standalone.go).
package engine

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/engine/question"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/syntax/csv"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Engine is rules bound to the tables of a database. It is safe for concurrent use.
type Engine struct {
	// given are the user's rules, and rules the same with their named columns settled.
	given, rules *Rules
	// db is nil where only SQL is to be written.
	db      *dbadapter.DB
	dialect sqlgen.Dialect
	options Options

	// written has the user's rules, and theory what is saturated: those with NULL settled, and then
	// the projections that this took.
	written   []*logic.Rule
	theory    *logic.Theory
	constants *input.Constants
	// isRDF is set where an IRI differs from a literal of the same text.
	// matched is written, with each literal in a body matching all of its value.
	matched   []*logic.Rule
	isRDF     bool
	names     *binding.Names
	binding   *binding.Binding
	questions *question.Reader

	// whole is the saturation of all the rules, once Saturate has made it.
	mutex sync.Mutex
	whole []*logic.Rule

	// resident has the CSV files, once they have been read for good.
	resident atomic.Pointer[catalog.Resident]

	prepared  cache[*prepared]
	templates cache[*template]
}

var errNoDatabase = errors.New("this needs a database")

// New binds rules to a database, which may be nil.
func New(ctx context.Context, rules *Rules, db *DB, options Options) (*Engine, error) {
	e := &Engine{given: rules, options: options, dialect: options.dialect(), names: binding.NamesOf(rules.read.Theory)}
	var characters charset.Set
	var err error
	if db != nil {
		if options.Dialect != "" && e.dialect != db.adapter.Dialect() {
			return nil, fmt.Errorf("the database does not speak the dialect %s", options.Dialect)
		}
		e.db, e.dialect = db.adapter, db.adapter.Dialect()
		if characters, err = e.db.Charset(ctx, private.Token{}); err != nil {
			return nil, err
		}
	}
	if e.binding, err = e.bind(ctx); err != nil {
		return nil, err
	}

	rules = &Rules{rules.read.With(e.binding.Columns.Theory)}
	e.rules = rules
	options.caution(e.binding.Columns.Cautions...)
	e.isRDF = rules.read.IsRDF || e.binding.IsRDF
	e.theory, e.constants = rules.theory(options, e.isRDF)
	e.written = e.theory.Rules
	literals := e.literals()
	stratified, err := lowered(e.written)
	if err != nil {
		return nil, err
	}
	e.matched = literals.MatchByValue(stratified)
	settled, projections := e.binding.WithNulls(e.matched, nil)
	e.theory.Rules = slices.Concat(settled, projections, e.binding.Axioms)
	e.theory.Declared = e.binding.Predicates
	e.theory.Valued = slices.Concat(e.theory.Valued, e.binding.Valued)
	e.questions = &question.Reader{
		Rules: rules.read, Written: e.written, Matched: e.matched, Settled: e.theory.Rules, Projections: projections, Constants: e.constants, Literals: literals, IsRDF: e.isRDF,
		Names: e.names, ResultNames: e.resultNames, Binding: e.binding, Schema: e.schema(), Dialect: e.dialect, Charset: characters,
		RefusesUnknown: options.RefuseUnknown, W3C: options.W3C, Files: options.files(), Note: options.note, Caution: options.caution,
	}
	options.note(e.binding.Empty(e.written, e.written, nil))
	options.caution(e.binding.Unlike(e.written, e.written)...)
	return e, nil
}

// literals returns those that the rules and mappings can give. It is empty unless terms keep their kinds.
func (e *Engine) literals() *input.Literals {
	if !e.isRDF {
		return &input.Literals{}
	}
	constants, datatypes := e.binding.Literals()
	return input.LiteralsOf(e.written, e.binding.Valued, constants, datatypes)
}

// bind finds the rows of each predicate.
func (e *Engine) bind(ctx context.Context) (*binding.Binding, error) {
	mappings, err := input.ReadMappings(e.options.files(), e.options.Mappings)
	if err != nil {
		return nil, err
	}
	files, err := csv.Find(e.options.Data...)
	if err != nil {
		return nil, err
	}
	sources := binding.Sources{
		Catalog: e.db.Catalog(private.Token{}), Engine: e.valueEngine(), Mappings: mappings, Files: files,
		CSV: e.options.csv(), Target: e.options.Target, GraphsApart: e.options.W3C, Note: e.options.note,
	}
	return binding.New(ctx, sources, e.given.read.Theory, e.names)
}
