package plan

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/internal/value/xsd"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// passing is the share of rows that a test is taken to let through.
const passing = 1.0 / 3

// tablesRead counts the atoms of a body that are no conditions.
func tablesRead(r *datalog.Rule) int {
	return len(r.Body) - len(filter(r.Body, datalog.Atom.IsCondition))
}

func isTest(a datalog.Atom) bool {
	_, assigns := a.Result()
	return a.IsCondition() && !assigns
}

func isSafeTest(a datalog.Atom) bool { return isTest(a) && !a.MayFail() }

func rejectsNull(a datalog.Atom) bool {
	return isTest(a) && expr.NeedsAll(a.Relation.Condition.Expression)
}

// placeConditions gives each test that cannot fail to an atom that has all its inputs, if one does. An
// index can then serve it, and the atom may need only to be tested.
func (b *body) placeConditions() {
	for _, condition := range datalog.Conditions(b.rule.Body) {
		hasInputs := func(a datalog.Atom) bool { return a.IsPositive() && hasInputsOf(a, condition) }
		hasIndex := func(a datalog.Atom) bool {
			return hasInputs(a) && slices.ContainsFunc(positionsOf(a, condition.Has), a.Relation.IsIndexed)
		}
		i := slices.IndexFunc(b.rule.Body, hasIndex)
		if i < 0 {
			i = slices.IndexFunc(b.rule.Body, hasInputs)
		}
		if i < 0 || !isSafeTest(condition) {
			b.late = append(b.late, condition)
			continue
		}
		if b.local == nil {
			b.local = map[int][]datalog.Atom{}
		}
		b.local[i] = append(b.local[i], condition)
	}
}

func hasInputsOf(a, condition datalog.Atom) bool {
	variables := datalog.Variables(condition)
	return len(variables) > 0 && isSubset(variables, a.Args)
}

// needsComputed reports whether a negated atom has a variable that only a condition binds.
func (b *body) needsComputed(a datalog.Atom) bool {
	return a.Not && b.late != nil && !isSubset(datalog.Variables(a), datalog.Variables(filter(b.rule.Body, datalog.Atom.IsPositive)...))
}

// localTest returns a test on the arguments of one atom, after any condition that lets an index serve it.
func (b *body) localTest(test datalog.Atom, scan *Scan, a datalog.Atom, argument func(int) value.Expr) []*sqltree.Expr {
	written := b.write(test, func(v logic.Term) value.Expr { return argument(slices.Index(a.Args, v)) })
	return append(b.bounds(test, scan, a), written.SQL)
}

// bounds is narrowed for a test that compares an indexed column of moments with what no row changes.
func (b *body) bounds(test datalog.Atom, scan *Scan, a datalog.Atom) []*sqltree.Expr {
	c := test.Relation.Condition
	i := slices.Index(a.Args, datalog.Variables(test)[0])
	if len(test.Args) != 1 || !isReadByValue(a.Relation, i) || !a.Relation.Types[i].Kind.IsMoment() {
		return nil
	}
	column := a.Relation.Values[i].Columns[0]
	symbol, limit, isBound := expr.Bound(c.Expression)
	if !isBound || !a.Relation.Table.Columns[column].Indexed {
		return nil
	}
	day, err := b.writer(c).Value(&logic.Expression{Operator: "date", Operands: []*logic.Expression{limit}}, nil)
	if err != nil {
		return nil
	}
	return []*sqltree.Expr{value.MayBeStoredWithin(scan.Column(column).SQL, symbol, day.SQL)}
}

func (b *body) writer(c *datalog.Condition) *expr.Writer {
	w := &expr.Writer{Functions: xsd.Functions{Engine: b.Engine, Charset: b.Charset}, Typing: c.Typing, Place: wording.Printable(c.Origin.Position.String())}
	if b.clock != nil {
		w.Now = sqltree.Form("(SELECT c1 FROM {0})", sqltree.Name(b.clock.Name))
	}
	return w
}

// stopClock keeps the time in a table, where it would otherwise differ from statement to statement.
func (p *Planner) stopClock() {
	if p.Engine != value.SQLite || !p.Program.ReadsClock() {
		return
	}
	p.clock = p.newTable("clock", columnsOf(Numbered(1), []value.Type{{Kind: value.Timestamp}}))
	p.emit(&Create{Table: p.clock})
	p.emit(&Insert{Table: p.clock, Rows: &Project{Columns: unnamed(expr.Clock(p.Engine))}})
}

// write returns the SQL of a condition's expression.
func (b *body) write(a datalog.Atom, valueOf func(logic.Term) value.Expr) expr.Result {
	c := a.Relation.Condition
	inputs := make([]expr.Input, len(a.Inputs()))
	for i, t := range a.Inputs() {
		inputs[i].As = a.Relation.Types[i]
		if t.IsVar() {
			inputs[i].Expr = valueOf(t)
		} else {
			inputs[i].Expr = b.constantInput(t, inputs[i].As, a.MayFail())
		}
	}
	write := b.writer(c).Test
	if c.Assigns {
		write = b.writer(c).Value
	}
	result, err := write(c.Expression, inputs)
	b.err = cmp.Or(b.err, err)
	return result
}

// constantInput returns a constant that a pass has put in place of a variable. If it is no value of the
// variable's type, the other atoms match nothing. PostgreSQL would compute from it before it finds that.
func (b *body) constantInput(t logic.Term, as value.Type, mayFail bool) value.Expr {
	if !value.Fits(t, as.Kind) && as.Kind != value.Other {
		return value.Expr{SQL: value.Null(b.Engine, as), Type: as}
	}
	constant := b.Constants.Derived(t, as)
	if mayFail && b.Engine == value.Postgres {
		constant = sqltree.Form("(SELECT {0})", constant)
	}
	return value.Expr{SQL: constant, Type: as}
}

// outcome returns what a condition demands of a row, and binds the variable that it computes.
func (b *body) outcome(a datalog.Atom, written expr.Result) *sqltree.Expr {
	result, assigns := a.Result()
	if !assigns {
		return written.SQL
	}
	as := a.Relation.Types[len(a.Args)-1]
	computed := value.Expr{SQL: value.Convert(b.Engine, written.Expr, as), Type: as}
	switch known, isBound := b.bound[result]; {
	case !result.IsVar():
		return sqltree.Equal(b.Constants.Comparable(computed, result))
	case isBound:
		left, right := value.Comparable(b.Engine, known, computed)
		return value.Equal(left, right, value.Common(known.Type, as))
	}
	b.bound[result] = computed
	if written.MayLack {
		return value.IsPresent(computed)
	}
	return sqltree.True
}

func (b *body) valueOf(v logic.Term) value.Expr { return b.bound[v] }

// evaluate applies the conditions that have waited for the joins.
//
// A database may evaluate an expression for any row that it reads, before the joins and filters that
// drop the row. So one that can overflow is put under a CASE that repeats those.
func (b *body) evaluate(input Input) Input {
	var risky []datalog.Atom
	var waiting []logic.Term
	for _, a := range b.late {
		isWaiting := func(t logic.Term) bool { return slices.Contains(waiting, t) }
		if !slices.ContainsFunc(a.Args, isWaiting) {
			if written := b.write(a, b.valueOf); !written.MayFail {
				input = whereNeeded(input, b.outcome(a, written))
				continue
			}
		}
		risky = append(risky, a)
		if result, assigns := a.Result(); assigns && datalog.IsVariable(result) && b.bound[result].SQL == nil {
			waiting = append(waiting, result)
		}
	}
	if risky == nil {
		return input
	}
	input, guard := b.guarded(input)
	var tests []*sqltree.Expr
	guards := map[logic.Term]int{} // how many of the tests come before a variable's value
	for _, a := range risky {
		if result, assigns := a.Result(); assigns {
			guards[result] = len(tests)
		}
		if test := b.outcome(a, b.write(a, b.valueOf)); test != sqltree.True {
			tests = append(tests, test)
		}
	}
	for _, v := range waiting {
		b.bound[v] = value.Expr{SQL: guard(inTurn(tests[:guards[v]], b.bound[v].SQL)), Type: b.bound[v].Type}
	}
	if tests == nil {
		return input
	}
	return Where(input, guard(inTurn(tests[:len(tests)-1], tests[len(tests)-1])))
}

func whereNeeded(input Input, condition *sqltree.Expr) Input {
	if condition == sqltree.True {
		return input
	}
	return Where(input, condition)
}

// inTurn returns a value where all the tests hold. Each is evaluated only where those before it do.
func inTurn(tests []*sqltree.Expr, result *sqltree.Expr) *sqltree.Expr {
	for _, test := range slices.Backward(tests) {
		result = sqltree.If(test, result)
	}
	return result
}

// guarded returns the input, and what keeps an expression from the rows that are not in it. Where
// subqueries drop rows, no CASE can repeat that, and the input becomes a subquery with a limit, which
// neither engine moves a filter into.
func (b *body) guarded(input Input) (Input, func(*sqltree.Expr) *sqltree.Expr) {
	conditions, isPlain := b.conjuncts(input)
	guard := func(e *sqltree.Expr) *sqltree.Expr { return sqltree.If(sqltree.And(conditions...), e) }
	switch {
	case isPlain || b.isFlat:
		return input, guard
	case b.Engine == value.SQLite && b.readsNamedRecursion(): // it allows no subquery on that, but tests those of a row last
		return input, func(e *sqltree.Expr) *sqltree.Expr { return sqltree.Form("(SELECT {0})", guard(e)) }
	}
	kept := filter(b.neededBy(filter(indexesOf(b.rule.Body), func(i int) bool { return b.needsComputed(b.rule.Body[i]) })),
		func(v logic.Term) bool { return b.bound[v].SQL != nil })
	input = b.subselect(input, kept, func(rows Query) Query { return &Limit{Query: rows, Count: NoLimit} })
	return input, func(e *sqltree.Expr) *sqltree.Expr { return e }
}

// conjuncts returns the conditions of an input's filters and inner joins, and whether nothing else drops a row.
func (b *body) conjuncts(input Input) (conditions []*sqltree.Expr, areAll bool) {
	switch input := input.(type) {
	case *Filter:
		conditions, areAll = b.conjuncts(input.Input)
		return append(conditions, input.Conditions...), areAll
	case *Join:
		conditions, areAll = b.conjuncts(input.Left)
		if input.Kind != Inner {
			return conditions, false
		}
		right, areAllOnRight := b.conjuncts(input.Right)
		return slices.Concat(conditions, each(input.Keys, Key.Condition), right), areAll && areAllOnRight
	case *Scan:
		return nil, input.Table != nil && b.holdsRows(input.Table)
	}
	return nil, true
}

// holdsRows reports whether a table's rows are there before a query reads it, as a view's are not.
func (b *body) holdsRows(t *Table) bool {
	for _, from := range b.instead {
		if from.table == t {
			return true
		}
	}
	if t.Kind == Stored {
		return !t.Source.Computed
	}
	return b.inTables
}

func (b *body) readsNamedRecursion() bool {
	for _, from := range b.instead {
		if from.table.Kind == Named {
			return true
		}
	}
	return false
}
