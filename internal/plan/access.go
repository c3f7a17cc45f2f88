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

// route is how a join gets at the rows of an atom.
type route struct {
	// atom is the body's own, or one on a copy of its table.
	atom datalog.Atom
	access
	isIndexed bool
	// tests are the conditions to check as the rows are read.
	tests []datalog.Atom
}

// access finds a route for an atom, and first makes the index or the copy that it needs. The user's
// tables get no index from us, but a copy can.
func (b *body) access(l link, isFirst bool) route {
	a := b.rule.Body[l.atom]
	if from, isRecursive := b.instead[l.atom]; isRecursive {
		return route{atom: a, access: from}
	}
	direct := route{atom: a, access: access{table: b.tableOf(a.Relation)}}
	wanted := l.given
	l.given = b.seekable(a, wanted)
	direct.isIndexed = b.isIndexed(l)
	isConverted := slices.ContainsFunc(wanted, func(i int) bool {
		return a.Args[i].IsVar() && !slices.Contains(l.given, slices.Index(a.Args, a.Args[i]))
	})
	isStored := a.Relation.Table != nil
	switch {
	case b.isRepeated && isStored && a.Relation.Table.Computed && b.inTables && !b.isFlat:
		return b.indexed(b.copied(a), isFirst)
	case isFirst || len(wanted) == 0 || isStored && direct.isIndexed:
		return direct
	case b.isRepeated && b.inTables && (isStored || isConverted) && b.method == Lookup:
		return b.indexed(b.copied(a), isFirst)
	case b.isRepeated && b.inTables && !isStored:
		return b.indexed(a, isFirst)
	case b.Engine != value.SQLite || l.kind == Semi:
		return direct
	case l.kind == Inner && (isConverted || isStored && !b.indexesByItself()):
		return b.subquery(a)
	case b.inTables && !isStored && l.before > 1:
		return b.indexed(a, isFirst)
	}
	return direct
}

// indexesByItself reports whether SQLite can be trusted to make an index for a join. It does so
// only if it expects many lookups, as it does after reading one of the user's tables whole.
func (b *body) indexesByItself() bool {
	return b.method == Free || !slices.ContainsFunc(b.rule.Body, func(a datalog.Atom) bool {
		return a.Relation.Table == nil && !a.IsCondition() && !b.inTables || slices.ContainsFunc(a.Args, isConstant)
	})
}

// seekable returns those of the given arguments that are compared as they are, as an index needs.
func (b *body) seekable(a datalog.Atom, given []int) []int {
	return lists.Filter(given, func(i int) bool {
		own, t := a.Relation.Types[i], a.Args[i]
		if !t.IsVar() {
			return value.Fits(t, own.Kind)
		}
		other := b.bound[t].Type
		if slices.Index(a.Args, t) != i || value.NeedsConversion(own, other) || isReadByValue(a.Relation, i) {
			return false
		}
		return b.Engine == value.SQLite || value.Common(own, other).Kind == own.Kind || own.Kind.IsInteger() && other.Kind.IsInteger()
	})
}

// isIndexed reports whether an index finds the rows for the given arguments, and not many more.
func (b *body) isIndexed(l link) bool {
	r, size := b.rule.Body[l.atom].Relation, b.sizes[l.atom]
	narrows := func(i int) bool { return size.fanOut([]int{i}) <= usualFanOut*size.fanOut(l.given) }
	switch {
	case r.Table != nil:
		return slices.ContainsFunc(l.given, func(i int) bool { return r.IsIndexed(i) && narrows(i) })
	case !b.inTables || len(l.given) == 0:
		return false
	}
	return b.hasIndex(b.tableOf(r), l.given)
}

// indexed returns the route to one of our own tables, by an index where the method uses one.
func (b *body) indexed(a datalog.Atom, isFirst bool) route {
	r := route{atom: a, access: access{table: b.tableOf(a.Relation)}}
	given := b.seekable(a, positionsOf(a, func(t logic.Term) bool { return !t.IsVar() || b.bound[t].SQL != nil }))
	if !isFirst && len(given) > 0 && b.method != Hash {
		r.hashed, r.isIndexed = b.index(r.table, given), true
	}
	return r
}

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
		b.analyzeIf(!b.isFlat, b.tableOf(rule.Head.Relation)) // or PostgreSQL sizes a recursion's hash table far too large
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
	rows.About = ""
	var query Query = &Distinct{Query: rows.Project}
	if b.countsMatches() {
		query = unflattened(rows.Project)
	}
	return route{atom: rule.Head, access: access{table: t, query: query}}
}
