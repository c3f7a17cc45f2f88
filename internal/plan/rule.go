package plan

import (
	"maps"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
)

// body is a rule on its way to a query.
type body struct {
	*Planner
	rule   *datalog.Rule
	about  string
	hint   hint
	method Method
	// sizes has that of each atom. They are mere guesses unless isMeasured.
	sizes      []size
	isMeasured bool
	// instead has the atoms that read the rows of a recursion from another table than their relation's.
	instead map[int]access
	// driver is the atom to start from.
	driver int
	// isRepeated is set for a rule that runs in each round of a recursion, and so must not read whole tables.
	isRepeated bool
	// respelled lists the variables that the driver only looks for. They are spelled as a later atom has them.
	respelled []logic.Term

	// local has, for some positive atoms, the tests that need no other, and late has the other conditions.
	local map[int][]datalog.Atom
	late  []datalog.Atom

	aliases namer
	bound   map[logic.Term]value.Expr
}

const noDriver = -1

// hint is what a rule that the planner made says beyond Datalog.
type hint struct {
	// ascending, if set, is two variables of which the first must be less than the second.
	ascending []logic.Term
	// unique is set if the rule derives no row twice.
	unique bool
}

// access says where the rows of an atom are.
type access struct {
	table *Table
	// query, if set, gives the rows. The table then only describes them.
	query Query
	// slots, if set, says which column each argument is, in a table that several relations share. The
	// atom's rows are those with its member number in the first column.
	slots  []int
	member int
	// hashed lists the arguments whose hashes an index holds.
	hashed []int
}

// usualMethod is how a rule joins outside a recursion. SQLite does well only when told how.
func (p *Planner) usualMethod() Method {
	if p.Engine == value.SQLite && p.Database != nil && !p.Lasting {
		return Lookup
	}
	return Free
}

func (p *Planner) newBody(r *datalog.Rule, method Method) *body {
	b := &body{Planner: p, rule: r, about: describe(r), hint: p.hints[r], method: method, driver: noDriver}
	b.placeConditions()
	b.isMeasured = b.needsSizes()
	b.sizes = lists.Map(r.Body, b.sizeFor)
	return b
}

// exclude has the body match only where an atom does not hold.
func (b *body) exclude(a datalog.Atom) {
	a.Not = true
	b.rule = b.rule.With(b.rule.Head, append(slices.Clone(b.rule.Body), a)...)
	b.sizes = append(b.sizes, b.sizeFor(a))
}

func (b *body) sizeFor(a datalog.Atom) size {
	if b.isMeasured && !a.IsCondition() {
		return b.sizeOf(a)
	}
	return guess(a.Relation)
}

// needsSizes reports whether a choice depends on them. A database that orders the joins knows them
// itself, but does not drop repeated rows midway, as a long join over whole tables may need.
func (b *body) needsSizes() bool {
	isRestricted := func(a datalog.Atom) bool { return a.Relation.Restricted || slices.ContainsFunc(a.Args, isConstant) }
	switch {
	case b.Explaining, b.method == Hash:
		return true
	case b.method == Lookup:
		return tablesRead(b.rule) > 1
	}
	return b.Database != nil && !b.Lasting && tablesRead(b.rule) > 2 && !slices.ContainsFunc(b.rule.Body, isRestricted)
}

// branch returns the query of a rule that runs once.
func (p *Planner) branch(r *datalog.Rule) branch {
	b := p.newBody(r, p.usualMethod())
	matches := b.branch(b.arrange())
	if head := r.Head.Relation; head.Arity == 0 && !p.isFlat && head == p.Program.Unmerged() {
		return p.firstOf(matches, p.tableOf(head))
	}
	return matches
}

// firstOf stops at the first row of a branch that may have very many, but most often has none. Apart from
// the limit, PostgreSQL plans it for all its rows, and does not bet on an early one.
func (p *Planner) firstOf(b branch, like *Table) branch {
	matches := p.namedTable("matches", like.Columns)
	first := &With{Definitions: []Definition{{Table: matches, Query: b.Project, Once: p.Engine == value.Postgres}}, Query: &Limit{Query: rowsOf(matches), Count: 1}}
	return branch{Project: &Project{Input: &Scan{Query: first, Alias: "t"}, Columns: unnamed(orHolds(nil)...)}, unique: true}
}

func (b *body) branch(a arrangement) branch {
	b.aliases, b.bound = namer{}, map[logic.Term]value.Expr{}
	var input Input
	var waiting []link
	for _, l := range a.links {
		if b.needsComputed(b.rule.Body[l.atom]) {
			waiting = append(waiting, l)
			continue
		}
		input = b.join(input, l)
		if l.kept != nil {
			input = b.subselect(input, l.kept, func(rows Query) Query { return &Distinct{Query: rows} })
		}
	}
	input = b.evaluate(input)
	for _, l := range waiting {
		input = b.join(input, l)
	}
	if pair := b.hint.ascending; pair != nil {
		input = Where(input, value.AnyOrder(b.bound[pair[0]], b.bound[pair[1]]))
	}
	input = Where(input, b.hasParameters()...)
	var columns []*sqltree.Expr
	for i, t := range b.rule.Head.Args {
		if ofType := b.rule.Head.Relation.GivenType(i); t.IsVar() {
			columns = append(columns, b.shortEnough(t, value.Convert(b.Engine, b.joined(t), ofType), ofType))
		} else {
			columns = append(columns, b.Constants.Derived(t, ofType))
		}
	}
	project := &Project{About: b.about, Input: input, Columns: unnamed(orHolds(columns)...)}
	return branch{Project: project, unique: b.hint.unique || b.isUnique(a), scatters: b.scatters(a)}
}

// joined returns the value of a variable. A moment has the type that all its columns share, so that its
// text does not depend on which was read first.
func (b *body) joined(v logic.Term) value.Expr {
	e := b.bound[v]
	if shared := datalog.TypeIn(v, b.rule.Body); shared.Kind.IsMoment() && shared.Kind != e.Type.Kind {
		return value.Expr{SQL: value.Convert(b.Engine, e, shared), Type: shared}
	}
	return e
}

// join adds an atom to the input, which is nil at first.
func (b *body) join(left Input, l link) Input {
	bound := b.bound
	if l.kind != Inner {
		bound = maps.Clone(bound)
	}
	isFirst := left == nil && l.kind == Inner
	from := b.access(l, isFirst)
	if from.atom.Relation == b.rule.Body[l.atom].Relation { // a copy has only the rows that pass
		from.tests = b.local[l.atom]
	}
	scan := &Scan{Table: from.table, Alias: b.aliases.alias(from.atom.Relation.Name)}
	if b.isMeasured {
		scan.Rows = l.size
	}
	right, keys := b.read(scan, from, bound)
	if isFirst {
		return right
	}
	join := &Join{Kind: l.kind, Left: left, Right: right, Keys: keys, Fixed: b.method != Free && b.Engine == value.SQLite}
	// SQLite runs EXISTS for each row, which takes an index. It runs IN once, and can start from it.
	canCollect := l.kind == Semi || l.kind == Anti && (from.atom.Relation.Table != nil || !b.inTables && !b.isRepeated)
	join.BuildsSet = b.Engine == value.SQLite && canCollect && len(keys) > 0 && !from.isIndexed
	if b.isMeasured {
		join.Rows = max(1, l.after)
	}
	return join
}

// read filters the scan of an atom's table. It returns how that meets the variables bound so far, and binds the others.
func (b *body) read(scan *Scan, from route, bound map[logic.Term]value.Expr) (Input, []Key) {
	a := from.atom
	conditions := b.narrowed(scan, a)
	if from.member != 0 {
		conditions = append(conditions, sqltree.Equal(scan.Column(0).SQL, sqltree.Int(from.member)))
	}
	argument := func(i int) value.Expr {
		if from.slots != nil {
			return scan.Column(from.slots[i])
		}
		return b.argument(scan, a.Relation, i)
	}
	// equate adds the hashes too, where an index holds those.
	equate := func(i int, own, other *sqltree.Expr, otherType value.Type) []Key {
		keys := []Key{{Left: other, Right: own, Type: value.Common(argument(i).Type, otherType)}}
		if r := a.Relation; r.IsIndexed(i) && !r.Values[i].Shown && sqltree.Same(own, argument(i).SQL) {
			keys = b.seekKeys(scan, r.Values[i].Columns[0], keys[0])
		}
		if slices.Contains(from.hashed, i) {
			keys = append(keys, hashesOf(keys[0], argument(i).Type))
		}
		return keys
	}
	var keys, tests []Key
	for i, t := range a.Args {
		first, isShardKey := b.mainPosition(a, t)
		other, isBound := bound[t]
		switch {
		case t == datalog.Any():
		case !t.IsVar() && a.Relation.Table != nil && a.Relation.Values[i].Shape != nil:
			conditions = append(conditions, b.spells(scan, a.Relation, i, t))
		case seeksInOwnType(a.Relation, i, t):
			conditions = append(conditions, b.Constants.Stores(scan.Column(a.Relation.Values[i].Columns[0]), t))
		case !t.IsVar():
			own, constant := b.Constants.Comparable(argument(i), t)
			tests = append(tests, equate(i, own, constant, value.TypeOf(t))...)
		case i != first:
			own, earlier := value.Comparable(b.Engine, argument(i), argument(first))
			conditions = append(conditions, value.Equal(own, earlier, value.Common(argument(i).Type, argument(first).Type)))
		case isBound:
			own, earlier := value.Comparable(b.Engine, argument(i), other)
			if !from.isIndexed && b.hasIndexElsewhere(a, t) {
				earlier, own = value.Comparable(b.Engine, other, argument(i))
			}
			keys = append(keys, equate(i, own, earlier, other.Type)...)
			if isShardKey || slices.Contains(b.respelled, t) {
				bound[t] = argument(i)
			}
		default:
			bound[t] = argument(i)
			if b.occurrences(t) == 1 {
				conditions = append(conditions, b.notNull(scan, a.Relation, i)...)
			}
		}
	}
	conditions = append(conditions, lists.Map(tests, Key.Condition)...)
	for _, test := range from.tests {
		conditions = append(conditions, b.localTest(test, scan, a, argument)...)
	}
	if from.query != nil {
		scan.Table, scan.Query = nil, from.query
	}
	return Where(scan, conditions...), keys
}

// hasIndexElsewhere reports whether a variable is in an indexed column of another atom. Where either of two
// columns could be converted, that one should not be.
func (b *body) hasIndexElsewhere(own datalog.Atom, v logic.Term) bool {
	return slices.ContainsFunc(b.rule.Body, func(a datalog.Atom) bool {
		return !a.Equal(own) && a.Has(v) && a.Relation.IsIndexed(slices.Index(a.Args, v))
	})
}

// occurrences counts a variable in the positive atoms, and in the tests that NULL fails. One that occurs twice is compared, and so not NULL.
func (b *body) occurrences(v logic.Term) int {
	n := 0
	for _, a := range b.rule.Body {
		if a.IsPositive() || rejectsNull(a) {
			n += len(positionsOf(a, func(t logic.Term) bool { return t == v }))
		}
	}
	return n
}

// subselect puts the values of some variables through a subquery, and forgets all others.
func (b *body) subselect(input Input, kept []logic.Term, query func(rows Query) Query) Input {
	project := &Project{Input: input}
	scan := &Scan{Query: query(project), Alias: b.aliases.alias("part")}
	bound := map[logic.Term]value.Expr{}
	for i, name := range Numbered(len(kept)) {
		project.Columns = append(project.Columns, Column{Value: b.bound[kept[i]].SQL, Name: name})
		bound[kept[i]] = value.Expr{SQL: sqltree.Column(scan.Alias, name), Type: b.bound[kept[i]].Type}
	}
	if len(kept) == 0 {
		project.Columns = unnamed(orHolds(nil)...)
	}
	b.bound = bound
	return scan
}

// isUnique reports whether the head's values determine a row of each joined atom, by their keys.
func (b *body) isUnique(a arrangement) bool {
	known := datalog.Variables(b.rule.Head)
	isDetermined := func(l link) bool {
		atom := b.rule.Body[l.atom]
		return identifiesRow(atom.Relation, positionsOf(atom, func(t logic.Term) bool { return !t.IsVar() || slices.Contains(known, t) }))
	}
	open := lists.Filter(a.links, func(l link) bool { return l.kind == Inner })
	for len(open) > 0 {
		n := slices.IndexFunc(open, isDetermined)
		if n < 0 {
			return false
		}
		known = append(known, datalog.Variables(b.rule.Body[open[n].atom])...)
		open = slices.Delete(open, n, n+1)
	}
	return true
}

// describe returns, for a comment, a line for each written rule that a rule came from, or else the rule.
func describe(r *datalog.Rule) string {
	if origins := wording.Origins(r.Origins); origins != nil {
		return strings.Join(origins, "\n")
	}
	return wording.Printable(r.String())
}
