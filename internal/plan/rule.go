package plan

import (
	"slices"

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
	about  []string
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
	isRestricted := func(a datalog.Atom) bool {
		return a.Relation.Restricted || slices.ContainsFunc(a.Args, datalog.IsConstant)
	}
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
	input = Where(input, b.parameterTests()...)
	var columns []*sqltree.Expr
	for i, t := range b.rule.Head.Args {
		if ofType := b.rule.Head.Relation.GivenType(i); t.IsVar() {
			columns = append(columns, b.withLengthLimit(t, value.Convert(b.Engine, b.joined(t), ofType), ofType))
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

// describe returns, for a comment, a line for each written rule that a rule came from, or else the rule.
func describe(r *datalog.Rule) []string {
	if origins := wording.Origins(r.Origins); origins != nil {
		return origins
	}
	return []string{wording.Printable(r.String())}
}
