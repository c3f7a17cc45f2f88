// Package question turns a query into rules and goals, and the goals' rows into the query's answers.
package question

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/owl/owlchain"
	"github.com/rewritesql/rewrite-sql/internal/schema"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Question is a query that has been read.
type Question struct {
	// Goals are the predicates whose rows answer it. If there are Rules, those or Above derive them.
	Goals []logic.Predicate
	Rules []*logic.Rule
	// Extra are rules that only this question needs.
	Extra []*logic.Rule
	// matched has Rules and then Extra, before NULL is settled.
	matched []*logic.Rule
	// Gaps are what the ontology's hierarchy leaves out, or a class expression or an aggregate in the query.
	Gaps []logic.Gap
	// following are the rules by which it follows property chains through unnamed individuals.
	following []*logic.Rule
	// definitions are those of the class expressions whose members it asks for.
	definitions []*schema.Definitions
	// helpers counts those that list triples of the ontology, and readsOntology is set if there is such a triple.
	helpers       int
	readsOntology bool
	// Above is Datalog over the heads of Rules, which needs no saturation.
	Above []*logic.Rule
	Roles sparql.Roles
	// Partial is set for a fact that names only some columns of its predicate. It has the rule that derives that.
	Partial []*logic.Rule
	// wider lists the predicates to which the question gives more columns than the rules do.
	wider []logic.Predicate
	// AsStored are the predicates that it reads straight from their tables.
	AsStored  []logic.Predicate
	Constants *input.Constants
	Literals  *input.Literals
	// Notes say what in it is most likely not meant. The Reader has passed them on.
	Notes []string

	// Query is nil for the user's own SQL. Names has what that calls each goal.
	Query *input.Query
	SQL   string
	Names map[logic.Predicate]string
}

// Error says that a query cannot be read or asked, whatever the data.
type Error struct{ Err error }

func (e *Error) Error() string { return e.Err.Error() }

func (e *Error) Unwrap() error { return e.Err }

// Reader reads the questions about some bound rules. It is safe for concurrent use.
type Reader struct {
	Rules *input.Rules
	// Written has the rules with their constants respelt, and Projections those that settling NULL added.
	// Matched has them as saturation takes them where no table has NULL, and Settled as it does for the tables at hand.
	Written, Projections, Matched, Settled []*logic.Rule
	Constants                              *input.Constants
	Literals                               *input.Literals
	IsRDF                                  bool
	Names                                  *binding.Names
	// ResultNames returns what SQL calls each predicate.
	ResultNames func() map[logic.Predicate]string
	Binding     *binding.Binding
	Schema      *schema.Schema
	Dialect     sqlgen.Dialect
	Charset     charset.Set
	// W3C is set if SPARQL is to be answered exactly as the standard has it.
	W3C bool
	// RefusesUnknown is set if a predicate that nothing knows is an error, rather than empty.
	RefusesUnknown bool
	Files          source.Reader
	Note           func(string)
	Caution        func(...string)

	findPaths sync.Once
	paths     *owlchain.Paths
}

// Read reads a query in any language.
func (r *Reader) Read(ctx context.Context, from Source) (*Question, error) {
	if from.SQL != "" && from.last != nil {
		return nil, &Error{errors.New("only a query in DLGP, ChaseBench or SPARQL has variables to bind, and this one is SQL")}
	}
	if from.SQL != "" {
		return r.readSQL(from.SQL)
	}
	query, err := r.parse(from)
	if err != nil {
		return nil, &Error{err}
	}
	r.Caution(query.Slips...)
	return r.ask(ctx, query)
}

func (r *Reader) parse(from Source) (*input.Query, error) {
	var f *source.File
	var err error
	switch queries := r.Rules.Theory.Queries; {
	case from.Path != "":
		f, err = r.Files.ReadQuery(from.Path)
	case from.Text != "":
		f, err = source.New("query", from.Text)
	case len(queries) == 1:
		return r.Rules.OwnQuery(from.parameters()...)
	default:
		err = fmt.Errorf("no query was given, and the rule files hold %d", len(queries))
	}
	if err != nil {
		return nil, err
	}
	return r.Rules.ReadQuery(f, sparql.Options{W3C: r.W3C}, from.parameters()...)
}

// ReadSPARQL reads a query that must be SPARQL. The dataset, unless it is empty, takes the place of its own.
func (r *Reader) ReadSPARQL(ctx context.Context, text string, dataset syntax.Dataset) (*Question, error) {
	f, err := source.New("query", text)
	if err != nil {
		return nil, &Error{err}
	}
	query, err := input.ReadSPARQL(f, sparql.Options{W3C: r.W3C, Dataset: dataset})
	if err != nil {
		return nil, &Error{err}
	}
	return r.ask(ctx, query)
}

// ReadFact returns the question whether a fact in DLGP holds, and the fact as the rules would spell it.
// That is nil for a union or a conjunction of facts.
func (r *Reader) ReadFact(ctx context.Context, text string) (*Question, *logic.Atom, error) {
	f, err := source.New("the fact", text)
	if err != nil {
		return nil, nil, &Error{err}
	}
	alternatives, err := r.Rules.ReadFacts(f)
	if err != nil {
		return nil, nil, &Error{err}
	}
	query := &logic.Query{Branches: alternatives, Position: logic.Position{File: f.Name}}
	isOneFact := len(slices.Concat(alternatives...)) == 1
	if !isOneFact { // the proof cites them as a query
		query.Position = logic.Position{File: "query", Line: 1}
	}
	q, err := r.ask(ctx, input.FromLogic(query))
	if err != nil {
		return nil, nil, err
	}
	if q.readsOntology {
		return nil, nil, &Error{fmt.Errorf("%s is about the ontology, and only a fact about the data has a proof", wording.Printable(text))}
	}
	if !isOneFact {
		return q, nil, nil
	}
	resolved, _, err := r.resolved(ctx, query)
	if err != nil {
		return nil, nil, err
	}
	respelt := q.Constants.Respell([]*logic.Rule{{Head: alternatives, Body: resolved.Branches[0], Position: query.Position}})[0]
	respelt.Anonymous = lists.Filter(respelt.Body[0].Args, logic.Term.IsVar)
	if len(respelt.Anonymous) == 0 {
		return q, &respelt.Body[0], nil
	}
	q.Partial = []*logic.Rule{respelt}
	return q, &respelt.Head[0][0], nil
}
