package plan

import (
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// rederivation updates a recursive stratum by delete and rederive (Gupta, Mumick and Subrahmanian 1993).
// Rows may support each other in a cycle, so all that follows from a suspect is suspected too,
// unless the strata below give it. The
// semi-naive evaluation then goes on from the rest, and clears each suspect that it derives.
//
// Suspects stay in their tables meanwhile, where the rules avoid them. So only a row that is really
// lost is ever deleted from a result.
type rederivation struct {
	*Upkeep
	stratum *datalog.Stratum
	// gone has the suspects, and added the new rows, which are put into the tables as they are found.
	gone, added map[*datalog.Relation]*rowSet
	// deltas has the rows that each relation's last turn found.
	deltas map[*datalog.Relation]rowSet
	// work counts the rows that have been followed, and size those that the stratum had.
	work, size int64
	turns      int64
}

// turnCost is what the statements of a turn cost, in rows followed.
const turnCost = 50

func (u *Upkeep) deleteAndRederive(s *datalog.Stratum) {
	d := &rederivation{
		Upkeep: u, stratum: s, size: u.rowsIn(s),
		gone: map[*datalog.Relation]*rowSet{}, added: map[*datalog.Relation]*rowSet{}, deltas: map[*datalog.Relation]rowSet{},
	}
	for _, r := range s.Relations {
		columns := u.tableOf(r).Columns
		if u.suspects[r] == nil {
			u.suspects[r] = new(u.newSet(columns))
		}
		sure, _ := d.rulesOf(r)
		u.clear(u.suspects[r], sure)
		d.gone[r], d.added[r], d.deltas[r] = u.suspects[r], new(u.newSet(columns)), *u.suspects[r]
	}
	d.iterate(phase{turn: d.overdelete, weight: 2, ifLarge: manySuspects})
	if !d.isGivenUp() {
		for _, r := range s.Relations {
			_, others := d.rulesOf(r)
			d.deltas[r] = d.rederive(r, u.seeds(s, r, others))
		}
		d.iterate(phase{turn: d.rederive, weight: 1, ifLarge: "much of it has to be derived again"})
	}
	if s.Feeding() != nil && u.rowsIn(s) > u.mostRows() {
		d.giveUp(s, "it may have passed the limit on computed values")
	}
	for _, r := range s.Relations {
		u.differences[r] = difference{added: *d.added[r], removed: *d.gone[r]}
		if d.isGivenUp() && !d.added[r].isEmpty() {
			u.delete(u.tableOf(r), d.added[r].scan("added"))
			u.forgetCopies(r)
		}
	}
}

func (d *rederivation) isGivenUp() bool { return d.reasons[d.stratum] != "" || d.err != nil }

// rulesOf returns those of a relation that can clear a suspect at once, since they read nothing that is
// suspected, and the others.
func (d *rederivation) rulesOf(head *datalog.Relation) (sure, others []*datalog.Rule) {
	for _, r := range d.stratum.Rules {
		switch {
		case r.Head.Relation != head:
		case len(d.stratum.Recursions(r)) == 0 && !d.hasSpellings(head):
			sure = append(sure, r)
		default:
			others = append(others, r)
		}
	}
	return sure, others
}

// phase is one of the two fixpoints.
type phase struct {
	turn func(*datalog.Relation, []deltaRule) rowSet
	// weight says how many times each row that it finds is followed, and ifLarge why it may be given up.
	weight  int64
	ifLarge string
}

// iterate takes rounds until one finds nothing, or the next would make it cheaper to compute the stratum.
// A round is expected to grow as the last one did.
func (d *rederivation) iterate(p phase) {
	var before int64
	for !d.isGivenUp() {
		var news int64
		for _, delta := range d.deltas {
			news += delta.rows
		}
		if news == 0 {
			return
		}
		d.work += news
		expected := news
		if before > 0 {
			expected = news * min(news, usualFanOut*before) / before
		}
		if isLarge(p.weight*(d.work+expected)+d.turns*turnCost, d.size) {
			d.giveUp(d.stratum, p.ifLarge)
			return
		}
		d.position.Round++
		next := map[*datalog.Relation]rowSet{}
		for _, r := range d.stratum.Relations {
			if rules := lists.Filter(d.fromDeltas(r), d.canMatch); len(rules) > 0 {
				next[r] = p.turn(r, rules)
				d.turns++
			}
		}
		d.deltas, before = next, news
	}
}

func (d *rederivation) fromDeltas(head *datalog.Relation) []deltaRule {
	var rules []deltaRule
	for _, rule := range d.stratum.Rules {
		for _, i := range d.stratum.Recursions(rule) {
			if delta := d.deltas[rule.Body[i].Relation]; rule.Head.Relation == head && !delta.isEmpty() {
				rules = append(rules, from(occurrence{rule, i}, delta))
			}
		}
	}
	return rules
}

// overdelete suspects the rows that the rules derive, and returns those that were not suspected yet.
func (d *rederivation) overdelete(r *datalog.Relation, rules []deltaRule) rowSet {
	t := d.tableOf(r)
	derived, _ := d.derived(rules)
	unsuspected := derived.joined(Anti, d.gone[r].scan("gone")).asIn(d.lookup(t, "known"))
	found := d.collect(t.Columns, unsuspected.atMost(mostFollowed(d.size)+1, "few"))
	if isLarge(found.rows, d.size) {
		d.giveUp(d.stratum, manySuspects)
		return found
	}
	sure, _ := d.rulesOf(r)
	d.clear(&found, sure)
	if !found.isEmpty() {
		d.addTo(d.gone[r], found.scan("found"))
	}
	return found
}

// rederive adds or clears the rows that the rules derive without any suspect, and returns them.
func (d *rederivation) rederive(r *datalog.Relation, rules []deltaRule) rowSet {
	derived, isPossible := d.derived(lists.Map(rules, func(rule deltaRule) deltaRule { return rule.avoiding(d.gone) }))
	if !isPossible {
		return rowSet{}
	}
	t, gone := d.tableOf(r), d.gone[r]
	found := d.collect(t.Columns, d.unknown(derived, t, *gone))
	suspected := gone.rows
	if !found.isEmpty() && !gone.isEmpty() {
		d.checkSpellings(found, *gone)
		d.removeFrom(gone, found.scan("found"))
	}
	if cleared := suspected - gone.rows; cleared < found.rows {
		fresh := d.unknown(found.scan("found"), t, rowSet{})
		d.addTo(d.added[r], fresh)
		d.emit(&Insert{Table: t, Rows: fresh.project()})
		d.forgetCopies(r)
	}
	return found
}

// checkSpellings gives up if a suspect is derived in another spelling, which all that follows from it may take on.
func (d *rederivation) checkSpellings(found, gone rowSet) {
	now, before := found.scan("found"), gone.scan("gone")
	if alike := d.spelledAlike(now, before); alike != nil && d.rowCount(now.joined(Inner, before, sqltree.Not(sqltree.And(alike...))).input) > 0 {
		d.giveUp(d.stratum, "a value in it is now spelled otherwise")
	}
}

// recompute finds the differences of a stratum by computing it in work tables, as a fresh run would.
func (u *Upkeep) recompute(s *datalog.Stratum) {
	names := lists.SortedDistinct(lists.Map(s.Relations, func(r *datalog.Relation) string { return r.Name }))
	u.outcome.Notes = append(u.outcome.Notes, "recomputed "+strings.Join(names, ", ")+": "+u.reasons[s])
	kept := lists.Map(s.Relations, u.tableOf)
	for i, r := range s.Relations {
		u.tables[r] = u.tableLike(kept[i], r.Name)
		delete(u.known, sizeKey{relation: r})
		u.forgetCopies(r)
	}
	u.joinBy(Free)
	u.compute(s, nil)
	for i, r := range s.Relations {
		u.differences[r] = u.compare(kept[i], u.tables[r])
		u.tables[r] = kept[i]
		u.forgetCopies(r)
	}
	u.joinBy(Lookup)
}

// compare returns the difference between a table and the rows that it should have.
func (u *Upkeep) compare(t, wanted *Table) difference {
	old, fresh := ofTable(t, "known"), ofTable(wanted, "found")
	if u.Engine == value.Postgres {
		u.joinBy(Hash)
		rows, isFresh := u.unmatched(old, fresh)
		return u.collectApart(t.Columns, rows, isFresh)
	}
	// Once the rows to remove are known, the counts tell whether there is any to add.
	d := difference{removed: u.collect(t.Columns, u.without(old, fresh).sorted(t, "lost"))}
	if u.rows[t]-d.removed.rows < u.rows[wanted] {
		d.added = u.collect(t.Columns, u.without(fresh, old))
	}
	return d
}
