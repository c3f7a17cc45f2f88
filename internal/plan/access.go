package plan

import (
	"slices"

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

// route finds one for an atom, and first makes the index or the copy that it needs. The user's
// tables get no index from us, but a copy can.
func (b *body) route(l link) route {
	a := b.rule.Body[l.atom]
	if from, isRecursive := b.instead[l.atom]; isRecursive {
		return route{atom: a, access: from}
	}
	direct := b.direct(a)
	wanted := l.given
	l.given = b.seekable(a, wanted)
	direct.isIndexed = b.isIndexed(l)
	isConverted := slices.ContainsFunc(wanted, func(i int) bool {
		return a.Args[i].IsVar() && !slices.Contains(l.given, slices.Index(a.Args, a.Args[i]))
	})
	isStored := a.Relation.Table != nil
	isCostlyToRepeat := b.isRepeated && isStored && a.Relation.Table.Computed && b.inTables && !b.isFlat
	switch {
	case isCostlyToRepeat && l.isFirst:
		return b.direct(b.copied(a))
	case isCostlyToRepeat:
		return b.indexed(b.copied(a))
	case l.isFirst || len(wanted) == 0 || isStored && direct.isIndexed:
		return direct
	case b.isRepeated && b.inTables && (isStored || isConverted) && b.method == Lookup:
		return b.indexed(b.copied(a))
	case b.isRepeated && b.inTables && !isStored:
		return b.indexed(a)
	case b.Engine != value.SQLite || l.kind == Semi:
		return direct
	case l.kind == Inner && (isConverted || isStored && !b.indexesByItself()):
		return b.subquery(a)
	case b.inTables && !isStored && l.before > 1:
		return b.indexed(a)
	}
	return direct
}

// indexesByItself reports whether SQLite can be trusted to make an index for a join. It does so
// only if it expects many lookups, as it does after reading one of the user's tables whole.
func (b *body) indexesByItself() bool {
	return b.method == Free || !slices.ContainsFunc(b.rule.Body, func(a datalog.Atom) bool {
		return a.Relation.Table == nil && !a.IsCondition() && !b.inTables || slices.ContainsFunc(a.Args, datalog.IsConstant)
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
	isSelective := func(i int) bool { return size.fanOut([]int{i}) <= usualFanOut*size.fanOut(l.given) }
	switch {
	case r.Table != nil:
		return slices.ContainsFunc(l.given, func(i int) bool { return r.IsIndexed(i) && isSelective(i) })
	case !b.inTables || len(l.given) == 0:
		return false
	}
	return b.hasIndex(b.tableOf(r), l.given)
}

func (b *body) direct(a datalog.Atom) route {
	return route{atom: a, access: access{table: b.tableOf(a.Relation)}}
}

// indexed returns the route to one of our own tables, by an index where the method uses one.
func (b *body) indexed(a datalog.Atom) route {
	r := b.direct(a)
	given := b.seekable(a, a.Positions(func(t logic.Term) bool { return !t.IsVar() || b.bound[t].SQL != nil }))
	if len(given) > 0 && b.method != Hash {
		r.hashed, r.isIndexed = b.index(r.table, given), true
	}
	return r
}

// access says where the rows of an atom are.
type access struct {
	table *Table
	// query, if set, gives the rows. The table then only describes them.
	query Query
	// slots, if set, says which column each argument is, in a table that several relations share. The
	// atom's rows are those with its member number in the first column.
	slots  []int
	member int
	// hashed lists the arguments whose hashes an index holds.
	hashed []int
}
