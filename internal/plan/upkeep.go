package plan

import (
	"crypto/sha256"
	"fmt"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
)

// Upkeep plans a program whose relations are kept from run to run.
//
// A first run calls Reserve and Execute, publishes the results, and calls Keep. A later one calls
// Reserve, Read and Update. Either then stores Memo.
//
// Invariant: between runs, each relation has a table with just the rows that a fresh run would give it.
// That is a result's own table if one has those rows, and otherwise a Kept one.
type Upkeep struct {
	*Planner
	// relations lists all that have a table of ours, in an order that depends on the program alone.
	relations []*datalog.Relation
	readings  []*reading
	// readers has the atoms by which other strata read each relation.
	readers map[*datalog.Relation][]occurrence
	// holders has the relation that each result's table is kept as, if there is one.
	holders map[*Table]*datalog.Relation
	// tagNames has the tables that name the tags of packed results, for each of their parts.
	tagNames map[*Table][]*Table
	// groups has, for each aggregate, a relation with the columns of its groups.
	groups map[*datalog.Relation]*datalog.Relation
	// kept lists every table that lasts, and profiles what the joins are planned by.
	kept      []*Table
	keptNames namer
	profiles  map[*datalog.Relation]*profile
	update
}

// occurrence is an atom of a rule's body.
type occurrence struct {
	rule *datalog.Rule
	atom int
}

// Recompute is the error that says why results must be computed from the start.
type Recompute struct{ Reason string }

func (r *Recompute) Error() string { return r.Reason }

// NewUpkeep plans a program that is finished for tables. It returns a *Recompute if that cannot be kept up.
func NewUpkeep(program *datalog.Program, options Options) (*Upkeep, error) {
	switch {
	case options.Cluster:
		return nil, &Recompute{"results on a Citus cluster cannot be kept up"}
	case program.NeedsSolver():
		return nil, &Recompute{"what follows from a disjunction cannot be kept up"}
	}
	program, readings := forUpkeep(program, options.Engine)
	u := &Upkeep{
		Planner: InTables(program, options), readings: readings, keptNames: namer{},
		readers: map[*datalog.Relation][]occurrence{}, holders: map[*Table]*datalog.Relation{},
		tagNames: map[*Table][]*Table{}, profiles: map[*datalog.Relation]*profile{},
		groups: map[*datalog.Relation]*datalog.Relation{},
	}
	u.relations = lists.Filter(program.Relations(), hasOwnTable)
	isReading := map[*datalog.Stratum]bool{}
	for _, r := range readings {
		isReading[u.stratumOf[r.relation]] = true
	}
	u.strata = lists.Filter(u.strata, func(s *datalog.Stratum) bool { return !isReading[s] })
	for _, s := range u.strata {
		for _, rule := range s.Rules {
			for i, a := range rule.Body {
				if !s.Has(a.Relation) {
					u.readers[a.Relation] = append(u.readers[a.Relation], occurrence{rule, i})
				}
			}
		}
	}
	return u, nil
}

func hasOwnTable(r *datalog.Relation) bool { return r.IsDerived() || r.Rows != nil }

func readsClock(s *datalog.Stratum) bool { return (&datalog.Program{Rules: s.Rules}).ReadsClock() }

// KeptPrefix starts the name of each table that is kept for a target, and follows rewrite_sql_ in that of each index.
func KeptPrefix(target string) string {
	digest := sha256.Sum256([]byte(target))
	return fmt.Sprintf("kept_%x_", digest[:4])
}

// Reserve is the planner's. It also settles where each relation is kept.
func (u *Upkeep) Reserve(target string, results []Result, isNew map[string]bool) {
	u.keptFor = target
	u.Planner.Reserve(target, results, isNew)
	isHeld := map[*datalog.Relation]bool{}
	for _, publication := range u.publications {
		u.kept = append(u.kept, publication.Table)
		if r, isHolder := u.relationHolding(publication); isHolder && !isHeld[r] {
			u.holders[publication.Table], isHeld[r] = r, true
		}
		if publication.Result.Packed {
			for range parts(publication.Result.Outputs) {
				u.tagNames[publication.Table] = append(u.tagNames[publication.Table], u.keptTable("predicates", tagNameColumns))
			}
		}
	}
	for _, r := range u.relations {
		if !isHeld[r] {
			u.tables[r] = u.keptTable(r.Name, columnsFor(r))
		}
	}
	for _, r := range u.readings {
		if !r.isNumbered {
			r.repeats = u.keptTable(r.relation.Name+"_repeats", withCounts(r.columns(), "repeats"))
		}
	}
}

func (u *Upkeep) keptTable(stem string, columns []catalog.Column) *Table {
	t := &Table{Kind: Kept, Target: u.keptFor, Name: u.keptNames.name("", stem), Columns: columns}
	if u.hasKeys() {
		t.Key = keyOrder(columns)
	}
	u.kept = append(u.kept, t)
	return t
}

// Source is one of the user's tables, and the columns that the program reads of it.
type Source struct {
	Table   *catalog.Table
	Columns []int
}

// Sources lists the tables whose changes Read must be told of.
func (u *Upkeep) Sources() []Source {
	var sources []Source
	positions := map[*catalog.Table]int{}
	for _, r := range u.readings {
		stored := r.rule.Body[0]
		i, isListed := positions[stored.Relation.Table]
		if !isListed {
			i, positions[stored.Relation.Table] = len(sources), len(sources)
			sources = append(sources, Source{Table: stored.Relation.Table})
		}
		for position, t := range stored.Args {
			if t != datalog.Any() {
				sources[i].Columns = append(sources[i].Columns, stored.Relation.Values[position].Columns...)
			}
		}
		sources[i].Columns = lists.SortedDistinct(sources[i].Columns)
	}
	return sources
}

// Execute computes every relation from the start.
func (u *Upkeep) Execute(run Runner) error {
	u.run, u.isExecuted = run, true
	joined := joinedRelations(u.Program.Rules)
	for _, r := range u.readings {
		u.read(r)
		if joined[r.relation] {
			u.analyze(u.tableOf(r.relation))
		}
	}
	return u.Planner.Execute(run)
}

// Keep prepares for later runs, once the results are published. It plans every join that Update can
// need, and so makes their indexes.
func (u *Upkeep) Keep(run Runner) error {
	u.run = run
	defer func() { u.run = nil }()
	for result, r := range u.holders {
		u.rows[result] = u.rows[u.tableOf(r)]
		u.tables[r] = result
	}
	u.update = newUpdate()
	u.copies = nil
	for _, s := range u.strata {
		if !readsClock(s) {
			u.indexJoins(s)
		}
	}
	for _, r := range u.relations {
		if r.IsDerived() {
			u.lookup(u.tableOf(r), "t")
		}
	}
	for _, r := range u.readings {
		u.indexCounts(r)
	}
	for _, publication := range u.publications {
		u.keepResult(publication)
	}
	for _, t := range u.kept {
		// Statistics on the hashes in an index are gathered only once it is there.
		if u.rows[t] > 0 {
			u.analyze(t)
		}
	}
	return u.err
}
