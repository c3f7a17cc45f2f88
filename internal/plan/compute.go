package plan

import (
	"errors"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// ErrUnmerged ends the evaluation of a program that assumed too little about the names that merge.
var ErrUnmerged = errors.New("more names merge than was assumed")

// computeAll fills the tables, stratum by stratum.
func (p *Planner) computeAll() {
	p.emit(&Open{})
	p.fixClock()
	joined := joinedRelations(p.Program.Rules)
	for _, r := range p.Program.Relations() {
		if r.Table == nil && r.Condition == nil && p.stratumOf[r] == nil {
			p.fillListed(p.tableOf(r), r.Rows)
			if joined[r] {
				p.analyze(p.tableOf(r))
			}
		}
	}
	unmerged := p.Program.Unmerged()
	for i, s := range p.strata {
		p.position = Position{Stratum: i, Strata: len(p.strata)}
		p.compute(s, joined)
		if p.err == nil && s.Has(unmerged) && p.rows[p.tableOf(unmerged)] > 0 {
			p.err = ErrUnmerged
			return
		}
	}
	for _, index := range p.indexes {
		if index.Table.Kind == Published && p.keptFor == "" {
			p.emit(&DropIndex{Index: index})
		}
	}
}

// joinedRelations marks those that stand beside another atom in some body.
func joinedRelations(rules []*datalog.Rule) map[*datalog.Relation]bool {
	joined := map[*datalog.Relation]bool{}
	for _, r := range rules {
		for _, a := range r.Body {
			joined[a.Relation] = joined[a.Relation] || tablesRead(r) > 1
		}
	}
	return joined
}

// compute picks the form of a stratum.
func (p *Planner) compute(s *datalog.Stratum, joined map[*datalog.Relation]bool) {
	step, isSymmetric := p.symmetricStep(s)
	switch {
	case !s.IsRecursive():
		p.joinBy(p.methodFor(s))
		p.start(s)
		p.joinBy(Free)
	case isSymmetric && !p.isFlat:
		p.components(s, step)
	case s.IsLinear() && !p.isFlat && (p.Engine == value.Postgres || s.Feeding() != nil && len(s.Rules) <= mostSQLiteSteps):
		p.closure(s)
	default:
		p.start(s)
		p.iterate(s)
	}
	for _, r := range s.Relations {
		if joined[r] {
			p.analyze(p.tableOf(r))
		}
	}
}

// start fills the tables of a stratum by those of its rules that read nothing of it.
func (p *Planner) start(s *datalog.Stratum) {
	for _, r := range s.Relations {
		if rules := p.startingRules(s, r); r.IsAggregate() || r.Bag {
			p.store(r, p.branches(rules))
		} else {
			p.store(r, lists.Map(rules, p.branchOfCopy))
		}
	}
}

func (p *Planner) startingRules(s *datalog.Stratum, head *datalog.Relation) []*datalog.Rule {
	return lists.Filter(s.Rules, func(r *datalog.Rule) bool {
		return r.Head.Relation == head && len(s.Recursions(r)) == 0 && p.canApply(r)
	})
}

// canApply is false for a rule that reads a table which has turned out empty.
func (p *Planner) canApply(r *datalog.Rule) bool {
	return !slices.ContainsFunc(r.Body, func(a datalog.Atom) bool { return !a.Not && p.isEmpty(p.tables[a.Relation]) })
}

// fill makes a table with the rows of the branches.
func (p *Planner) fill(t *Table, branches []branch) {
	if t.Key == nil && len(branches) > 0 && !p.isFlat {
		p.emit(&Create{Table: t, Rows: setOf(branches)})
		return
	}
	p.emit(&Create{Table: t})
	p.insert(t, branches)
}

// insert adds the rows of the branches to a table with a key. Each gets a statement, and so a time
// of its own, unless they are many.
func (p *Planner) insert(t *Table, branches []branch) {
	const mostStatements = 20
	together := max(1, len(branches)/mostStatements)
	if p.isFlat {
		together = 1
	}
	for some := range slices.Chunk(branches, together) {
		rows := bagOf(some)
		if needsDistinctRows(t) {
			rows = setOf(some)
		}
		if len(some) == 1 && some[0].scatters {
			rows = inKeyOrder(t, some[0])
		}
		p.emit(&Insert{Table: t, Rows: rows})
	}
}

// rowsAtOnce bounds the rows of one INSERT.
const rowsAtOnce = 20_000

func (p *Planner) fillListed(t *Table, rows [][]logic.Term) {
	p.emit(&Create{Table: t})
	p.insertListed(t, rows)
}

func (p *Planner) insertListed(t *Table, rows [][]logic.Term) {
	for chunk := range slices.Chunk(rows, rowsAtOnce) {
		p.emit(&Insert{Table: t, Rows: p.listed(t, chunk)})
	}
}

// Add returns the steps that add new rows to a relation that has been computed.
func (p *Planner) Add(r *datalog.Relation, rows [][]logic.Term) []Step {
	return p.record(func() { p.insertListed(p.tableOf(r), rows) })
}

// analyze gathers statistics, which PostgreSQL never does by itself on a temporary table.
func (p *Planner) analyze(t *Table) {
	if p.Engine == value.Postgres && canAnalyze(t) {
		p.emit(&Analyze{Table: t})
	}
}
