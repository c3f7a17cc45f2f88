package plan

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Change says how one of the user's tables has changed since the last run.
type Change struct {
	// Rows gives the columns that are read, as the table names and stores them, and CountColumn. A row may
	// come more than once. If Rows is nil, the table is compared with what was read of it.
	Rows Query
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
	return slices.Concat(columns, each(names, func(name string) catalog.Column { return catalog.Column{Name: name, Type: countType} }))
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
	count := sqltree.Form("count(*)")
	if matches.unique || u.askNumber(&Aggregate{Input: matches.Input, Columns: unnamed(count)}) == u.rows[t] {
		return
	}
	u.emit(&Insert{Table: r.repeats, Rows: &Aggregate{
		Input: all.input, GroupBy: all.expressions(), Having: []*sqltree.Expr{sqltree.Test("{0} > 1", count)},
		Columns: unnamed(append(all.expressions(), sqltree.Operation("{0} - 1", count))...),
	}})
}

// net returns the facts of a reading whose counts have changed, and in one more column by how much.
func (u *Upkeep) net(r *reading, change Change) rowSet {
	counted := func(rows *Project, count *sqltree.Expr) branch {
		rows.Columns = append(rows.Columns, Column{Value: count})
		return branch{Project: rows}
	}
	width, matches := len(r.columns()), u.matches(r, change.Rows)
	var terms []branch
	if change.Rows != nil {
		terms = append(terms, counted(matches.Project, sqltree.Column("", CountColumn)))
	} else {
		terms = append(terms, counted(matches.Project, sqltree.Int(1)))
		terms = append(terms, counted(ofTable(u.tableOf(r.relation), "kept").first(width).project(), sqltree.Int(-1)))
	}
	if change.Rows == nil && r.repeats != nil && !u.isEmpty(r.repeats) {
		repeats := ofTable(r.repeats, "kept")
		terms = append(terms, counted(repeats.first(width).project(), sqltree.Operation("-{0}", repeats.values[width].SQL)))
	}
	columns := withCounts(r.columns(), "change")
	all := ofBranches(terms, columns, "terms")
	if change.Rows == nil && !r.rule.Body[0].Relation.Table.Computed { // a query is not to be computed twice
		all = u.unbalanced(all, width)
	}
	facts, sum := all.first(width).expressions(), sqltree.Call("sum", all.values[width].SQL)
	net := u.newSet(columns)
	net.rows = u.write(&Insert{Table: net.table, Rows: &Aggregate{
		Input: all.input, GroupBy: facts, Having: []*sqltree.Expr{sqltree.Test("{0} <> 0", sum)},
		Columns: unnamed(slices.Concat([]*sqltree.Expr{sqltree.Int(net.member)}, facts, []*sqltree.Expr{sum})...),
	}})
	return net
}

// unbalanced leaves out most of the facts whose counts, in the last column, add up to zero. SQLite groups
// by sorting, which takes several times as long as to read the rows twice and hash them, as package sqliteext does.
func (u *Upkeep) unbalanced(terms operand, width int) operand {
	const mostArguments = 100
	if u.Engine != value.SQLite || width >= mostArguments {
		return terms
	}
	facts := terms.first(width).expressions()
	balance := sqltree.Call("rewrite_sql_balance", slices.Concat([]*sqltree.Expr{terms.values[width].SQL}, facts)...)
	if u.askNumber(&Aggregate{Input: terms.input, Columns: unnamed(balance)}) == 0 {
		return terms.where(sqltree.False)
	}
	return terms.where(sqltree.Call("rewrite_sql_is_unbalanced", facts...))
}

// indexCounts makes sure that the count of a fact can be looked up.
func (u *Upkeep) indexCounts(r *reading) {
	if r.isNumbered {
		u.lookupBy(u.tableOf(r.relation), indexesOf(r.columns()), "kept")
	} else {
		u.lookupBy(r.repeats, indexesOf(r.columns()), "repeats")
	}
}

// recount applies a net change to the counts of a reading, and returns the facts that it gains and loses.
func (u *Upkeep) recount(r *reading, net rowSet) difference {
	if r.isNumbered {
		return u.renumber(r, net)
	}
	width := len(r.columns())
	changed, kept, repeats := net.scan("changed"), u.lookup(u.tableOf(r.relation), "kept"), u.lookupBy(r.repeats, indexesOf(r.columns()), "repeats")
	facts := changed.first(width).joined(Left, kept).joined(Left, repeats)
	before := sqltree.Case(
		sqltree.When(value.IsPresent(kept.values[0]), sqltree.Operation("1 + {0}", sqltree.Coalesce(repeats.values[width].SQL, sqltree.Int(0)))),
		sqltree.Else(sqltree.Int(0)))
	after := sqltree.Infix("+", before, changed.values[width].SQL)

	// One statement sorts the facts into three sets.
	columns := withCounts(r.columns(), "before", "after")
	added, removed, recounted := u.newSet(columns), u.newSet(columns), u.newSet(columns)
	member := sqltree.Case(
		sqltree.When(sqltree.Test("{0} <= 0", after), sqltree.Int(removed.member)),
		sqltree.When(value.IsPresent(kept.values[0]), sqltree.Int(recounted.member)),
		sqltree.Else(sqltree.Int(added.member)))
	u.emit(&Insert{Table: added.table, Rows: &Project{
		Input: facts.input, Columns: unnamed(slices.Concat([]*sqltree.Expr{member}, facts.expressions(), []*sqltree.Expr{before, after})...),
	}})
	all := ofTable(added.table, "counted")
	tag, was, is := all.values[0].SQL, all.values[width+1].SQL, all.values[width+2].SQL
	all = operand{input: Where(all.input, sqltree.Test("{0} BETWEEN {1} AND {2}", tag, sqltree.Int(added.member), sqltree.Int(recounted.member))), values: all.values[1 : width+1]}
	wasRepeated, isRepeated := sqltree.Test("{0} > 1", was), sqltree.Test("{0} > 1", is)
	counts := u.countsOf(all.input,
		sqltree.Equal(tag, sqltree.Int(added.member)), sqltree.Equal(tag, sqltree.Int(removed.member)),
		wasRepeated, isRepeated, sqltree.Test("{0} < 0", is))
	added.rows, removed.rows = counts[0], counts[1]
	if counts[2] > 0 {
		u.delete(r.repeats, all.where(wasRepeated))
	}
	if counts[3] > 0 {
		rows := all.where(isRepeated).project()
		rows.Columns = append(rows.Columns, Column{Value: sqltree.Operation("{0} - 1", is)})
		u.emit(&Insert{Table: r.repeats, Rows: rows})
	}
	if counts[4] > 0 {
		u.refuseChange(r)
	}
	added.width, removed.width = width, width
	return difference{added: added, removed: removed}
}

// refuseChange stops at a change that removes more rows than there were, and so cannot be the whole of it.
func (u *Upkeep) refuseChange(r *reading) {
	if u.err == nil {
		u.err = &Recompute{"the logged changes of " + r.rule.Body[0].Relation.Table.Name + " do not fit what was read of it"}
	}
}

// countsOf returns how many rows meet each of the conditions.
func (u *Upkeep) countsOf(input Input, conditions ...*sqltree.Expr) []int64 {
	columns := each(conditions, func(c *sqltree.Expr) *sqltree.Expr { return sqltree.Call("count", sqltree.If(c, sqltree.Int(1))) })
	counts := make([]int64, len(conditions))
	for _, row := range u.ask(&Aggregate{Input: input, Columns: unnamed(columns...)}) {
		for i, cell := range row {
			counts[i], _ = strconv.ParseInt(cell, 10, 64)
		}
	}
	return counts
}

// renumber is recount where each row is a fact. Those with the highest numbers go, and new ones follow the last.
func (u *Upkeep) renumber(r *reading, net rowSet) difference {
	t, width := u.tableOf(r.relation), len(r.columns())
	changed, kept := net.scan("changed"), u.lookupBy(t, indexesOf(r.columns()), "kept")
	facts, change := changed.first(width).joined(Left, kept), changed.values[width].SQL
	before := sqltree.Call("count", kept.values[width].SQL)
	counts := u.newSet(withCounts(r.columns(), "before", "after"))
	u.emit(&Insert{Table: counts.table, Rows: &Aggregate{
		Input: facts.input, GroupBy: changed.expressions(),
		Columns: unnamed(slices.Concat([]*sqltree.Expr{sqltree.Int(counts.member)}, facts.expressions(), []*sqltree.Expr{before, sqltree.Infix("+", before, change)})...),
	}})
	counted := counts.scan("counted")
	was, is := counted.values[width].SQL, counted.values[width+1].SQL
	if u.countsOf(counted.input, sqltree.Test("{0} < 0", is))[0] > 0 {
		u.refuseChange(r)
	}
	return difference{added: u.numbersBetween(t, counted.first(width), was, is), removed: u.numbersBetween(t, counted.first(width), is, was)}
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
