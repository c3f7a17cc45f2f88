// Package sparql lowers the algebra of a SPARQL query to a plan. It leaves the basic graph patterns,
// which need reasoning, to its caller, and builds one query over their solutions.
//
// The translator makes the algebra (translate.go), the splitter takes a Program out of it (split.go),
// and the compiler plans the rest (relation.go).
package sparql

import (
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/charset"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/syntax/source"
	syntax "github.com/rewritesql/rewrite-sql/internal/syntax/sparql"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Options say how a query is to be understood.
type Options struct {
	// W3C keeps repeated solutions, and has all variables match only named terms.
	W3C bool
	// Dataset, unless it is empty, takes the place of the query's own.
	Dataset syntax.Dataset
}

// Query is a query, split into a Program and the algebra above that. It is safe for concurrent use.
type Query struct {
	Program
	// IsPlain is set if the rows of the one goal are the answers, so that there is nothing to Plan.
	IsPlain bool
	// Slips warn of what is most likely not meant.
	Slips []string

	parsed   *syntax.Query
	options  Options
	root     *selection
	template []syntax.Triple
}

// New splits a query. An error is the query's fault.
func New(parsed *syntax.Query, options Options) (*Query, error) {
	all := contentsOf(&parsed.Selection)
	slips, err := check(parsed, all, options.W3C)
	if err != nil {
		return nil, err
	}
	switch {
	case parsed.Invalid != nil && options.W3C:
		return nil, parsed.Invalid
	case parsed.Invalid != nil:
		slips = append(slips, parsed.Invalid.Error())
	}
	q := &Query{Slips: slips, parsed: parsed, options: options, template: parsed.Template}
	for _, dataset := range []syntax.Dataset{parsed.Dataset, options.Dataset} {
		if len(dataset.Default)+len(dataset.Named) > 0 {
			q.Dataset = &dataset
		}
	}

	t := translator{w3c: options.W3C, graph: activeGraph{isMerged: q.Dataset != nil}}
	var root *selection
	if parsed.Form == syntax.Describe {
		root, q.template = t.describe(parsed)
	} else {
		root = t.selection(&parsed.Selection)
	}
	if t.tooLarge || root.size > maxNodes {
		return nil, source.Errorf(parsed.Position, "the query is too intricate: with its unions multiplied out it may have "+
			"%d parts; select the variables that unions share, and put triple patterns before OPTIONAL and BIND", maxNodes)
	}

	s := splitter{Program: q.Program, w3c: options.W3C, parameters: parsed.Parameters, counted: all.counted(), position: parsed.Position}
	counts := options.W3C && (parsed.Form == syntax.Select || makesBlanks(q.template))
	if branches, isPlain := q.plainBranches(root, counts); isPlain {
		q.IsPlain, s.Goals = true, []logic.Predicate{Answer(len(root.variables))}
		for _, b := range branches {
			s.define(atom(s.Goals[0], lists.Map(root.variables, logic.Var)...), b, demand{})
		}
	} else {
		split, _ := s.split(root, demand{counts: counts})
		q.root = split.(*selection)
		if q.Ask() && q.root.limit != 0 {
			q.root.limit = 1
		}
	}
	q.Program = s.Program
	return q, nil
}

func check(parsed *syntax.Query, all *contents, w3c bool) (slips []string, err error) {
	if err := checkParameters(parsed.Parameters, all); err != nil {
		return nil, source.Errorf(parsed.Position, "%w", err)
	}
	c := checker{file: parsed.File, w3c: w3c}
	for _, e := range all.exprs {
		e.Walk(c.expr)
	}
	for _, t := range all.triples {
		switch err := checkLiteral(t.Object); {
		case err == nil:
		case w3c: // the standard matches it as a term
			c.slips = append(c.slips, source.Errorf(parsed.Position, "%w", err).Error())
		default:
			return nil, source.Errorf(parsed.Position, "%w", err)
		}
	}
	return c.slips, c.err
}

// plainBranches returns basic patterns, if the query only asks for the set of their solutions.
func (q *Query) plainBranches(root *selection, counts bool) (branches []*basic, ok bool) {
	selected := setOf(root.variables)
	if q.Graph() || root.order != nil || root.slices() || !q.Ask() && len(selected) == 0 || !root.certain.covers(selected) {
		return nil, false
	}
	parts := []node{root.inner}
	if u, ok := root.inner.(*union); ok {
		parts = u.branches
	}
	for _, part := range parts {
		b, ok := part.(*basic)
		if !ok || b.isEmpty() {
			return nil, false
		}
		branches = append(branches, b)
	}
	mayRepeat := len(branches) > 1 || !selected.covers(branches[0].possible)
	return branches, !counts || root.distinct || !mayRepeat
}

// Ask reports whether the query asks yes or no.
func (q *Query) Ask() bool { return q.parsed.Form == syntax.Ask }

// Graph reports whether the answers are triples.
func (q *Query) Graph() bool {
	return q.parsed.Form == syntax.Construct || q.parsed.Form == syntax.Describe
}

// Variables returns the names of the answers' columns: the selected variables, without their question marks.
func (q *Query) Variables() []string {
	if q.Graph() {
		return tripleColumns()
	}
	return lists.Map(q.parsed.Select, variableOfBind)
}

// Plan returns the plan of the query, given the outputs of each of its Goals. The selected
// variables each have two text columns, as package termtype says, both NULL where it is unbound. With no
// variable there is one column that means nothing, and ASK has at most one row. An error is the query's fault.
func (q *Query) Plan(planner *plan.Planner, characters charset.Set, outputs [][]datalog.Output) (plan.Query, error) {
	var definitions []plan.Definition
	var tables []*solved
	for i, goal := range q.Goals {
		selection := plan.Selection{Outputs: outputs[i], Columns: plan.Numbered(goal.Arity), AsTerms: true}
		selection, numbers := plan.WithNumbers(selection, planner.Engine)
		definition := planner.Define(plan.NamedSelection{Name: fmt.Sprint("pattern_", i+1), Selection: selection})
		definitions = append(definitions, definition)
		tables = append(tables, &solved{table: definition.Table, types: selection.TermTypes, numbers: numbers, plain: plan.PlainTerms(selection)})
	}
	algebra, err := q.lower(&xsd.Functions{Engine: planner.Engine, Charset: characters}, tables, q.parameters(planner))
	if err != nil {
		return nil, err
	}
	for i, table := range tables {
		definitions[i].Once = table.once
	}
	return planner.Over(algebra, definitions), nil
}

// solved says where the rows of a goal are.
type solved struct {
	// table has distinct rows, with two text columns for each argument. Neither holds NULL.
	table *plan.Table
	// types returns every type that the ith argument can have. There is none only if the table is empty.
	types func(i int) []string
	// numbers lists the arguments that have a column after those, with their number.
	numbers []int
	// plain lists the arguments that may come from a plain column.
	plain []int
	// once is set by the compiler if the table is read so often that it should be stored.
	once bool
}

func (q *Query) lower(functions *xsd.Functions, goals []*solved, parameters bindings) (plan.Query, error) {
	c := compiler{Query: q, xsd: functions, solved: goals, parameters: parameters, plainValues: set{}, names: map[string]string{}}
	functions.Standard, functions.Define = q.options.W3C, c.defineRow
	algebra := c.statement()
	if c.tooLong {
		return nil, source.Errorf(q.parsed.Position, "%w", errTooLong)
	}
	return algebra, nil
}
