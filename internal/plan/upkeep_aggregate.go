package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// regroup finds the difference of an aggregate, by computing each group that has lost or gained a match.
func (u *Upkeep) regroup(s *datalog.Stratum) {
	r := s.Relations[0]
	u.addSuspects(r, lists.Map(u.gaining(s, r), func(o occurrence) deltaRule { return u.toSuspects(o, u.gainsAt(o)) }))
	t, groups := u.tableOf(r), u.suspectsOf(r)
	read := u.rowsRead(s.Rules...)
	if usualGroup := read / max(1, u.rows[t]); isLarge(usualGroup*min(groups.rows, u.rows[t]), read) {
		u.giveUp(s, "the groups that have changed are much of it")
	}
	if groups.isEmpty() || u.reasons[s] != "" {
		return
	}
	touched := groups.scan("touched").first(len(r.GroupColumns()))
	known := u.lookupGroups(r)
	touched = touched.joined(Inner, known)
	touched.values = ofTable(t, "known").values
	suspects := u.collect(t.Columns, touched)

	matches := lists.Map(s.Rules, func(rule *datalog.Rule) branch { return u.deltaBranch(u.inGroups(rule, groups)) })
	found := u.collect(t.Columns, ofBranches([]branch{u.aggregated(s.Rules, matches)}, t.Columns, "found"))
	u.differences[r] = u.replacing(t, suspects, found)
}

// lookupGroups returns the groups of an aggregate's table, with an index on them.
func (u *Upkeep) lookupGroups(r *datalog.Relation) operand {
	columns := r.GroupColumns()
	if len(columns) == 0 {
		return ofTable(u.tableOf(r), "known")
	}
	rows := u.lookupBy(u.tableOf(r), columns, "known")
	hashed := rows.hashed
	rows.values, rows.hashed = lists.Map(columns, func(i int) value.Expr { return rows.values[i] }), nil
	for position, column := range columns {
		if slices.Contains(hashed, column) {
			rows.hashed = append(rows.hashed, position)
		}
	}
	return rows
}

// suspected returns the relation whose rows a head's suspects are: itself, or for an aggregate, its groups.
func (u *Upkeep) suspected(head *datalog.Relation) *datalog.Relation {
	if !head.IsAggregate() {
		return head
	}
	if u.groups[head] == nil {
		types := lists.Map(head.GroupColumns(), head.GivenType)
		u.groups[head] = &datalog.Relation{Name: head.Name + "_groups", Arity: len(types), Types: types}
	}
	return u.groups[head]
}

// suspectIn returns the atom for the suspect that a rule's head is.
func (u *Upkeep) suspectIn(r *datalog.Rule) datalog.Atom {
	args := lists.Map(r.Head.Relation.GroupColumns(), func(i int) logic.Term { return r.Head.Args[i] })
	return datalog.Atom{Relation: u.suspected(r.Head.Relation), Args: args}
}

// toSuspects returns the delta rule that follows some rows of an atom to suspects.
func (u *Upkeep) toSuspects(o occurrence, rows rowSet) deltaRule {
	o.rule = o.rule.With(u.suspectIn(o.rule), o.rule.Body...)
	return from(o, rows)
}

// inGroups returns the delta rule that gives all the matches of some groups.
func (u *Upkeep) inGroups(r *datalog.Rule, groups rowSet) deltaRule {
	return guided(r, u.suspectIn(r), groups)
}
