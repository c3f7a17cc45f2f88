package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// closure computes a linear stratum in PostgreSQL by one WITH RECURSIVE, which is several times as
// fast as a loop. That keeps every row in memory, whatever the settings say. So it is stopped at as
// many rows as fit, and if it comes to that, a loop goes on from there.
//
// SQLite computes so only a recursion that may never end, since a loop of a row a round would take
// hours to reach the limit. It keeps the rows on disk.
func (p *Planner) closure(s *datalog.Stratum) {
	starts, rows := p.closureStarts(s)
	steps := lists.Filter(s.Rules, func(r *datalog.Rule) bool { return len(s.Recursions(r)) > 0 && p.canApply(r) })
	if len(starts) == 0 || len(steps) == 0 {
		p.start(datalog.NewStratum(s.Relations, starts))
		return
	}
	method := p.closureMethod(s, steps, rows)
	r := p.newRecursion(s)
	definition := r.define(slices.Concat(starts, steps), method)
	most, feeding := p.mostRows()+1, s.Feeding()
	if p.Engine == value.Postgres {
		if fit := p.rowsThatFit(r.table, starts); fit < most || feeding == nil {
			most = fit
		}
	}
	found := p.tableOf(s.Relations[0])
	if r.isShared() {
		found = p.newTable(s.Relations[0].Name+"_members", r.table.Columns)
		found.Key = nil // a member has NULL in the columns that it does not use
	}
	p.joinBy(method)
	p.create(found, &With{Definitions: []Definition{definition}, Query: &Limit{Query: rowsOf(r.table), Count: most}})
	p.joinBy(Free)
	p.refuseBeyondLimit(feeding, found)
	if r.isShared() {
		for _, member := range s.Relations {
			p.create(p.tableOf(member), r.rowsOf(member, found))
		}
	}
	if feeding != nil && most > p.mostRows() {
		return
	}
	p.whenFull(found, most, func() {
		for _, start := range starts { // the limit may have come even before all of these
			p.addMissing(start)
		}
		p.resume(s)
	})
}

// create makes a table with the rows of a query, which has none twice.
func (p *Planner) create(t *Table, rows Query) {
	if !p.hasKeys() {
		p.emit(&Create{Table: t, Rows: rows})
		return
	}
	p.emit(&Create{Table: t})
	p.emit(&Insert{Table: t, Rows: rows})
}

// closureStarts puts the rows that a stratum starts from into tables of their own, since their joins
// may need another method. It returns rules that read those, and how many rows they have.
func (p *Planner) closureStarts(s *datalog.Stratum) (starts []*datalog.Rule, rows float64) {
	for _, r := range s.Relations {
		start := r.Like(r.Name + "_start")
		rules := lists.Map(p.startingRules(s, r), func(rule *datalog.Rule) *datalog.Rule {
			own := rule.With(rule.Head.On(start), rule.Body...)
			p.hints[own] = p.hints[rule]
			return own
		})
		if len(rules) == 0 {
			continue
		}
		p.start(p.stratum(start, rules))
		p.analyze(p.tableOf(start)) // PostgreSQL sizes the recursion's hash table by it
		all := datalog.Atom{Relation: start, Args: datalog.Numbered(r.Arity)}
		starts = append(starts, &datalog.Rule{Head: all.On(r), Body: []datalog.Atom{all}})
		rows += p.sizeOf(all).rows
	}
	return starts, rows
}

// closureMethod hashes the tables that the steps join if PostgreSQL will keep the hash tables from
// round to round. It does where they fit in memory, and it expects each round to have more rows than
// they do: ten times those of the start. Otherwise it would read them anew in each round.
func (p *Planner) closureMethod(s *datalog.Stratum, steps []*datalog.Rule, start float64) Method {
	const negligible, mostHashed = 1000, 2_000_000
	if p.Engine == value.SQLite {
		return Lookup
	}
	for _, r := range steps {
		for _, a := range r.Body {
			if !s.Has(a.Relation) && !a.IsCondition() && p.sizeOf(a).rows > min(mostHashed, max(negligible, 5*start)) {
				return Lookup
			}
		}
	}
	return Hash
}

// whenFull plans what is to be done only if a table has so many rows.
func (p *Planner) whenFull(t *Table, rows int64, plan func()) {
	if p.isAdaptive() {
		if p.rows[t] >= rows {
			plan()
		}
		return
	}
	indexes, copies := p.indexes, p.copies
	steps := p.record(plan)
	p.indexes, p.copies = indexes, copies // later steps cannot count on those made here
	p.emit(&When{About: "the recursion was stopped before it filled the memory", Query: &Limit{Query: rowsOf(t), Count: 1, Offset: rows - 1}, Steps: steps})
}

// addMissing adds the rows of a rule that its head lacks.
func (p *Planner) addMissing(r *datalog.Rule) {
	b := p.newBody(r, Free)
	b.exclude(r.Head)
	p.emit(&Insert{Table: p.tableOf(r.Head.Relation), Rows: b.branch(b.arrange()).Project})
}
