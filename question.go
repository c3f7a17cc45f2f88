package rewritesql

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/input"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/results"
	"github.com/rewritesql/rewrite-sql/internal/sparqlsql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/owlrdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/rdf"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	"github.com/rewritesql/rewrite-sql/internal/syntax/sqlmap"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Query is something to ask. Make one with Text, File or SQL. The zero Query is the one in the rule files.
type Query struct{ text, path, sql string }

// Text returns a query in DLGP, ChaseBench or SPARQL, told apart by content.
func Text(query string) Query { return Query{text: query} }

// File is Text for the content of a file.
func File(path string) Query { return Query{path: path} }

// SQL returns a SELECT over the entailed relations, by the names that their tables would have.
func SQL(query string) Query { return Query{sql: query} }

// question is a query that has been read.
type question struct {
	task
	query *input.Query
	// sql is the user's own, and names has what it calls each goal.
	sql   string
	names map[logic.Predicate]string
}

func (r *Reasoner) question(ctx context.Context, q Query) (*question, error) {
	if q.sql != "" {
		return r.sqlQuestion(q.sql)
	}
	var f *source.File
	var err error
	switch queries := r.theory.Queries; {
	case q.path != "":
		f, err = r.options.files().ReadQuery(q.path)
	case q.text != "":
		f, err = source.New("query", q.text)
	case len(queries) == 1:
		return r.ask(ctx, input.FromLogic(queries[0]))
	default:
		err = fmt.Errorf("no query was given, and the rule files hold %d", len(queries))
	}
	if err != nil {
		return nil, &QueryError{err}
	}
	query, err := r.rules.read.ReadQuery(f)
	if err != nil {
		return nil, &QueryError{err}
	}
	r.options.caution(query.Slips...)
	return r.ask(ctx, query)
}

func (r *Reasoner) sqlQuestion(text string) (*question, error) {
	sql, err := sqlmap.Statement(text)
	if err != nil {
		return nil, &QueryError{err}
	}
	q := &question{sql: sql, names: r.resultNames(), task: task{goals: []logic.Predicate{}, constants: r.constants}}
	mentioned := map[string]bool{}
	for _, word := range sqlmap.Words(sql) {
		if _, err := r.names.Find(word); err != nil && !mentioned[strings.ToLower(word)] {
			r.options.note(q.namesakes(word))
		}
		mentioned[strings.ToLower(word)] = true
	}
	for _, p := range r.binding.Predicates {
		// A table that no rule adds to stays itself, with its NULLs and repeated rows.
		switch {
		case !mentioned[q.names[p]]:
		case r.isOnlyItsTable(p):
			q.asStored = append(q.asStored, p)
		default:
			q.goals = append(q.goals, p)
		}
	}
	return q, nil
}

// namesakes says what SQL calls the predicates that share a local name.
func (q *question) namesakes(word string) string {
	var called []string
	for p, name := range q.names {
		if strings.EqualFold(p.LocalName(), word) {
			called = append(called, fmt.Sprintf("%s is %s", name, p))
		}
	}
	slices.Sort(called)
	return fmt.Sprintf("several predicates are called %s: in SQL, %s", word, strings.Join(called, ", and "))
}

func (r *Reasoner) isOnlyItsTable(p logic.Predicate) bool {
	feeds := r.binding.Feeds(p)
	return len(feeds) == 1 && strings.HasPrefix(feeds[0].Source, "table ") && !slices.ContainsFunc(r.written, func(rule *logic.Rule) bool {
		return slices.ContainsFunc(slices.Concat(rule.Head...), func(a logic.Atom) bool { return a.Predicate == p })
	})
}

// ask turns each pattern of a query into rules for a predicate of its own.
func (r *Reasoner) ask(ctx context.Context, query *input.Query) (*question, error) {
	q := &question{query: query}
	for i, cases := range query.Patterns {
		goal := logic.Predicate{Name: "answer", Arity: len(cases[0].Answer), Helper: true}
		if len(query.Patterns) > 1 {
			goal.Name = fmt.Sprint("pattern-", i+1)
		}
		q.goals = append(q.goals, goal)
		for _, pattern := range cases {
			if err := r.define(q, goal, pattern); err != nil {
				return nil, &QueryError{source.Errorf(pattern.Position, "%w", err)}
			}
		}
	}
	if err := r.binding.Extend(ctx, slices.Concat(q.questions, q.extra)); err != nil {
		return nil, err
	}
	r.options.note(r.binding.Empty(q.questions, r.written, r.written))
	q.extra = append(q.extra, r.reflection(q.questions)...)
	q.constants = r.constants.With(slices.Concat(q.questions, q.extra))
	q.questions, q.extra = q.constants.Respell(q.questions), q.constants.Respell(q.extra)
	var projections []*logic.Rule
	q.questions, projections = r.binding.WithNulls(q.questions, r.projections)
	q.extra = append(q.extra, projections...)
	return q, nil
}

// define adds rules that give the goal the answers to a pattern.
func (r *Reasoner) define(q *question, goal logic.Predicate, pattern *logic.Query) error {
	pattern, err := r.resolved(pattern)
	if err != nil {
		return err
	}
	if r.rules.read.IsRDF {
		var helpers []*logic.Rule
		pattern, helpers = r.paths().Expand(pattern)
		q.extra = append(q.extra, helpers...)
	}
	for _, branch := range pattern.Branches {
		head := [][]logic.Atom{{{Predicate: goal, Args: pattern.Answer}}}
		q.questions = append(q.questions, &logic.Rule{Body: branch, Head: head, Position: pattern.Position})
	}
	return nil
}

// resolved returns the query with the rules' own predicates in place of their local names.
func (r *Reasoner) resolved(q *logic.Query) (*logic.Query, error) {
	own := *q
	own.Branches = nil
	for _, branch := range q.Branches {
		branch = slices.Clone(branch)
		for i, a := range branch {
			var err error
			branch[i].Predicate, err = r.names.Resolve(a.Predicate)
			// In RDF one IRI may be both a class and a property.
			if _, isClash := errors.AsType[*binding.ArityError](err); err != nil && (!isClash || !r.kinds || a.Predicate.Name == a.Predicate.LocalName()) {
				return nil, err
			}
			if known, _ := r.names.Find(a.Predicate.Name); known == nil && owlrdf.IsReserved(a.Predicate.Name) {
				return nil, fmt.Errorf("a query about the ontology's own axioms, as with %s, is not supported", owlrdf.Short(a.Predicate.Name))
			}
		}
		own.Branches = append(own.Branches, branch)
	}
	return &own, nil
}

// reflection returns rules that make classes and properties into values, if the questions have a
// variable in the place of one.
func (r *Reasoner) reflection(questions []*logic.Rule) []*logic.Rule {
	asks := func(p logic.Predicate) bool {
		return slices.ContainsFunc(questions, func(q *logic.Rule) bool {
			return slices.ContainsFunc(q.Body, func(a logic.Atom) bool { return a.Predicate == p })
		})
	}
	typeOf, triple := sparqlsql.TypeOf(), sparqlsql.Triple()
	if !asks(typeOf) && !asks(triple) {
		return nil
	}
	x, y, p := logic.Var("X"), logic.Var("Y"), logic.Var("P")
	atom := func(p logic.Predicate, args ...logic.Term) logic.Atom { return logic.Atom{Predicate: p, Args: args} }
	var rules []*logic.Rule
	add := func(head, body logic.Atom) {
		rules = append(rules, &logic.Rule{Head: [][]logic.Atom{{head}}, Body: []logic.Atom{body}})
	}
	add(atom(triple, x, logic.Name(rdf.Type), y), atom(typeOf, x, y))
	add(atom(typeOf, x, p), atom(binding.Open(1), p, x))
	add(atom(triple, x, p, y), atom(binding.Open(2), p, x, y))
	for _, known := range r.binding.Predicates {
		switch known.Arity {
		case 1:
			add(atom(typeOf, x, logic.Name(known.Name)), atom(known, x))
		case 2:
			add(atom(triple, x, logic.Name(known.Name), y), atom(known, x, y))
		}
	}
	return rules
}

// statement returns the SELECT that answers a question from a compiled program.
func (r *Reasoner) statement(q *question, p *plan.Planner, d sqlgen.Dialect, withTypes bool) (sql string, asTerms bool, err error) {
	outputsOf := func(goal logic.Predicate) []datalog.Output {
		return slices.DeleteFunc(slices.Clone(p.Program.Outputs), func(o datalog.Output) bool { return o.Predicate != goal })
	}
	var named []plan.Definition
	switch {
	case q.query == nil:
		for _, result := range results.Separate(q.goals, q.names, r.binding, p.Program.Outputs) {
			named = append(named, p.Define(plan.NamedSelection{Name: result.Name, Selection: result.Selection}))
		}
		return sqlgen.Query(d, p.Over(plan.Subquery(&plan.Verbatim{SQL: q.sql}, "asked"), named)), false, p.Err()
	case q.query.Algebra == nil:
		selection := plan.Selection{Outputs: outputsOf(q.goals[0]), Columns: q.query.Columns}
		selection.AsTerms = withTypes && slices.ContainsFunc(selection.Outputs, func(o datalog.Output) bool {
			return slices.ContainsFunc(o.Shapes, func(shape *datalog.Shape) bool { return shape != nil })
		})
		return sqlgen.Query(d, p.Select(selection)), selection.AsTerms, p.Err()
	}
	solved := make([]sparqlsql.Solved, len(q.goals))
	for i, goal := range q.goals {
		selection := plan.Selection{Outputs: outputsOf(goal), Columns: plan.Numbered(goal.Arity), AsTerms: true}
		solved[i].Table = fmt.Sprint("pattern_", i+1)
		for j, column := range selection.Columns {
			solved[i].Columns = append(solved[i].Columns, sparqlsql.Column{Value: column, Type: column + "_type", Types: selection.TermTypes(j)})
		}
		named = append(named, p.Define(plan.NamedSelection{Name: solved[i].Table, Selection: selection}))
	}
	engine := sparqlsql.Engine{Postgres: r.dialect != sqlgen.SQLite(), Quote: r.dialect.Quote, Charset: r.charset}
	algebra, err := q.query.Algebra.SQL(engine, solved)
	if err != nil {
		return "", false, &QueryError{err}
	}
	return sqlgen.Query(d, p.Over(plan.Subquery(&plan.Verbatim{SQL: algebra.Text}, "asked"), named)), true, p.Err()
}
