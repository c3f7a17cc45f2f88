package input

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/columns"
	"github.com/rewritesql/rewrite-sql/internal/lazy"
	"github.com/rewritesql/rewrite-sql/internal/limits"
	"github.com/rewritesql/rewrite-sql/internal/parameter"
	"github.com/rewritesql/rewrite-sql/internal/slip"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/internal/syntax/chasebench"
	"github.com/rewritesql/rewrite-sql/internal/syntax/dlgp"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Query is a question in any of the query languages.
type Query struct {
	// Program is what needs reasoning. Without an Algebra it has one goal, whose rows are the answers.
	sparql.Program
	Algebra *sparql.Query
	Columns []string
	YesNo   bool
	// Graph is set if the rows are triples.
	Graph bool
	// ByValue is set if its literals match by value, as those of rules do. SPARQL's match as terms.
	ByValue bool
	// Slips warn of what is most likely not meant.
	Slips []string
}

// FromLogic returns a union of conjunctive queries as a Query.
func FromLogic(q *logic.Query) *Query {
	columns := make([]string, len(q.Answer))
	for i, t := range q.Answer {
		if columns[i] = t.Text; !t.IsVar() || slices.Contains(columns[:i], t.Text) {
			columns[i] = fmt.Sprint("c", i+1)
		}
	}
	goal := sparql.Answer(len(columns))
	program := sparql.Program{Patterns: []sparql.Pattern{{Head: goal, Cases: []*logic.Query{q}}}, Goals: []logic.Predicate{goal}}
	return &Query{Program: program, Columns: columns, ByValue: true, YesNo: len(columns) == 0}
}

// OwnQuery returns the one query of the rule files.
func (rules *Rules) OwnQuery(parameters ...string) (*Query, error) {
	theory := rules.Theory
	if len(parameters) > 0 {
		var err error
		if theory, err = rules.statements(rules.queried, parameters...); err != nil {
			return nil, err
		}
	}
	return FromLogic(theory.Queries[0]), checkParameters(theory.Queries[0], parameters)
}

// Neither matches a query that ReadQuery can read: SPARQL has braces, and the others brackets.
var (
	sqlQuery  = lazy.NewRegexp(`(?is)^\s*select\s+[^\s({][^{]*\bfrom\b[^{]*$`)
	queryPath = lazy.NewRegexp(`^[\w./~-]+\.(rq|sparql|dlgp|txt)\s*$`)
)

// ReadQuery reads a query in DLGP, ChaseBench or SPARQL. The parameters name variables that will be given values.
func (rules *Rules) ReadQuery(f *source.File, options sparql.Options, parameters ...string) (*Query, error) {
	if len(f.Text) > limits.QuerySize {
		return nil, fmt.Errorf("%s: the query is longer than the limit of %d bytes", f.Name, limits.QuerySize)
	}
	if sqlQuery.MatchString(f.Text) {
		return nil, fmt.Errorf("%s is SQL, not DLGP or SPARQL: give it with --sql", f.Name)
	}
	if queryPath.MatchString(f.Text) {
		return nil, fmt.Errorf("%s is the name of a file, not a query: give it with --query-file", strings.TrimSpace(f.Text))
	}
	if syntax.Sniff(f.Text) {
		return ReadSPARQL(f, options, parameters...)
	}
	theory, err := rules.statements(f, parameters...)
	if err != nil {
		return nil, err
	}
	if len(theory.Rules) > 0 {
		return nil, source.Errorf(theory.Rules[0].Position, "this is a rule or a fact, not a query such as ?(X) :- p(X).") //nolint:revive // it ends in DLGP
	}
	if len(theory.Queries) == 0 {
		return nil, fmt.Errorf("%s holds no query", f.Name)
	}
	union := *theory.Queries[0]
	for _, q := range theory.Queries[1:] { // queries with one name and one head are the branches of a union
		if q.Label == "" || q.Label != union.Label || !slices.Equal(q.Answer, union.Answer) {
			return nil, source.Errorf(q.Position, "a second query: ask one at a time, or join their bodies with |")
		}
		if q.Aggregates != nil || union.Aggregates != nil {
			return nil, source.Errorf(q.Position, "a query with an aggregate has one body: derive a predicate from several, and aggregate that")
		}
		union.Branches = append(union.Branches, q.Branches...)
	}
	query := FromLogic(&union)
	query.Slips = slices.Concat(slip.Keywords(theory), slip.Defaults(theory), slip.Ground(theory), slip.Unquoted(union.Position, f.Text, parameters))
	for _, branch := range union.Branches {
		asRule := &logic.Rule{Head: [][]logic.Atom{{{Args: union.Answer}}}, Body: branch, Text: f.Text, Position: union.Position}
		query.Slips = append(query.Slips, columns.Slips(asRule, func(name string) bool { return columns.IsDerived(rules.Theory, name) })...)
	}
	return query, checkParameters(&union, parameters)
}

// checkParameters refuses one that is no variable of the query. A misspelt one would leave the answers unrestricted.
func checkParameters(q *logic.Query, parameters []string) error {
	atoms := slices.Concat(q.Branches...)
	for _, name := range parameters {
		binds := func(a logic.Atom) bool { return a.Predicate == parameter.Atom(name).Predicate }
		if len(q.Branches) > 0 && !slices.ContainsFunc(atoms, binds) {
			return source.Errorf(q.Position, "the query has no variable %s to bind", name)
		}
	}
	return nil
}

// ReadSPARQL reads a query that must be SPARQL.
func ReadSPARQL(f *source.File, options sparql.Options, parameters ...string) (*Query, error) {
	parsed, err := syntax.Parse(f, parameters...)
	if err != nil {
		return nil, err
	}
	algebra, err := sparql.New(parsed, options)
	if err != nil {
		return nil, err
	}
	return FromSPARQL(algebra), nil
}

// FromSPARQL returns a query that has been split as a Query.
func FromSPARQL(algebra *sparql.Query) *Query {
	q := &Query{Program: algebra.Program, Columns: algebra.Variables(), YesNo: algebra.Ask(), Graph: algebra.Graph(), Slips: algebra.Slips}
	if !algebra.IsPlain {
		q.Algebra = algebra
	}
	return q
}

// ReadFacts reads a disjunction of conjunctions of atoms without variables.
func (rules *Rules) ReadFacts(f *source.File) ([][]logic.Atom, error) {
	theory, err := rules.statements(f)
	if err != nil {
		return nil, err
	}
	hasVariable := func(a logic.Atom) bool { return slices.ContainsFunc(a.Args, logic.Term.IsVar) }
	if len(theory.Rules) == 1 && len(theory.Rules[0].Body) == 0 {
		if head := theory.Rules[0].Head; len(head) > 0 && !slices.ContainsFunc(slices.Concat(head...), hasVariable) {
			return head, nil
		}
	}
	return nil, fmt.Errorf(`%s must be one fact without variables, such as student(ann), or several joined by , and |; `+
		`a name with a capital needs quotes: "Ann"; a query takes --query`, f.Name)
}

var directive = lazy.NewRegexp(`(?m)^[ \t]*@(prefix|base)\b[^<\n]*<[^>\n]*>`)

// statements reads DLGP or ChaseBench whose last full stop may be missing. DLGP with no prefixes or
// base of its own has those of the first rule file that has any.
func (rules *Rules) statements(f *source.File, parameters ...string) (*logic.Theory, error) {
	parse, prelude := dlgp.Parse, ""
	if chasebench.Sniff(f.Text + "\n.") {
		parse = chasebench.Parse
	} else if !directive.MatchString(f.Text) {
		prelude = rules.directives()
	}
	for _, ending := range []string{"", "\n."} {
		if theory, err := parse(&source.File{Name: f.Name, Text: prelude + f.Text + ending}, parameters...); err == nil {
			return theory, nil
		}
	}
	return parse(f, parameters...) // for an error that points into the text as it was given
}

// directives returns, on one line, the prefixes and the base of the first DLGP file that has any.
func (rules *Rules) directives() string {
	for _, f := range rules.dlgp {
		if !strings.Contains(f.Text, "@") { // far quicker than the pattern
			continue
		}
		if found := directive.FindAllString(f.Text, -1); found != nil {
			return strings.Join(found, " ") + " "
		}
	}
	return ""
}
