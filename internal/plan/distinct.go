package plan

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// setOfRules returns the rows of a relation's rules, each once. Where their heads have different constants, as
// the classes and properties of ?s ?p ?o are, repeats are looked for only among the rules that have the same.
func (p *Planner) setOfRules(rules []*datalog.Rule, t *Table) Query {
	groups := byConstants(rules, 0)
	if len(groups) == 1 {
		return setOf(p.branches(rules))
	}
	return &Union{Queries: lists.Map(groups, func(group []*datalog.Rule) Query { return setOf(named(p.branches(group), t)) })}
}

// byConstants groups rules so that two groups derive no common row, by the columns from the given one on.
func byConstants(rules []*datalog.Rule, column int) [][]*datalog.Rule {
	r := rules[0].Head.Relation
	if len(rules) == 1 || column == r.Arity || r.IsAggregate() {
		return [][]*datalog.Rule{rules}
	}
	isOpen := func(rule *datalog.Rule) bool { // an IRI is spelled in just one way
		t := rule.Head.Args[column]
		return t.IsVar() || value.IsPlaceholder(t) || t.Datatype != "" || !strings.Contains(t.Text, ":")
	}
	if r.Types[column].Kind != value.Text || slices.ContainsFunc(rules, isOpen) {
		return byConstants(rules, column+1)
	}
	var texts []string
	with := map[string][]*datalog.Rule{}
	for _, rule := range rules {
		text := rule.Head.Args[column].Text
		if with[text] == nil {
			texts = append(texts, text)
		}
		with[text] = append(with[text], rule)
	}
	return slices.Concat(lists.Map(texts, func(text string) [][]*datalog.Rule { return byConstants(with[text], column+1) })...)
}

// isSampled reports whether only the first few rows of a relation will be read.
func (p *Planner) isSampled(r *datalog.Relation) bool {
	return slices.ContainsFunc(p.Program.Outputs, func(o datalog.Output) bool { return o.Relation == r && o.Sampled })
}

// streamed returns a query for the rows of the branches, each once, that gives each as soon as it is found.
// In SQLite DISTINCT does that, unlike UNION. In PostgreSQL only a recursion does, so one that has no step is used.
func (p *Planner) streamed(branches []branch, t *Table) Query {
	if len(branches) == 1 && branches[0].unique {
		return bagOf(branches)
	}
	all := Subquery(bagOf(named(branches, t)), "found")
	if p.Engine == value.SQLite {
		return &Distinct{Query: all}
	}
	none := &Project{Input: Where(&Scan{Table: t}, sqltree.False)}
	return &Fixpoint{Start: []Query{all}, Steps: []Query{none}, Previous: t}
}

// isUnique reports whether the head's values determine a row of each joined atom, by their keys.
func (b *body) isUnique(a arrangement) bool {
	known := datalog.Variables(b.rule.Head)
	isDetermined := func(l link) bool {
		atom := b.rule.Body[l.atom]
		return identifiesRow(atom.Relation, atom.Positions(func(t logic.Term) bool { return !t.IsVar() || slices.Contains(known, t) }))
	}
	open := lists.Filter(a.links, func(l link) bool { return l.kind == Inner })
	for len(open) > 0 {
		n := slices.IndexFunc(open, isDetermined)
		if n < 0 {
			return false
		}
		known = append(known, datalog.Variables(b.rule.Body[open[n].atom])...)
		open = slices.Delete(open, n, n+1)
	}
	return true
}

// identifiesRow reports whether no two rows of a relation agree on the arguments at these positions.
func identifiesRow(r *datalog.Relation, positions []int) bool {
	if r.Table == nil {
		return len(positions) == r.Arity && !r.Bag
	}
	var columns []int
	for _, i := range positions {
		v := r.Values[i]
		if v.Shape == nil && !v.Shown && !r.Table.Columns[v.Columns[0]].Read.Converts() {
			columns = append(columns, v.Columns[0])
		}
	}
	return slices.ContainsFunc(r.Table.Keys, func(key []int) bool { return lists.IsSubset(key, columns) })
}
