package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/expr"
	"github.com/rewritesql/rewrite-sql/logic"
)

// evaluate applies the conditions that have waited for the joins. A long value that one of them reads
// goes through a subquery first, so that it is computed once, and the expressions do not nest.
func (b *body) evaluate(input Input) Input {
	var long []logic.Term
	isLong := func(t logic.Term) bool { return slices.Contains(long, t) }
	first, isFenced := 0, false
	for i, a := range b.late {
		if (slices.ContainsFunc(a.Inputs(), isLong) || !isFenced && b.isLongOverLongColumn(a)) && b.canNest() {
			input = b.fenced(b.evaluateTogether(input, b.late[first:i]))
			first, long, isFenced = i, nil, true
		}
		if result, assigns := a.Result(); assigns && b.hasLongSQL(a) {
			long = append(long, result)
		}
	}
	return b.evaluateTogether(input, b.late[first:])
}

func (b *body) hasLongSQL(a datalog.Atom) bool {
	const short = 200
	anyColumn := func(v logic.Term) value.Expr {
		return value.Expr{SQL: sqltree.Column("t", "c1"), Type: a.Relation.Types[slices.Index(a.Args, v)]}
	}
	return b.write(a, anyColumn).SQL.Size() > short
}

// isLongOverLongColumn reports whether a long expression reads a SQLite column by value, whose SQL is long too.
func (b *body) isLongOverLongColumn(condition datalog.Atom) bool {
	respells := func(a datalog.Atom) bool {
		return slices.ContainsFunc(a.Positions(condition.Has), func(i int) bool { return isReadByValue(a.Relation, i) })
	}
	_, _, isBound := expr.Bound(condition.Relation.Condition.Expression)
	return !isBound && slices.ContainsFunc(b.rule.Body, respells) && b.hasLongSQL(condition)
}

// canNest reports whether the input can become a subquery. SQLite allows none on the rows of WITH RECURSIVE.
func (b *body) canNest() bool {
	return !b.isFlat && (b.Engine == value.Postgres || !b.readsNamedRecursion())
}

// fenced makes the input a subquery with a limit, which neither engine merges with the query around it.
func (b *body) fenced(input Input) Input {
	negated := lists.Filter(lists.Indexes(b.rule.Body), func(i int) bool { return b.needsComputed(b.rule.Body[i]) })
	kept := lists.Filter(b.neededBy(negated), func(v logic.Term) bool { return b.bound[v].SQL != nil })
	return b.subselect(input, kept, fence)
}

// evaluateTogether applies some conditions within one SELECT.
//
// A database may evaluate an expression for any row that it reads, before the joins and filters that
// drop the row. So one that can overflow is put under a CASE that repeats those.
func (b *body) evaluateTogether(input Input, conditions []datalog.Atom) Input {
	var risky []datalog.Atom
	var waiting []logic.Term
	for _, a := range conditions {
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
// subqueries drop rows, no CASE can repeat that, and the input is fenced.
func (b *body) guarded(input Input) (Input, func(*sqltree.Expr) *sqltree.Expr) {
	conditions, isPlain := b.conjuncts(input)
	guard := func(e *sqltree.Expr) *sqltree.Expr { return sqltree.If(sqltree.And(conditions...), e) }
	switch {
	case isPlain || b.isFlat:
		return input, guard
	case !b.canNest(): // SQLite tests the subqueries of a row last
		return input, func(e *sqltree.Expr) *sqltree.Expr { return sqltree.Form("(SELECT {0})", guard(e)) }
	}
	return b.fenced(input), func(e *sqltree.Expr) *sqltree.Expr { return e }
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
		return slices.Concat(conditions, lists.Map(input.Keys, Key.Condition), right), areAll && areAllOnRight
	case *Scan:
		_, isFenced := input.Query.(*Limit)
		return nil, isFenced || input.Table != nil && b.holdsRows(input.Table)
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
