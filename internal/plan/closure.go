package plan

import (
	"slices"
	"strconv"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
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
		p.analyzeIf(true, p.tableOf(start)) // PostgreSQL sizes the recursion's hash table by it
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

// memory returns the bytes that a recursion may take: three quarters of effective_cache_size, by which
// the server's owner says how much memory it has to spare.
func (p *Planner) memory() int64 {
	var spare int64 = 4 << 30 // the setting's default
	if p.Database != nil {
		spare = p.askNumber(&Project{Columns: unnamed(sqltree.Form("pg_size_bytes(current_setting('effective_cache_size'))"))})
	}
	return spare / 4 * 3
}

// rowsThatFit estimates how many rows of a table a recursion can keep in memory. They are taken to be
// at least as wide as those that it starts from.
func (p *Planner) rowsThatFit(t *Table, starts []*datalog.Rule) int64 {
	const overhead, fixed, variable = 64, 8, 64 // in bytes
	var width int64
	for _, column := range t.Columns {
		if kind := column.Type.Kind; kind == value.Text || kind == value.Binary || kind == value.Other {
			width += variable
		} else {
			width += fixed
		}
	}
	if isVariable := width > fixed*int64(len(t.Columns)); isVariable && p.isAdaptive() {
		for _, start := range starts {
			width = max(width, p.widthOf(p.tableOf(start.Body[0].Relation)))
		}
	}
	return max(1, p.memory()/(overhead+width))
}

// widthOf returns the mean bytes of a table's first rows, or 0 if it has none.
func (p *Planner) widthOf(t *Table) int64 {
	first := &Scan{Query: &Limit{Query: rowsOf(t), Count: catalog.SampleSize}, Alias: "t"}
	return p.askNumber(&Aggregate{Input: first, Columns: unnamed(sqltree.Form("CAST(coalesce(avg(pg_column_size(t.*)), 0) AS bigint)"))})
}

// askNumber returns the one whole number that a query gives, or 0 after a failure.
func (p *Planner) askNumber(q Query) int64 {
	var n int64
	for _, row := range p.ask(q) {
		n, _ = strconv.ParseInt(row[0], 10, 64)
	}
	return n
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
