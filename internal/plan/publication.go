package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// Publication brings one result table up to date.
type Publication struct {
	Result Result
	Table  *Table
	// IsNew is set if the table is not there yet.
	IsNew bool
	// Fill makes the table if it is new, or else Rows, as far as computing has not.
	Fill []Step
	// Rows has the rows that a table which is there should have. Changes is a work table for the
	// difference: Fill makes it in SQLite, and in PostgreSQL it is made with its rows.
	Rows, Changes *Table
	// Checksums, if set, gives two rows, which are equal if the table has the rows that it should have.
	// Otherwise they are equal only by a chance of about one in 2⁶⁴.
	Checksums Query
	// Written, unless 0, is how many rows computing has put into a new Table.
	Written int64
	// Afterwards is what a script does once the table is up to date.
	Afterwards []Step

	// isFilled is set where computing fills Table or Rows.
	isFilled bool
}

// Reserve says which results are to be published, and which of them are not there yet. It comes before
// the relations are computed, since a new result is computed in place where it can be.
func (p *Planner) Reserve(target string, results []Result, isNew map[string]bool) {
	isUnread := p.unreadRelations()
	for _, r := range results {
		publication := Publication{Result: r, Table: p.resultTable(target, r), IsNew: isNew[r.Name]}
		relation, isHeld := p.relationHolding(publication)
		switch {
		case isHeld && publication.IsNew && p.suitsResult(relation):
			p.tables[relation] = publication.Table
			publication.isFilled = true
		case !isHeld && !r.Packed && len(r.Outputs) == 1 && isUnread[r.Outputs[0].Relation]:
			p.pipelined[r.Outputs[0].Relation] = len(p.publications)
		}
		p.publications = append(p.publications, publication)
	}
}

// unreadRelations marks those whose rows go to one output, and nowhere else: no rule reads them, and
// the solver adds none. Their values must have one spelling each, as a key makes sure in a table.
func (p *Planner) unreadRelations() map[*datalog.Relation]bool {
	if !p.inTables || p.isFlat || p.keptFor != "" || p.Program.NeedsSolver() {
		return nil
	}
	readers := map[*datalog.Relation]int{}
	for _, o := range p.Program.Outputs {
		readers[o.Relation]++
	}
	for _, rule := range p.Program.Rules {
		for _, a := range rule.Body {
			readers[a.Relation]++
		}
	}
	hasSpellings := func(t value.Type) bool { return t.Kind != value.Text && !t.Kind.IsInteger() }
	isUnread := map[*datalog.Relation]bool{}
	for _, r := range relationsOf(p.Program.Outputs) {
		isUnread[r] = readers[r] == 1 && p.stratumOf[r] != nil && !slices.ContainsFunc(r.Types, hasSpellings)
	}
	return isUnread
}

// store puts the rows of a relation into its table. If only a result reads them, it builds that
// result's terms from them at once instead.
func (p *Planner) store(r *datalog.Relation, branches []branch) {
	i, isPipelined := p.pipelined[r]
	if !isPipelined {
		p.fill(p.tableOf(r), branches)
		return
	}
	publication := &p.publications[i]
	publication.isFilled = true
	t := publication.Table
	if !publication.IsNew {
		t = p.tableLike(t, publication.Result.Name)
		publication.Rows = t
	}
	var rows []Query
	branches = named(branches, p.tableOf(r))
	if t.Key != nil {
		rows = queriesOf(branches)
	} else if len(branches) > 0 {
		rows = []Query{setOf(branches)}
	}
	p.fill(t, lists.Map(rows, func(q Query) branch {
		b := p.selected(publication.Result.Selection)[0]
		Walk(b.Input, func(op Operator) {
			if scan, isScan := op.(*Scan); isScan && scan.Table == p.tableOf(r) {
				scan.Table, scan.Query = nil, q
			}
		})
		return b
	}))
}

// relationHolding returns the relation whose table has just the rows of a result, where they belong.
func (p *Planner) relationHolding(publication Publication) (*datalog.Relation, bool) {
	r, isDirect := publication.Result.relation()
	return r, isDirect && p.inTables && !publication.Result.Packed && p.placements[r] == publication.Table.Placement
}

// suitsResult is false for a relation that a loop writes to in many small steps, under several
// indexes. That is faster in a work table.
func (p *Planner) suitsResult(r *datalog.Relation) bool {
	s := p.stratumOf[r]
	return s != nil && s.IsLinear() && (!p.isFlat || !s.IsRecursive())
}

// Publications returns what follows the computing, for each result.
func (p *Planner) Publications() []Publication {
	return lists.Map(p.publications, func(publication Publication) Publication {
		publication.Fill = p.record(func() {
			switch {
			case !publication.IsNew:
				p.prepareUpdate(&publication)
			case !publication.isFilled:
				p.fillResult(publication.Table, publication.Result)
			case !p.stratumOf[publication.Result.Outputs[0].Relation].IsRecursive():
				publication.Written = p.rows[publication.Table]
			}
		})
		return publication
	})
}

func (p *Planner) prepareUpdate(publication *Publication) {
	if r, isHeld := p.relationHolding(*publication); isHeld {
		publication.Rows = p.tableOf(r)
	} else if !publication.isFilled {
		publication.Rows = p.tableLike(publication.Table, publication.Result.Name)
		p.fillResult(publication.Rows, publication.Result)
	}
	publication.Changes = p.tableLike(publication.Table, publication.Result.Name+"_changes")
	switch {
	case p.Engine == value.SQLite:
		p.emit(&Create{Table: publication.Changes})
	case !p.isFlat:
		publication.Checksums = checksums(publication.Table, publication.Rows)
	}
}

func (p *Planner) fillResult(t *Table, r Result) {
	var branches []branch
	if r.Packed {
		branches = p.packed(r)
	} else {
		branches = p.selected(r.Selection)
	}
	if !p.inTables && len(branches) > 0 {
		rows := p.complete(setOf(named(branches, t)), relationsOf(r.Outputs))
		branches = []branch{{Project: Subquery(rows, "result"), unique: true}}
	}
	p.fill(t, branches)
}
