package plan

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// projection returns a rule for the part of an atom's table that the body can use. Its head has
// first the variables that are bound by now, in the types that they are compared as.
func (b *body) projection(a datalog.Atom) *datalog.Rule {
	tests := b.local[slices.IndexFunc(b.rule.Body, a.Equal)]
	a.Not = false
	isBound := func(v logic.Term) bool { return b.bound[v].SQL != nil }
	others := lists.Filter(lists.Indexes(b.rule.Body), func(i int) bool { return b.rule.Body[i].Not || !b.rule.Body[i].Equal(a) })
	needed := b.neededBy(others)
	bound := lists.Filter(datalog.Variables(a), isBound)
	free := lists.Filter(datalog.Variables(a), func(v logic.Term) bool { return !isBound(v) && slices.Contains(needed, v) })
	head := datalog.Over(a.Relation.Name+"_copy", slices.Concat(bound, free), []datalog.Atom{a})
	for i, v := range bound {
		head.Relation.Types[i] = value.Common(head.Relation.Types[i], b.bound[v].Type)
	}
	return &datalog.Rule{Head: head, Body: append([]datalog.Atom{a}, tests...)}
}

// tableCopy is a work table with some of a relation's rows and columns, in the types that a join
// compares. While the relation grows, its loop adds to the copy too.
type tableCopy struct {
	of *datalog.Relation
	// pattern identifies the rows, the columns and the types.
	pattern string
	// rule derives the copy from the relation.
	rule *datalog.Rule
}

// copied returns the atom on a work table with the rows that it can match.
func (b *body) copied(a datalog.Atom) datalog.Atom {
	rule := b.projection(a)
	variables := datalog.Variables(rule.Head, a)
	pattern := fmt.Sprintf("%q %v", patternOf(a, variables), rule.Head.Relation.Types)
	for _, test := range rule.Body[1:] {
		pattern += fmt.Sprintf(" %p %q", test.Relation, patternOf(test, variables))
	}
	i := slices.IndexFunc(b.copies, func(c tableCopy) bool { return c.of == a.Relation && c.pattern == pattern })
	if i < 0 {
		i = len(b.copies)
		b.copies = append(b.copies, tableCopy{of: a.Relation, pattern: pattern, rule: rule})
		method := b.joins
		if a.Relation.Table != nil && a.Relation.Table.Computed { // the user's own joins must not be held to the loop's method
			b.joinBy(Free)
		}
		b.fill(b.tableOf(rule.Head.Relation), []branch{b.Planner.branch(rule)})
		if !b.isFlat {
			b.analyze(b.tableOf(rule.Head.Relation)) // or PostgreSQL sizes a recursion's hash table far too large
		}
		b.joinBy(method)
	}
	return datalog.Atom{Relation: b.copies[i].rule.Head.Relation, Args: rule.Head.Args, Not: a.Not}
}

// patternOf spells the arguments of an atom, each variable by its place in a list.
func patternOf(a datalog.Atom, variables []logic.Term) []string {
	return lists.Map(a.Args, func(t logic.Term) string {
		if datalog.IsVariable(t) {
			return strconv.Itoa(slices.Index(variables, t))
		}
		return "=" + t.String()
	})
}

// extendCopies adds the rows that a relation has just gained to each copy of it.
func (p *Planner) extendCopies(r *datalog.Relation, gained *Table) {
	for _, c := range lists.Filter(p.copies, func(c tableCopy) bool { return c.of == r }) {
		b := p.newBody(c.rule, Free)
		b.instead = map[int]access{0: {table: gained}}
		p.insert(p.tableOf(c.rule.Head.Relation), []branch{b.branch(b.arrange())})
	}
}

// subquery returns a route by a subquery of a form that SQLite always computes once and indexes.
func (b *body) subquery(a datalog.Atom) route {
	rule := b.projection(a)
	t := &Table{Columns: columnsOf(Numbered(len(rule.Head.Args)), rule.Head.Relation.Types)}
	rows := named([]branch{b.Planner.branch(rule)}, t)[0]
	rows.About = nil
	var query Query = &Distinct{Query: rows.Project}
	if b.countsMatches() {
		query = fence(rows.Project)
	}
	return route{atom: rule.Head, access: access{table: t, query: query}}
}
