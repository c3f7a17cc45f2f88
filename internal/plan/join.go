package plan

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// join adds an atom to the input, which is nil at first.
func (b *body) join(left Input, l link) Input {
	bound := b.bound
	if l.kind != Inner {
		bound = maps.Clone(bound)
	}
	from := b.route(l)
	if from.atom.Relation == b.rule.Body[l.atom].Relation { // a copy has only the rows that pass
		from.tests = b.local[l.atom]
	}
	scan := &Scan{Table: from.table, Alias: b.aliases.alias(from.atom.Relation.Name)}
	if b.isMeasured {
		scan.Rows = l.size
	}
	right, keys := b.read(scan, from, bound)
	if l.isFirst {
		return right
	}
	join := &Join{Kind: l.kind, Left: left, Right: right, Keys: keys, Fixed: b.method != Free && b.Engine == value.SQLite}
	// SQLite runs EXISTS for each row, which takes an index. It runs IN once, and can start from it.
	canCollect := l.kind == Semi || l.kind == Anti && (from.atom.Relation.Table != nil || !b.inTables && !b.isRepeated)
	join.BuildsSet = b.Engine == value.SQLite && canCollect && len(keys) > 0 && !from.isIndexed
	if b.isMeasured {
		join.Rows = max(1, l.after)
	}
	return join
}

// read filters the scan of an atom's table. It returns how that meets the variables bound so far, and binds the others.
func (b *body) read(scan *Scan, from route, bound map[logic.Term]value.Expr) (Input, []Key) {
	a := from.atom
	conditions := b.prefilters(scan, a)
	if from.member != 0 {
		conditions = append(conditions, sqltree.Equal(scan.Column(0).SQL, sqltree.Int(from.member)))
	}
	argument := func(i int) value.Expr {
		if from.slots != nil {
			return scan.Column(from.slots[i])
		}
		return b.argument(scan, a.Relation, i)
	}
	// equate adds the hashes too, where an index holds those.
	equate := func(i int, own, other *sqltree.Expr, otherType value.Type) []Key {
		keys := []Key{{Left: other, Right: own, Type: value.Common(argument(i).Type, otherType)}}
		if r := a.Relation; r.IsIndexed(i) && !r.Values[i].Shown && sqltree.Same(own, argument(i).SQL) {
			keys = b.seekKeys(scan, r.Values[i].Columns[0], keys[0])
		}
		if slices.Contains(from.hashed, i) {
			keys = append(keys, hashesOf(keys[0], argument(i).Type))
		}
		return keys
	}
	var keys, tests []Key
	for i, t := range a.Args {
		first, mustBind := b.mainPosition(a, t)
		other, isBound := bound[t]
		switch {
		case t == datalog.Any():
		case !t.IsVar() && a.Relation.Table != nil && a.Relation.Values[i].Shape != nil:
			conditions = append(conditions, b.spells(scan, a.Relation, i, t))
		case seeksInOwnType(a.Relation, i, t):
			conditions = append(conditions, b.Constants.Stores(scan.Column(a.Relation.Values[i].Columns[0]), t))
		case !t.IsVar():
			own, constant := b.Constants.Comparable(argument(i), t)
			tests = append(tests, equate(i, own, constant, value.TypeOf(t))...)
		case i != first:
			own, earlier := value.Comparable(b.Engine, argument(i), argument(first))
			conditions = append(conditions, value.Equal(own, earlier, value.Common(argument(i).Type, argument(first).Type)))
		case isBound:
			own, earlier := value.Comparable(b.Engine, argument(i), other)
			if !from.isIndexed && b.hasIndexElsewhere(a, t) {
				earlier, own = value.Comparable(b.Engine, other, argument(i))
			}
			keys = append(keys, equate(i, own, earlier, other.Type)...)
			if mustBind || slices.Contains(b.respelled, t) {
				bound[t] = argument(i)
			}
		default:
			bound[t] = argument(i)
			if b.occurrences(t) == 1 {
				conditions = append(conditions, b.notNull(scan, a.Relation, i)...)
			}
		}
	}
	conditions = append(conditions, lists.Map(tests, Key.Condition)...)
	for _, test := range from.tests {
		conditions = append(conditions, b.localTest(test, scan, a, argument)...)
	}
	if from.query != nil {
		scan.Table, scan.Query = nil, from.query
	}
	return Where(scan, conditions...), keys
}

// hasIndexElsewhere reports whether a variable is in an indexed column of another atom. Where either of two
// columns could be converted, that one should not be.
func (b *body) hasIndexElsewhere(own datalog.Atom, v logic.Term) bool {
	return slices.ContainsFunc(b.rule.Body, func(a datalog.Atom) bool {
		return !a.Equal(own) && a.Has(v) && a.Relation.IsIndexed(slices.Index(a.Args, v))
	})
}

// occurrences counts a variable in the positive atoms, and in the tests that NULL fails. One that occurs twice is compared, and so not NULL.
func (b *body) occurrences(v logic.Term) int {
	n := 0
	for _, a := range b.rule.Body {
		if a.IsPositive() || rejectsNull(a) {
			n += len(a.PositionsOf(v))
		}
	}
	return n
}
