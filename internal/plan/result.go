package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Result is a table or view for users to read.
type Result struct {
	isNamed bool
	// Name comes after the target's.
	Name string
	Selection
	// Packed is set where the outputs are of many predicates, and a first column says which.
	Packed bool
}

// WithNamedColumns marks a result whose columns the rules name. A column with another name is then another column.
func WithNamedColumns(r Result) Result {
	r.isNamed = true
	return r
}

// HasNamedColumns reports whether a result is so marked.
func HasNamedColumns(r Result) bool { return r.isNamed }

// Layout returns the columns of a result, with their types.
func (r Result) Layout() []catalog.Column {
	names, types := r.Columns, typesOf(r.Outputs, len(r.Columns))
	if r.Packed {
		names = append([]string{"predicate"}, names...)
		types = append([]value.Type{value.TextType}, types...)
	}
	return columnsOf(names, types)
}

func (p *Planner) resultTable(target string, r Result) *Table {
	t := &Table{Kind: Published, Target: target, Name: r.Name, Columns: r.Layout(), Placement: p.resultPlacement(r)}
	if p.hasKeys() {
		t.Key = keyOrder(t.Columns)
	}
	return t
}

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
		relation, isHeld := p.holder(publication)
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

// holder returns the relation whose table has just the rows of a result, where they belong.
func (p *Planner) holder(publication Publication) (*datalog.Relation, bool) {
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
	if r, isHeld := p.holder(*publication); isHeld {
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

// packed returns the branches of a packed result. It first makes the tables that name their tags.
func (p *Planner) packed(r Result) []branch {
	types, apart := typesOf(r.Outputs, len(r.Columns)), areApart(r.Outputs)
	return lists.Map(parts(r.Outputs), func(outputs part) branch {
		from := p.scan(outputs)
		b := branch{Project: &Project{Input: from.input}, unique: true, apart: apart}
		predicate := sqltree.Text(outputs[0].Predicate.Name)
		if len(outputs) > 1 {
			names := &Scan{Table: p.predicateNames(outputs), Alias: "p"}
			predicate = names.Column(1).SQL
			b.Input = p.withNames(from, names)
		}
		b.Columns = unnamed(predicate)
		for i, term := range from.terms {
			b.Columns = append(b.Columns, Column{Value: value.Convert(p.Engine, term, types[i])})
		}
		return b
	})
}

// withNames joins packed rows with the names of their tags. In SQLite it takes one name after the other,
// so that the rows come in the order of the result's key.
func (p *Planner) withNames(from scanned, names *Scan) Input {
	isOrdered := p.Engine == value.SQLite && p.inTables
	if isOrdered {
		p.index(from.scan.Table, []int{0})
	}
	return &Join{Left: names, Right: from.scan, Keys: []Key{{Left: names.Column(0).SQL, Right: from.tag}}, Fixed: isOrdered}
}

func (p *Planner) predicateNames(outputs part) *Table {
	t := p.newTable("predicates", tagNameColumns)
	t.Placement = p.forListed
	if p.Engine == value.SQLite && p.inTables {
		t.Key = []int{1, 0}
	}
	p.fillListed(t, lists.Map(outputs, tagAndName))
	p.analyzeIf(true, t)
	return t
}

var tagNameColumns = columnsOf([]string{"tag", "name"}, []value.Type{{Kind: value.Integer}, value.TextType})

func tagAndName(o datalog.Output) []logic.Term {
	return []logic.Term{datalog.TagTerm(o.Tag), logic.Name(o.Predicate.Name)}
}
