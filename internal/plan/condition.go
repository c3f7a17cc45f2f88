package plan

import (
	"cmp"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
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
	return len(r.Body) - len(lists.Filter(r.Body, datalog.Atom.IsCondition))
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
			return hasInputs(a) && slices.ContainsFunc(a.Positions(condition.Has), a.Relation.IsIndexed)
		}
		i := slices.IndexFunc(b.rule.Body, hasIndex)
		if i < 0 {
			i = slices.IndexFunc(b.rule.Body, hasInputs)
		}
		if i < 0 || !isSafeTest(condition) || b.isLongOverLongColumn(condition) {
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
	return len(variables) > 0 && lists.IsSubset(variables, a.Args)
}

// needsComputed reports whether a negated atom has a variable that only a condition binds.
func (b *body) needsComputed(a datalog.Atom) bool {
	return a.Not && b.late != nil && !lists.IsSubset(datalog.Variables(a), readVariables(b.rule))
}

// localTest returns a test on the arguments of one atom, after any condition that lets an index serve it.
func (b *body) localTest(test datalog.Atom, scan *Scan, a datalog.Atom, argument func(int) value.Expr) []*sqltree.Expr {
	written := b.write(test, func(v logic.Term) value.Expr { return argument(slices.Index(a.Args, v)) })
	return append(b.rangePrefilter(test, scan, a), written.SQL)
}

// rangePrefilter is prefilters for a test that compares an indexed column of moments with what no row changes.
func (b *body) rangePrefilter(test datalog.Atom, scan *Scan, a datalog.Atom) []*sqltree.Expr {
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

// fixClock keeps the time in a table, where it would otherwise differ from statement to statement.
func (p *Planner) fixClock() {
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

// joinsOnComputed reports whether SQLite may have to join on a value that a stratum computes. It makes an
// index for that only if it does not merge the stratum's query into the join.
func (p *Planner) joinsOnComputed(s *datalog.Stratum) bool {
	assigns := func(a datalog.Atom) bool { return a.IsCondition() && !isTest(a) }
	computes := slices.ContainsFunc(s.Rules, func(r *datalog.Rule) bool { return slices.ContainsFunc(r.Body, assigns) })
	return p.Engine == value.SQLite && computes && joinedRelations(p.Program.Rules)[s.Relations[0]]
}

// readVariables lists those of a rule that get their values from rows, and not from conditions.
func readVariables(r *datalog.Rule) []logic.Term {
	return datalog.Variables(lists.Filter(r.Body, datalog.Atom.IsPositive)...)
}
