package plan

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// recheck finds the difference of a relation that does not recurse.
func (u *Upkeep) recheck(s *datalog.Stratum) {
	r := s.Relations[0]
	t, suspects := u.tableOf(r), u.suspectsOf(r)
	if !u.isRechecked(r) {
		u.differences[r] = u.replacing(t, suspects, u.collectDerived(u.seeds(s, r, s.Rules)))
		return
	}
	if !isCopy(s) {
		u.clear(&suspects, s.Rules)
	}
	d := difference{removed: suspects}
	if !suspects.isEmpty() && slices.ContainsFunc(s.Rules, func(r *datalog.Rule) bool { return !isProjection(r) }) {
		d.removed = u.collect(t.Columns, suspects.scan("suspected").joined(Semi, u.lookup(t, "known")))
	}
	if derived, isPossible := u.derived(u.fromGains(s, r)); isPossible {
		if !isCopy(s) {
			derived = u.unknown(derived, t, rowSet{})
		}
		d.added = u.collect(t.Columns, derived)
	}
	u.differences[r] = d
}

// clear takes out of a set of suspects those that some rules derive. The rules take turns, so that most
// suspects are looked up in few tables.
func (u *Upkeep) clear(suspects *rowSet, rules []*datalog.Rule) {
	for _, rule := range u.likeliestFirst(rules) {
		if d := toward(rule, *suspects); u.canMatch(d) {
			u.removeFrom(suspects, ofBranches([]branch{u.deltaBranch(d)}, columnsFor(rule.Head.Relation), "derived"))
		}
	}
}

func (u *Upkeep) hasSpellings(r *datalog.Relation) bool {
	return slices.ContainsFunc(r.Types, u.Engine.HasSpellings)
}

// isRechecked reports whether a relation's suspects can be settled one by one, by their values alone. They
// need then not all be rows of it. With spellings, one that still holds may have to be spelled otherwise.
func (u *Upkeep) isRechecked(r *datalog.Relation) bool {
	return !r.IsAggregate() && !u.stratumOf[r].IsRecursive() && !u.hasSpellings(r)
}

// isProjection reports whether a rule only reads one relation, so that each of its suspects is a row of its head.
func isProjection(r *datalog.Rule) bool { return len(r.Body) == 1 && r.Body[0].IsPositive() }

// likeliestFirst orders rules so that short ones come first, and of those, the ones that read more rows.
func (u *Upkeep) likeliestFirst(rules []*datalog.Rule) []*datalog.Rule {
	return slices.SortedStableFunc(slices.Values(rules), func(a, b *datalog.Rule) int {
		return cmp.Or(cmp.Compare(tablesRead(a), tablesRead(b)), cmp.Compare(u.rowsRead(b), u.rowsRead(a)))
	})
}

func (u *Upkeep) rowsRead(rules ...*datalog.Rule) (rows int64) {
	for _, r := range rules {
		for _, a := range r.Body {
			rows += u.rows[u.tables[a.Relation]]
		}
	}
	return rows
}

// isCopy reports whether a stratum just copies a relation, so that a suspect is surely lost, and a gain new.
func isCopy(s *datalog.Stratum) bool {
	r := s.Rules[0]
	if len(s.Rules) > 1 || !isProjection(r) {
		return false
	}
	isKept := func(t logic.Term) bool {
		return r.Head.Has(t) && leadsBack(r.Head, slices.Index(r.Head.Args, t), r.Body)
	}
	return len(r.Body[0].Positions(isKept)) == r.Body[0].Relation.Arity
}

// replacing returns the difference that it makes to a table if the suspects go, and the found rows come.
func (u *Upkeep) replacing(t *Table, suspects, found rowSet) difference {
	if found.isEmpty() {
		return difference{removed: suspects}
	}
	var removed rowSet
	if !suspects.isEmpty() {
		removed = u.collect(t.Columns, u.without(suspects.scan("suspected"), found.scan("found")))
	}
	return difference{removed: removed, added: u.collect(t.Columns, u.unknown(found.scan("found"), t, removed))}
}
