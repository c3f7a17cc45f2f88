package sqlgen

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// rowsAtOnce bounds the rows of one INSERT.
const rowsAtOnce = 20_000

// Fixpoint returns the steps that compute every relation into a table, stratum by stratum. What
// the generator writes afterwards reads those tables. All must run in one transaction.
func (g *Generator) Fixpoint() []Step {
	g.inTables = true
	joined := map[*datalog.Relation]bool{}
	for _, r := range g.program.Rules {
		for _, a := range r.Body {
			joined[a.Relation] = joined[a.Relation] || len(r.Body) > 1
		}
	}
	all := steps(g.dialect.open()...)
	derived := g.program.ByHead()
	for _, r := range g.program.Relations() {
		if r.Table == nil && derived[r] == nil {
			all = append(all, steps(g.listed(g.tableOf(r), r.Rows, joined[r])...)...)
		}
	}
	for _, s := range g.strata {
		all = append(all, g.compute(s)...)
		for _, r := range s.Relations {
			if joined[r] {
				all = append(all, steps(g.dialect.analyze(g.tableOf(r))...)...)
			}
		}
	}
	return all
}

func (g *Generator) compute(s *datalog.Stratum) []Step {
	// A recursion over tags alone is no larger than the rules make it, and one statement does it faster.
	if only := s.Relations[0]; len(s.Relations) == 1 && s.IsRecursive() && s.IsLinear() && g.dialect == Postgres() &&
		only.Arity > 0 && !slices.ContainsFunc(only.Types, func(t datalog.Type) bool { return t.Kind != datalog.Tag }) {
		t := g.tableOf(only)
		if definition, err := g.dialect.recursion(g.newRecursion(s)); err == nil {
			rest := " FROM " + parenthesised("WITH RECURSIVE "+definition+"\nSELECT * FROM "+t.name) + " AS closure"
			return steps(g.create(t, []branch{{about: describe(s.Rules[len(s.Rules)-1]), columns: []string{"*"}, rest: rest, unique: true}})...)
		}
	}
	var all []Step
	for _, r := range s.Relations {
		var branches []branch
		for _, rule := range s.Rules {
			if rule.Head.Relation == r && len(s.Recursions(rule)) == 0 {
				branches = append(branches, g.branch(rule))
			}
		}
		all = append(all, steps(g.create(g.tableOf(r), branches)...)...)
	}
	if s.IsRecursive() {
		all = append(all, g.iterate(s)...)
	}
	return all
}

func (g *Generator) create(t table, branches []branch) []Statement {
	if t.marker == "" {
		g.work = append(g.work, t)
	}
	return g.dialect.create(t, branches)
}

// listed makes a table of listed rows.
func (g *Generator) listed(t table, rows [][]logic.Term, analyze bool) []Statement {
	statements := append(g.create(t, nil), g.insert(t, rows)...)
	if analyze {
		statements = append(statements, g.dialect.analyze(t)...)
	}
	return statements
}

func (g *Generator) insert(t table, rows [][]logic.Term) []Statement {
	var statements []Statement
	for chunk := range slices.Chunk(rows, rowsAtOnce) {
		statements = append(statements, statement("INSERT INTO ", t.name, " ", g.values(t, chunk)))
	}
	return statements
}

// Insert returns statements that add new rows to an output's table, after Fixpoint.
func (g *Generator) Insert(r *datalog.Relation, rows [][]logic.Term) []Statement {
	return g.insert(g.tableOf(r), rows)
}

// Cleanup drops the tables that were needed only on the way.
func (g *Generator) Cleanup() []Statement { return g.dialect.cleanup(g.work) }

// loopPlan is the semi-naive evaluation of a stratum, for a dialect to put into statements.
//
// Invariant, between rounds: every fact that one rule derives from the tables "all" is in "all"
// or in "next", and those two are disjoint. The loop ends because "all" grows in each round.
type loopPlan struct {
	relations []loopRelation
	lookups   []lookup
	names     namer
	// ordered is set where joins must run in the order written. No planner can tell how a packed
	// relation joins with itself, but we know its rules.
	ordered bool
}

type loopRelation struct {
	// delta holds what the last round added to all, and next what this one finds.
	all, delta, next table
	// first derives from all that is known, and later from what involves a delta.
	first, later []branch
}

func (g *Generator) iterate(s *datalog.Stratum) []Step {
	isPacked := slices.ContainsFunc(s.Relations, func(r *datalog.Relation) bool { return r.Arity > 0 && r.Types[0].Kind == datalog.Tag })
	plan := loopPlan{names: g.names, ordered: isPacked && !s.IsLinear() || !g.dialect.plansJoins()}
	index := map[*datalog.Relation]int{}
	var all []Step
	for i, r := range s.Relations {
		own := loopRelation{all: g.tableOf(r)}
		own.delta, own.next = g.sibling(own.all, r.Name+"_delta"), g.sibling(own.all, r.Name+"_next")
		index[r], plan.relations = i, append(plan.relations, own)
		all = append(all, steps(slices.Concat(g.create(own.delta, nil), g.create(own.next, nil), g.dialect.analyze(own.all))...)...)
	}
	for _, r := range s.Rules {
		recursions := s.Recursions(r)
		if len(recursions) == 0 {
			continue
		}
		own := &plan.relations[index[r.Head.Relation]]
		onlyNew := *r
		if !g.dialect.plansJoins() { // otherwise, what is known is taken out afterwards
			onlyNew.Body = append(slices.Clone(r.Body), datalog.Atom{Relation: r.Head.Relation, Args: r.Head.Args, Not: true})
		}
		compile := func(driver int, instead map[int]access) branch {
			b := (&body{Generator: g, rule: &onlyNew, driver: driver, instead: instead, lookups: &plan.lookups, ordered: plan.ordered}).branch()
			b.about = describe(r)
			return b
		}
		if !r.Satisfied {
			own.first = append(own.first, compile(-1, nil))
		}
		for _, i := range recursions {
			own.later = append(own.later, compile(i, map[int]access{i: {table: plan.relations[index[r.Body[i].Relation]].delta}}))
		}
	}
	return append(all, g.dialect.loop(plan)...)
}

func (g *Generator) sibling(of table, stem string) table {
	t := g.newTable(stem, of.columns, of.types)
	t.placement = of.placement
	return t
}

// loop returns the loop, given how a dialect empties a table,
// gets ready to read a delta, and fills a relation's next.
func (l loopPlan) loop(empty func(table) Statement, ready func(table) []Statement, derive func(loopRelation, []branch) []Statement) *Loop {
	var first, advance, later []Statement
	var pending []string
	for _, r := range l.relations {
		first, later = append(first, derive(r, r.first)...), append(later, derive(r, r.later)...)
		pending = append(pending, "EXISTS (SELECT 1 FROM "+r.next.name+" LIMIT 1)")
		// Not SELECT *: some versions of SQLite copy such a table wholesale, and then leave the trigger.
		found := " SELECT " + list(r.next.columns) + " FROM " + r.next.name
		advance = append(advance,
			empty(r.delta),
			statement("INSERT INTO ", r.delta.name, found),
			statement("INSERT INTO ", r.all.name, found),
			empty(r.next))
		advance = append(advance, ready(r.delta)...)
	}
	return &Loop{First: first, While: "SELECT 1 WHERE " + strings.Join(pending, " OR "), Round: append(advance, later...), LateRound: longLoop}
}

// withoutKnown takes the known facts out of next. As a join, that hashes whichever side is smaller;
// NOT EXISTS would hash all that is known, in every round.
func (r loopRelation) withoutKnown() Statement {
	same := each(r.all.columns, func(column string) string { return "n." + column + " = a." + column })
	return statement("DELETE FROM ", r.next.name, " AS n USING ", r.all.name, " AS a WHERE ", strings.Join(same, " AND "))
}

// keys returns the primary keys of the tables that the loop looks rows up in.
func (l loopPlan) keys() []lookup {
	var keys []lookup
	for _, used := range l.lookups {
		keys = append(keys, lookup{used.table, keyOrder(used.table.types)})
	}
	return keys
}

// about returns what a statement of these branches computes.
func about(branches []branch) string {
	if len(branches) == 0 {
		return ""
	}
	text := strings.ReplaceAll(branches[0].about, "\n", "; ")
	if len(branches) > 1 && text != "" {
		return text + ", and others of that head"
	}
	return text
}
