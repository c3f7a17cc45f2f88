package plan

import (
	"math"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// rowSet is some rows that an update works with. To make a table takes longer than most of its
// statements, so all sets with the same types share one, whose first column says whose row it is.
// The zero value is empty.
type rowSet struct {
	table  *Table
	member int
	// width counts the columns that the set's readers see.
	width int
	rows  int64
}

func (s rowSet) isEmpty() bool { return s.rows == 0 }

// difference is what a table gains and loses. A row that is now spelled otherwise is in both.
type difference struct{ added, removed rowSet }

func (d difference) size() int64 { return d.added.rows + d.removed.rows }

// newSet returns an empty set for rows with such columns.
func (u *Upkeep) newSet(columns []catalog.Column) rowSet {
	hasSameType := func(a, b catalog.Column) bool { return a.Type == b.Type }
	i := slices.IndexFunc(u.shared, func(t *Table) bool { return slices.EqualFunc(t.Columns[1:], columns, hasSameType) })
	if i < 0 {
		i = len(u.shared)
		u.shared = append(u.shared, u.setTable(columns))
		u.emit(&Create{Table: u.shared[i]})
		u.index(u.shared[i], []int{0})
	}
	u.members++
	return rowSet{table: u.shared[i], member: u.members, width: len(columns)}
}

func (u *Upkeep) setTable(columns []catalog.Column) *Table {
	types := lists.Map(columns, func(c catalog.Column) value.Type { return c.Type })
	return u.newTable("changes", append([]catalog.Column{{Name: "member", Type: value.Type{Kind: value.Integer}}}, columnsOf(Numbered(len(types)), types)...))
}

// collect returns a new set with some rows.
func (u *Upkeep) collect(columns []catalog.Column, rows operand) rowSet {
	s := u.newSet(columns)
	u.addTo(&s, rows)
	return s
}

// collectDifference sorts rows into two new sets, by a condition on them.
func (u *Upkeep) collectDifference(columns []catalog.Column, rows operand, isAdded *sqltree.Expr) difference {
	d := difference{added: u.newSet(columns), removed: u.newSet(columns)}
	return u.withSizes(d, u.write(&Insert{Table: d.added.table, Rows: d.tagged(rows, isAdded)}))
}

// collectApart is collectDifference for PostgreSQL, where the rows may be many. They get a table of their
// own, with no index until one is needed.
func (u *Upkeep) collectApart(columns []catalog.Column, rows operand, isAdded *sqltree.Expr) difference {
	t := u.setTable(columns)
	d := difference{added: rowSet{table: t, member: 1, width: len(columns)}, removed: rowSet{table: t, member: 2, width: len(columns)}}
	return u.withSizes(d, u.write(&Create{Table: t, Rows: d.tagged(rows, isAdded)}))
}

func (d difference) tagged(rows operand, isAdded *sqltree.Expr) *Project {
	rows = d.added.tagged(rows)
	rows.values[0].SQL = sqltree.Case(sqltree.When(isAdded, sqltree.Int(d.added.member)), sqltree.Else(sqltree.Int(d.removed.member)))
	return rows.project()
}

// withSizes returns a difference whose sets have so many rows together.
func (u *Upkeep) withSizes(d difference, all int64) difference {
	if all > 0 {
		d.added.rows = u.rowCount(d.added.scan("added").input)
		d.removed.rows = all - d.added.rows
	}
	return d
}

// both returns the rows of the two sets that collectDifference has made.
func (d difference) both(alias string) operand {
	rows := ofTable(d.added.table, alias)
	rows = rows.where(sqltree.Test("{0} IN ({1}, {2})", rows.values[0].SQL, sqltree.Int(d.added.member), sqltree.Int(d.removed.member)))
	rows.values = rows.values[1:]
	return rows
}

func (u *Upkeep) rowCount(rows Input) int64 {
	return u.askNumber(&Aggregate{Input: rows, Columns: unnamed(sqltree.Form("count(*)"))})
}

// addTo adds rows to a set. In PostgreSQL, one that it has already is then there twice.
func (u *Upkeep) addTo(s *rowSet, rows operand) {
	s.rows += u.write(&Insert{Table: s.table, Rows: s.tagged(rows).project()})
}

// removeFrom takes rows out of a set.
func (u *Upkeep) removeFrom(s *rowSet, rows operand) {
	if !s.isEmpty() {
		s.rows -= u.delete(s.table, s.tagged(rows))
	}
}

// tagged returns rows as the set's table has them.
func (s rowSet) tagged(rows operand) operand {
	rows.values = append([]value.Expr{{SQL: sqltree.Int(s.member), Type: s.table.Columns[0].Type}}, rows.values...)
	return rows
}

// delete removes the rows of a table whose first columns have the given values, and returns how many.
func (u *Upkeep) delete(t *Table, rows operand) int64 {
	branches, columns := rows.query()
	gone := ofQuery(bagOf(branches), columns, "gone")
	keys := gone.keysFor(u.lookupBy(t, lists.Indexes(columns), "known"))
	return u.write(&Delete{Table: t, Alias: "known", Rows: gone.input.(*Scan), Keys: keys, Width: len(columns)})
}

// write takes a step, and returns how many rows that added or removed.
func (u *Upkeep) write(step Step) int64 {
	before := u.rows[Writes(step)]
	u.emit(step)
	after := u.rows[Writes(step)]
	return max(after-before, before-after)
}

// operand is rows on their way through a query that compares whole rows.
type operand struct {
	input  Input
	values []value.Expr
	// hashed lists the values whose hashes an index holds, where the rows can be looked up.
	hashed []int
	// isFixed holds SQLite to looking the rows up.
	isFixed bool
}

func ofTable(t *Table, alias string) operand {
	scan := &Scan{Table: t, Alias: alias}
	return operand{input: scan, values: lists.Map(lists.Indexes(t.Columns), scan.Column)}
}

// ofQuery returns the rows of a query that has these columns.
func ofQuery(q Query, columns []catalog.Column, alias string) operand {
	rows := ofTable(&Table{Columns: columns}, alias)
	rows.input = &Scan{Query: q, Alias: alias}
	return rows
}

// ofBranches returns the rows of the branches, repeats included.
func ofBranches(branches []branch, columns []catalog.Column, alias string) operand {
	return ofQuery(bagOf(named(branches, &Table{Columns: columns})), columns, alias)
}

// scan returns the rows of a set.
func (s rowSet) scan(alias string) operand {
	rows := ofTable(s.table, alias)
	rows = rows.where(sqltree.Equal(rows.values[0].SQL, sqltree.Int(s.member)))
	rows.values = rows.values[1 : 1+s.width]
	if s.table.Key == nil {
		rows.hashed = lists.Filter(lists.Indexes(rows.values), func(i int) bool { return value.IndexKey(rows.values[i]) != rows.values[i].SQL })
	}
	rows.isFixed = s.table.Key != nil
	return rows
}

// access returns how an atom with so many arguments reads a set.
func (s rowSet) access(arity int) access {
	slots := make([]int, arity)
	for i := range slots {
		slots[i] = 1 + i
	}
	return access{table: s.table, member: s.member, slots: slots, hashed: s.scan("").hashed}
}

// lookup returns the rows of a table, with an index that finds a whole row.
func (u *Upkeep) lookup(t *Table, alias string) operand {
	return u.lookupBy(t, lists.Indexes(t.Columns), alias)
}

// lookupBy returns the rows of a table, with an index on some columns.
func (u *Upkeep) lookupBy(t *Table, columns []int, alias string) operand {
	rows := ofTable(t, alias)
	rows.hashed, rows.isFixed = u.index(t, columns), u.Engine == value.SQLite
	return rows
}

func (o operand) expressions() []*sqltree.Expr {
	return lists.Map(o.values, func(e value.Expr) *sqltree.Expr { return e.SQL })
}

func (o operand) project() *Project {
	return &Project{Input: o.input, Columns: unnamed(orHolds(o.expressions())...)}
}

// first keeps the first n values.
func (o operand) first(n int) operand {
	o.values = o.values[:n]
	return o
}

func (o operand) where(conditions ...*sqltree.Expr) operand {
	o.input = Where(o.input, conditions...)
	return o
}

// atMost keeps no more than n rows.
func (o operand) atMost(n int64, alias string) operand {
	rows, columns := o.query()
	return ofQuery(&Limit{Query: bagOf(rows), Count: n}, columns, alias)
}

// query returns the rows with numbered columns.
func (o operand) query() ([]branch, []catalog.Column) {
	columns := columnsOf(Numbered(len(o.values)), lists.Map(o.values, func(e value.Expr) value.Type { return e.Type }))
	return named([]branch{{Project: o.project()}}, &Table{Columns: columns}), columns
}

// sorted returns the rows in the order of a table's key.
func (o operand) sorted(t *Table, alias string) operand {
	rows, columns := o.query()
	return ofQuery(&Limit{Query: inKeyOrder(t, rows[0]), Count: math.MaxInt64}, columns, alias) // SQLite ignores a subquery's order without a limit
}

// distinct drops the repeated rows.
func (o operand) distinct(alias string) operand {
	rows, columns := o.query()
	return ofQuery(setOf(rows), columns, alias)
}

// keysFor compares the values with the first ones of other rows.
func (o operand) keysFor(other operand) []Key {
	var keys []Key
	for i, own := range o.values {
		key := Key{Left: own.SQL, Right: other.values[i].SQL, Type: other.values[i].Type}
		keys = append(keys, key)
		if slices.Contains(other.hashed, i) {
			keys = append(keys, hashesOf(key, key.Type))
		}
	}
	return keys
}

// joined looks each row up among others. The values stay its own.
func (o operand) joined(kind JoinKind, other operand, conditions ...*sqltree.Expr) operand {
	o.input = &Join{Kind: kind, Left: o.input, Right: other.input, Keys: o.keysFor(other), Conditions: conditions, Fixed: other.isFixed}
	return o
}

// asIn returns the rows that others have too, as they are there.
func (o operand) asIn(other operand) operand {
	o = o.joined(Inner, other)
	o.values = other.values
	return o
}

// spelledAlike returns the conditions for two rows with equal values to be stored alike.
func (u *Upkeep) spelledAlike(a, b operand) []*sqltree.Expr {
	var conditions []*sqltree.Expr
	for i, own := range a.values {
		if u.Engine.HasSpellings(own.Type) {
			conditions = append(conditions, sqltree.Equal(u.Engine.SpellingText(own.SQL), u.Engine.SpellingText(b.values[i].SQL)))
		}
	}
	return conditions
}

// without returns the rows that others lack, or spell otherwise.
func (u *Upkeep) without(rows, others operand) operand {
	return rows.joined(Anti, others, u.spelledAlike(rows, others)...)
}

// unmatched returns the rows that only one side has, or spells so, and a test for those of the second.
// It is for PostgreSQL, as SQLite would need an index.
func (u *Upkeep) unmatched(old, fresh operand) (rows operand, isFresh *sqltree.Expr) {
	isFresh, isOld := sqltree.Not(value.IsPresent(old.values[0])), sqltree.Not(value.IsPresent(fresh.values[0]))
	rows = fresh.joined(Full, old, u.spelledAlike(fresh, old)...).where(sqltree.Or(isFresh, isOld))
	rows.values = slices.Clone(rows.values)
	for i, e := range fresh.values {
		rows.values[i].SQL = sqltree.Coalesce(e.SQL, old.values[i].SQL)
	}
	return rows, isFresh
}

// unknown returns the rows that a table lacks, or has only among those that are to go.
func (u *Upkeep) unknown(rows operand, t *Table, going rowSet) operand {
	known := u.lookup(t, "known")
	if going.isEmpty() {
		return rows.joined(Anti, known)
	}
	gone := going.scan("gone")
	rows = rows.joined(Left, known).joined(Left, gone)
	return rows.where(sqltree.Or(sqltree.Not(value.IsPresent(known.values[0])), value.IsPresent(gone.values[0])))
}
