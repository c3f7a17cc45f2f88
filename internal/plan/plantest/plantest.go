// Package plantest makes programs from rules as text, for the tests of plans and of their SQL.
package plantest

import (
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Table returns a table whose columns are c1, c2, and so on, and hold no NULL.
func Table(name string, kinds ...value.Kind) *catalog.Table {
	table := &catalog.Table{SQL: name, Name: name}
	for i, column := range plan.Numbered(len(kinds)) {
		table.Columns = append(table.Columns, catalog.Column{Name: column, Type: value.Type{Kind: kinds[i]}, NotNull: true})
	}
	return table
}

// Program returns rules as a program that is not yet compiled. A predicate reads the table of its
// name, if there is one. The outputs are the heads whose names start with "result".
func Program(t rapid.TB, rules string, tables []*catalog.Table) *datalog.Program {
	t.Helper()
	program := &datalog.Program{}
	relations := map[logic.Predicate]*datalog.Relation{}
	atom := func(a logic.Atom) datalog.Atom {
		p := a.Predicate
		if relations[p] == nil {
			relations[p] = relation(p, tables)
			if strings.HasPrefix(p.Name, "result") {
				program.Outputs = append(program.Outputs, datalog.Output{Predicate: p, Relation: relations[p]})
			}
		}
		return datalog.Atom{Relation: relations[p], Args: a.Args}
	}
	for _, written := range chasetest.Parse(t, rules).Rules {
		rule := &datalog.Rule{Head: atom(written.Head[0][0]), Origins: []*logic.Rule{written}}
		rule.Head.Relation.Aggregates = nil
		for _, a := range written.Aggregates {
			rule.Head.Relation.Aggregates = append(rule.Head.Relation.Aggregates, datalog.Aggregate{Column: a.Argument, Function: a.Function})
		}
		for _, alternative := range written.Head[1:] {
			rule.Or = append(rule.Or, atom(alternative[0]))
		}
		for _, a := range written.Body {
			if a.Predicate.Condition == nil {
				rule.Body = append(rule.Body, atom(a))
			}
		}
		rule.Body = datalog.WithConditions(rule.Body, written)
		program.Rules = append(program.Rules, rule)
	}
	return program
}

func relation(p logic.Predicate, tables []*catalog.Table) *datalog.Relation {
	i := slices.IndexFunc(tables, func(t *catalog.Table) bool { return t.Name == p.Name })
	if i < 0 {
		return &datalog.Relation{Name: p.Name, Arity: p.Arity}
	}
	columns := make([]int, p.Arity)
	for column := range columns {
		columns[column] = column
	}
	return datalog.Stored(tables[i], p.Name, columns...)
}

// Results returns a result for each output of a program.
func Results(program *datalog.Program) []plan.Result {
	var results []plan.Result
	for _, o := range program.Outputs {
		selection := plan.Selection{Outputs: []datalog.Output{o}, Columns: plan.Numbered(o.Predicate.Arity)}
		results = append(results, plan.Result{Name: o.Predicate.Name, Selection: selection})
	}
	return results
}
