package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Change says how one of the user's tables has changed since the last run.
type Change struct {
	// Rows gives the columns that are read, as the table names and stores them, and CountColumn. A row may
	// come more than once. If Rows is nil, the table is compared with what was read of it.
	Rows Query
	// Size is the number of rows in a table that is compared, or 0 if they have not been counted.
	Size int64
}

// CountColumn says how many times a row was added, or if negative, removed.
const CountColumn = "rewrite_sql_count"

// reading is one way in which rules read a user's table: the set of values that some columns have, in
// the rows that match an atom. It is all that is kept of the table. It counts the rows that give each
// fact, so that it can follow a change without looking at the table.
type reading struct {
	relation *datalog.Relation
	// rule has the atom, and in its head the values. The relation may have more columns, in this order.
	rule *datalog.Rule
	// isSpelled adds a column that tells apart the spellings of equal values, as 1.0 and 1.00.
	isSpelled bool
	// isNumbered adds one that numbers the rows with the same values from 1, so that each is a fact.
	isNumbered bool
	// repeats otherwise says, for each fact that several rows give, how many there are besides the first.
	repeats *Table
}

var countType = value.Type{Kind: value.BigInt}

func newReading(rule *datalog.Rule, engine value.Engine, isNumbered bool) *reading {
	types := slices.Clone(rule.Head.Relation.Types)
	r := &reading{rule: rule, isSpelled: slices.ContainsFunc(types, engine.HasSpellings), isNumbered: isNumbered}
	if r.isSpelled {
		types = append(types, value.TextType)
	}
	if isNumbered {
		types = append(types, countType)
	}
	r.relation = &datalog.Relation{Name: rule.Head.Relation.Name, Arity: len(types), Types: types}
	return r
}

// columns returns those by which rows are counted.
func (r *reading) columns() []catalog.Column {
	types := r.relation.Types
	if r.isNumbered {
		types = types[:len(types)-1]
	}
	return columnsOf(Numbered(len(types)), types)
}

func withCounts(columns []catalog.Column, names ...string) []catalog.Column {
	return slices.Concat(columns, lists.Map(names, func(name string) catalog.Column { return catalog.Column{Name: name, Type: countType} }))
}

// matches returns a row for each row of the table that a reading matches, or of a query in its place.
func (u *Upkeep) matches(r *reading, instead Query) branch {
	b := u.newBody(r.rule, Free)
	if instead != nil {
		b.instead = map[int]access{0: {table: u.tableOf(r.rule.Body[0].Relation), query: instead}}
	}
	matches := b.branch(b.arranged([]int{0}, nil)) // joined, where arrange would only test an atom that gives no value
	if r.isSpelled {
		var spellings []*sqltree.Expr
		for i, t := range r.rule.Head.Relation.Types {
			if u.Engine.HasSpellings(t) {
				spellings = append(spellings, sqltree.Text(" "), u.Engine.SpellingText(matches.Columns[i].Value))
			}
		}
		matches.Columns = append(matches.Columns, Column{Value: sqltree.Infix("||", spellings[1:]...)})
	}
	return matches
}

// read fills the tables of a reading from the user's.
func (u *Upkeep) read(r *reading) {
	t, matches := u.tableOf(r.relation), u.matches(r, nil)
	all := ofBranches([]branch{matches}, r.columns(), "matches")
	if r.isNumbered {
		numbered := all.project()
		numbered.Columns = append(numbered.Columns, Column{Value: sqltree.Form("row_number() OVER (PARTITION BY {0})", sqltree.List(all.expressions()...))})
		u.fill(t, []branch{{Project: numbered, unique: true}})
		return
	}
	if !matches.unique && !u.hasKeys() && isPlainCopy(r.rule) {
		matches.unique = u.hasNoRepeats(r.rule.Body[0].Relation)
	}
	u.fill(t, []branch{matches})
	u.emit(&Create{Table: r.repeats})
	if matches.unique || u.rowCount(matches.Input) == u.rows[t] {
		return
	}
	count := sqltree.Form("count(*)")
	u.emit(&Insert{Table: r.repeats, Rows: &Aggregate{
		Input: all.input, GroupBy: all.expressions(), Having: []*sqltree.Expr{sqltree.Test("{0} > 1", count)},
		Columns: unnamed(append(all.expressions(), sqltree.Operation("{0} - 1", count))...),
	}})
}

// indexCounts makes sure that the count of a fact can be looked up.
func (u *Upkeep) indexCounts(r *reading) {
	if r.isNumbered {
		u.lookupBy(u.tableOf(r.relation), lists.Indexes(r.columns()), "kept")
	} else {
		u.lookupBy(r.repeats, lists.Indexes(r.columns()), "repeats")
	}
}

// recount applies a net change to the counts of a reading, and returns the facts that it gains and loses.
// Those are the net change itself, but for the facts that several rows give or gave.
func (u *Upkeep) recount(r *reading, net difference) difference {
	if r.isNumbered {
		return u.renumber(r, net)
	}
	width, repeated := len(r.columns()), u.repeated(r, net)
	net.added.width, net.removed.width = width, width
	if repeated.isEmpty() {
		return net
	}
	all := repeated.scan("repeated")
	facts, before, after := all.first(width), all.values[width].SQL, all.values[width+1].SQL
	if u.rowCount(all.where(sqltree.Test("{0} < 0", after)).input) > 0 {
		u.refuseChange(r)
	}
	u.removeFrom(&net.added, facts.where(sqltree.Test("{0} > 0", before)))
	u.removeFrom(&net.removed, facts.where(sqltree.Test("{0} > 0", after)))
	u.delete(r.repeats, facts)
	repeats := counted(facts.where(sqltree.Test("{0} > 1", after)).project(), sqltree.Operation("{0} - 1", after))
	u.emit(&Insert{Table: r.repeats, Rows: repeats.Project})
	return net
}

// repeated returns the changed facts that several rows give or gave, with their counts before and after.
// A fact whose count falls is taken to be there, and not looked up.
func (u *Upkeep) repeated(r *reading, net difference) rowSet {
	width, columns := len(r.columns()), withCounts(r.columns(), "before", "after")
	withRepeats := func(facts operand) (operand, *sqltree.Expr) {
		if u.isEmpty(r.repeats) {
			return facts, sqltree.Int(1)
		}
		repeats := u.lookupBy(r.repeats, lists.Indexes(r.columns()), "repeats")
		return facts.joined(Left, repeats), sqltree.Operation("1 + {0}", sqltree.Coalesce(repeats.values[width].SQL, sqltree.Int(0)))
	}
	var branches []branch
	add := func(facts operand, before, change *sqltree.Expr) {
		after := sqltree.Infix("+", before, change)
		comesOrGoes := sqltree.Test("{0} + abs({1}) = 1", before, after) // from 0 to 1, or from 1 to 0
		rows := facts.where(sqltree.Not(comesOrGoes)).project()
		rows.Columns = append(rows.Columns, unnamed(before, after)...)
		branches = append(branches, branch{Project: rows})
	}
	if !net.added.isEmpty() {
		risen, kept := net.added.scan("risen"), u.lookup(u.tableOf(r.relation), "kept")
		facts, count := withRepeats(risen.first(width).joined(Left, kept))
		add(facts, sqltree.Case(sqltree.When(value.IsPresent(kept.values[0]), count), sqltree.Else(sqltree.Int(0))), risen.values[width].SQL)
	}
	if !net.removed.isEmpty() {
		fallen := net.removed.scan("fallen")
		facts, count := withRepeats(fallen.first(width))
		add(facts, count, fallen.values[width].SQL)
	}
	return u.collect(columns, ofBranches(branches, columns, "counted"))
}

// refuseChange stops at a change that removes more rows than there were, and so cannot be the whole of it.
func (u *Upkeep) refuseChange(r *reading) {
	if u.err == nil {
		u.err = &Recompute{"the logged changes of " + r.rule.Body[0].Relation.Table.Name + " do not fit what was read of it"}
	}
}

// renumber is recount where each row is a fact. Those with the highest numbers go, and new ones follow the last.
func (u *Upkeep) renumber(r *reading, net difference) difference {
	t, width := u.tableOf(r.relation), len(r.columns())
	changed, kept := net.both("changed"), u.lookupBy(t, lists.Indexes(r.columns()), "kept")
	facts, change := changed.first(width).joined(Left, kept), changed.values[width].SQL
	before := sqltree.Call("count", kept.values[width].SQL)
	counts := u.newSet(withCounts(r.columns(), "before", "after"))
	u.emit(&Insert{Table: counts.table, Rows: &Aggregate{
		Input: facts.input, GroupBy: changed.expressions(),
		Columns: unnamed(slices.Concat([]*sqltree.Expr{sqltree.Int(counts.member)}, facts.expressions(), []*sqltree.Expr{before, sqltree.Infix("+", before, change)})...),
	}})
	all := counts.scan("counted")
	was, is := all.values[width].SQL, all.values[width+1].SQL
	if u.rowCount(all.where(sqltree.Test("{0} < 0", is)).input) > 0 {
		u.refuseChange(r)
	}
	return difference{added: u.numbersBetween(t, all.first(width), was, is), removed: u.numbersBetween(t, all.first(width), is, was)}
}

// numbersBetween returns rows for a table: each fact with each number above low, up to high.
func (u *Upkeep) numbersBetween(t *Table, facts operand, low, high *sqltree.Expr) rowSet {
	width := len(facts.values)
	following := func(from operand, number, last *sqltree.Expr) []Query {
		rows := from.where(sqltree.Compare(number, "<", last)).project()
		rows.Columns = append(rows.Columns, unnamed(sqltree.Operation("{0} + 1", number), last)...)
		return []Query{rows}
	}
	numbers := u.namedTable("numbers", withCounts(t.Columns[:width], "number", "highest"))
	previous := ofTable(numbers, "previous")
	counting := &Fixpoint{
		Start:    following(facts, low, high),
		Steps:    following(previous.first(width), previous.values[width].SQL, previous.values[width+1].SQL),
		Previous: numbers,
	}
	rows := ofTable(numbers, "numbers").first(width + 1).project()
	with := &With{Definitions: []Definition{{Table: numbers, Query: counting}}, Query: rows}
	columns := numbers.Columns[:width+1]
	return u.collect(columns, ofQuery(with, columns, "numbered"))
}
