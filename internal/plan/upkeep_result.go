package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// keepResult prepares a result that is not itself the table of a relation.
func (u *Upkeep) keepResult(publication Publication) {
	t := publication.Table
	if u.holders[t] != nil {
		return
	}
	u.lookup(t, "t")
	u.rows[t] = u.rowCount(&Scan{Table: t})
	for i, names := range u.tagNames[t] {
		u.fillListed(names, lists.Map(parts(publication.Result.Outputs)[i], tagAndName))
		u.index(names, []int{0})
	}
}

// updateResult brings a result up to date with the relations of its outputs, and counts what it gains and loses.
func (u *Upkeep) updateResult(publication Publication) {
	t, result := publication.Table, publication.Result
	if r := u.holders[t]; r != nil {
		u.outcome.Results[result.Name] = Difference{Added: u.differences[r].added.rows, Removed: u.differences[r].removed.rows}
		return
	}
	hasChanged := func(o datalog.Output) bool { return u.differences[o.Relation].size() > 0 }
	if !slices.ContainsFunc(result.Outputs, hasChanged) {
		u.outcome.Results[result.Name] = Difference{}
		return
	}
	var added, removed []branch
	if areApart(result.Outputs) {
		added = u.termsOf(publication, func(d difference) rowSet { return d.added })
		removed = u.termsOf(publication, func(d difference) rowSet { return d.removed })
	} else {
		added, removed = u.recomputeResult(publication)
	}
	var counts Difference
	u.joinBy(Lookup)
	if len(removed) > 0 {
		counts.Removed = u.delete(t, ofBranches(removed, t.Columns, "removed"))
	}
	if len(added) > 0 {
		counts.Added = u.write(&Insert{Table: t, Rows: bagOf(added)})
	}
	u.outcome.Results[result.Name] = counts
}

// termsOf returns the rows of a result for one side of the differences of its relations.
func (u *Upkeep) termsOf(publication Publication, side func(difference) rowSet) []branch {
	t, result := publication.Table, publication.Result
	groups := lists.Map(result.Outputs, func(o datalog.Output) part { return part{o} })
	if result.Packed {
		groups = parts(result.Outputs)
	}
	var branches []branch
	for i, outputs := range groups {
		rows := side(u.differences[outputs[0].Relation])
		if rows.isEmpty() {
			continue
		}
		from := u.scan(outputs)
		changed := named([]branch{{Project: rows.scan("changed").project()}}, from.scan.Table)
		from.scan.Table, from.scan.Query = nil, changed[0].Project
		terms := operand{input: from.input, values: from.terms}
		if result.Packed {
			names := u.lookupBy(u.tagNames[t][i], []int{0}, "p")
			terms = operand{input: from.scan, values: []value.Expr{{SQL: from.tag}}}.joined(Inner, names)
			terms.values = slices.Concat(names.values[1:], from.terms)
		}
		for position, term := range terms.values {
			terms.values[position].SQL = value.Convert(u.Engine, term, t.Columns[position].Type)
		}
		branches = append(branches, branch{Project: terms.project()})
	}
	return branches
}

// recomputeResult returns the rows to add to a result and to remove, where two terms may give the same row.
func (u *Upkeep) recomputeResult(publication Publication) (added, removed []branch) {
	t := publication.Table
	u.outcome.Notes = append(u.outcome.Notes, "recomputed "+t.Name+": it has terms of several kinds, which may read alike")
	wanted := u.tableLike(t, t.Name)
	u.joinBy(Free)
	u.fillResult(wanted, publication.Result)
	d := u.compare(t, wanted)
	branchesOf := func(rows rowSet) []branch {
		if rows.isEmpty() {
			return nil
		}
		return []branch{{Project: rows.scan("changed").project()}}
	}
	return branchesOf(d.added), branchesOf(d.removed)
}
