package plan

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// update is the state of Update. It takes the strata in order, and changes each table once its own
// difference is known, so that a stratum sees those below as they now are, and itself as it was.
//
// No old version of a table is needed. If a match of a rule no longer holds, either a row of it has been
// removed, or a row has been added that it negates. Before the first of its rows is removed, all are
// still there: so a rule is followed from the removed rows before any other table that it joins loses
// one. The heads that it then gives are suspects. They stay if they can still be derived.
type update struct {
	// shared has the tables of the row sets, and members counts those.
	shared  []*Table
	members int

	nets        map[*reading]difference
	differences map[*datalog.Relation]difference
	// pending has, for each head, the atoms that are yet to be followed to suspects.
	pending  map[*datalog.Relation][]occurrence
	suspects map[*datalog.Relation]*rowSet
	// isTouched marks the strata that read a relation which has changed.
	isTouched map[*datalog.Stratum]bool
	// reasons says why a stratum is to be computed from the start.
	reasons map[*datalog.Stratum]string
	outcome Outcome
}

func newUpdate() update {
	return update{
		nets: map[*reading]difference{}, differences: map[*datalog.Relation]difference{}, pending: map[*datalog.Relation][]occurrence{},
		suspects: map[*datalog.Relation]*rowSet{}, isTouched: map[*datalog.Stratum]bool{}, reasons: map[*datalog.Stratum]string{},
		outcome: Outcome{Results: map[string]Difference{}},
	}
}

// Outcome is what an update did.
type Outcome struct {
	// Results is keyed by their names.
	Results map[string]Difference
	// Notes say what was computed from the start, and why.
	Notes []string
}

// Difference counts the rows that a result gained and lost.
type Difference struct{ Added, Removed int64 }

// Read finds what the changes come to, and writes only to work tables. A source that has none is not read,
// and after this, no source is.
func (u *Upkeep) Read(memo string, changes map[*catalog.Table]Change, run Runner) error {
	for result, r := range u.holders {
		u.tables[r] = result
	}
	if err := u.recall(memo); err != nil {
		return err
	}
	u.run, u.isExecuted, u.update = run, true, newUpdate()
	var changed, all int64
	for _, r := range u.readings {
		all += u.rows[u.tableOf(r.relation)]
	}
	for _, r := range u.readings {
		if change, isChanged := changes[r.rule.Body[0].Relation.Table]; isChanged {
			u.nets[r] = u.net(r, change)
		}
		// To start again rewrites indexed results, and so pays only far beyond where a stratum is recomputed.
		if changed += u.nets[r].size(); changed > negligibleChange+all/2 && u.err == nil {
			return &Recompute{fmt.Sprintf("at least %d facts have come or gone, where there were %d, so it is cheaper to start again", changed, all)}
		}
	}
	return u.err
}

// Update brings the relations and the results up to date with what Read has found. After a *Recompute, as
// after any error, what it did must be rolled back.
func (u *Upkeep) Update() (Outcome, error) {
	defer func() { u.run = nil }()
	u.fixClock()
	for _, s := range lists.Filter(u.strata, readsClock) {
		u.isTouched[s] = true
		u.giveUp(s, "it depends on the time")
	}
	for _, r := range u.readings {
		u.updateReading(r)
	}
	for i, s := range u.strata {
		u.position = Position{Stratum: i, Strata: len(u.strata)}
		if u.isTouched[s] && u.err == nil {
			u.updateStratum(s)
		}
	}
	for _, publication := range u.publications {
		u.updateResult(publication)
	}
	u.joinBy(Free)
	return u.outcome, u.err
}

// To follow one row through the rules and indexes costs about as much as to compute followingCost rows
// in bulk, and to compare them with those that were there. Up to negligibleChange rows are always followed.
const followingCost = 10

var negligibleChange int64 = 5000

// mostFollowed returns the size above which a change to so many rows is better made by computing them all.
func mostFollowed(rows int64) int64 { return negligibleChange + rows/followingCost }

func isLarge(change, rows int64) bool { return change > mostFollowed(rows) }

func (u *Upkeep) updateReading(r *reading) {
	if u.nets[r].size() == 0 {
		return
	}
	u.joinBy(Lookup)
	d, t := u.recount(r, u.nets[r]), u.tableOf(r.relation)
	u.differences[r.relation] = d
	u.announce(r.relation)
	expected := u.rows[t] + d.added.rows - d.removed.rows
	u.apply(r.relation, d)
	if u.rows[t] != expected {
		u.refuseChange(r)
	}
}

func (u *Upkeep) updateStratum(s *datalog.Stratum) {
	u.joinBy(Lookup)
	for _, r := range s.Relations {
		u.suspect(r, func(occurrence) bool { return true })
	}
	switch {
	case u.reasons[s] != "":
	case s.IsRecursive():
		u.deleteAndRederive(s)
	case s.Relations[0].IsAggregate():
		u.regroup(s)
	default:
		u.recheck(s)
	}
	if u.reasons[s] != "" {
		u.recompute(s)
	}
	for _, r := range s.Relations {
		u.announce(r)
	}
	for _, r := range s.Relations {
		d := u.differences[r]
		if isAdded := s.IsRecursive() && u.reasons[s] == ""; isAdded {
			d.added = rowSet{}
		}
		u.apply(r, d)
	}
}

func (u *Upkeep) rowsIn(s *datalog.Stratum) (rows int64) {
	for _, r := range s.Relations {
		rows += u.rows[u.tableOf(r)]
	}
	return rows
}

const manySuspects = "much of it may no longer hold"

// giveUp has a stratum computed from the start.
func (u *Upkeep) giveUp(s *datalog.Stratum, reason string) {
	if u.reasons[s] == "" {
		u.reasons[s] = reason
	}
}

// announce tells the rules that read a relation of its difference.
func (u *Upkeep) announce(r *datalog.Relation) {
	d := u.differences[r]
	if d.size() == 0 {
		return
	}
	for _, o := range u.readers[r] {
		head := o.rule.Head.Relation
		s := u.stratumOf[head]
		u.isTouched[s] = true
		switch {
		case isLarge(d.size(), max(u.rows[u.tableOf(r)], u.rowsIn(s))):
			u.giveUp(s, "much of "+r.Name+" has changed")
		case o.rule.Body[o.atom].Not && !canGuide(o):
			u.giveUp(s, "it negates "+r.Name+" on values of another type")
		case !u.lossesAt(o).isEmpty() && !u.isEmpty(u.tableOf(head)):
			u.pending[head] = append(u.pending[head], o)
		}
	}
}

// lossesAt returns the rows for which an atom no longer holds, and gainsAt those for which it may have come to.
func (u *Upkeep) lossesAt(o occurrence) rowSet {
	a := o.rule.Body[o.atom]
	if a.Not {
		return u.differences[a.Relation].added
	}
	return u.differences[a.Relation].removed
}

func (u *Upkeep) gainsAt(o occurrence) rowSet {
	a := o.rule.Body[o.atom]
	if a.Not {
		return u.differences[a.Relation].removed
	}
	return u.differences[a.Relation].added
}

// apply changes a relation's table, once no rule needs its lost rows to find suspects.
func (u *Upkeep) apply(r *datalog.Relation, d difference) {
	if d.size() == 0 {
		return
	}
	for _, reader := range u.readers[r] {
		if !d.removed.isEmpty() && !reader.rule.Body[reader.atom].Not {
			u.suspect(reader.rule.Head.Relation, func(o occurrence) bool { return o.rule == reader.rule && o != reader })
		}
	}
	t := u.tableOf(r)
	// A change to much of a table is made in one pass over it. In SQLite, its other indexes are then made anew.
	const sweepingShare = 4
	var dropped []*Index
	switch isSweeping := d.size() > negligibleChange+u.rows[t]/sweepingShare; {
	case isSweeping && u.Engine == value.Postgres:
		u.joinBy(Hash)
	case isSweeping:
		dropped = lists.Filter(u.indexes, func(index *Index) bool { return index.Table == t })
	}
	for _, index := range dropped {
		u.emit(&DropIndex{Index: index})
	}
	if !d.removed.isEmpty() {
		u.delete(t, d.removed.scan("removed"))
	}
	if !d.added.isEmpty() {
		u.emit(&Insert{Table: t, Rows: d.added.scan("added").project()})
	}
	for _, index := range dropped {
		u.emit(index)
	}
	u.joinBy(Lookup)
	u.forgetCopies(r)
}

func (u *Upkeep) forgetCopies(r *datalog.Relation) {
	u.copies = lists.Filter(u.copies, func(c tableCopy) bool { return c.of != r })
}

// suspect follows the pending atoms of a head's rules, if one of them is due.
func (u *Upkeep) suspect(head *datalog.Relation, isDue func(occurrence) bool) {
	if u.reasons[u.stratumOf[head]] != "" || !slices.ContainsFunc(u.pending[head], isDue) {
		return
	}
	u.addSuspects(head, lists.Map(u.pending[head], u.fromLosses))
	delete(u.pending, head)
}

// fromLosses returns a delta rule that gives at least the heads of the matches which an atom has lost.
func (u *Upkeep) fromLosses(o occurrence) deltaRule {
	d := u.toSuspects(o, u.lossesAt(o))
	lost, head := d.rule.Body[0], d.rule.Head
	variables := head.Positions(datalog.IsVariable)
	isElsewhere := func(i int) bool { return !leadsBack(head, i, []datalog.Atom{lost}) }
	givesHead := !d.isGuide && len(variables) > 0 && !slices.ContainsFunc(variables, isElsewhere)
	if givesHead && u.isRechecked(o.rule.Head.Relation) {
		d.rule = d.rule.With(head, lost) // the other atoms are looked up anyway, when the suspects are rechecked
	}
	return d.ignoring(func(a datalog.Atom) bool { return !u.differences[a.Relation].added.isEmpty() })
}

// addSuspects gives up the stratum as soon as they are too many.
func (u *Upkeep) addSuspects(head *datalog.Relation, rules []deltaRule) {
	heads, isPossible := u.derived(rules)
	if !isPossible {
		return
	}
	if u.suspects[head] == nil {
		u.suspects[head] = new(u.newSet(columnsFor(u.suspected(head))))
	} else {
		heads = heads.joined(Anti, u.suspects[head].scan("suspected"))
	}
	if !head.IsAggregate() && !u.isRechecked(head) {
		heads = heads.asIn(u.lookup(u.tableOf(head), "known"))
	}
	s := u.stratumOf[head]
	u.addTo(u.suspects[head], heads.atMost(mostFollowed(u.rowsIn(s))+1, "few"))
	if isLarge(u.suspects[head].rows, u.rowsIn(s)) {
		u.giveUp(s, manySuspects)
	}
}

// suspectsOf returns the rows of a relation that may no longer hold, as its table has them unless it
// isRechecked. For an aggregate, it returns the groups that may have changed.
func (u *Upkeep) suspectsOf(r *datalog.Relation) rowSet {
	if u.suspects[r] == nil {
		return rowSet{}
	}
	return *u.suspects[r]
}

// seeds returns the delta rules by which some rules derive their suspects again, and those that follow
// the gains of the strata below.
func (u *Upkeep) seeds(s *datalog.Stratum, head *datalog.Relation, rules []*datalog.Rule) []deltaRule {
	again := lists.Map(rules, func(r *datalog.Rule) deltaRule { return toward(r, u.suspectsOf(head)) })
	return append(again, u.fromGains(s, head)...)
}

func (u *Upkeep) fromGains(s *datalog.Stratum, head *datalog.Relation) []deltaRule {
	return lists.Map(u.gaining(s, head), func(o occurrence) deltaRule { return from(o, u.gainsAt(o)) })
}

// gaining returns the atoms of a relation's rules that may have come to hold for some rows of a stratum below.
func (u *Upkeep) gaining(s *datalog.Stratum, head *datalog.Relation) []occurrence {
	var atoms []occurrence
	for _, rule := range s.Rules {
		for i, a := range rule.Body {
			if o := (occurrence{rule, i}); rule.Head.Relation == head && !s.Has(a.Relation) && !u.gainsAt(o).isEmpty() {
				atoms = append(atoms, o)
			}
		}
	}
	return atoms
}
