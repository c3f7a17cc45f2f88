package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/logic"
)

// The rest of the planner knows of a cluster only what this file tells it. shard.go rewrites the rules for one.

// restrictions are those of a cluster. One server has none.
type restrictions struct {
	// isFlat keeps each query to one join. A subquery, a union, a sort, a DISTINCT or a recursion
	// would bring its rows to the coordinator.
	isFlat bool
	// lacksRowCounts is set where some statements do not report how many rows they wrote.
	lacksRowCounts bool
	// forListed is where a table of a few listed rows goes.
	forListed catalog.Placement
	// placements says where the rows of each relation go.
	placements map[*datalog.Relation]catalog.Placement
}

// spread has the planner put its tables on a cluster. The workers order their own joins, so it
// measures nothing, unless to explain. Nor could it: after an EXPLAIN, which is how PostgreSQL
// tells a table's size, Citus cannot use the reference tables that the transaction makes.
func (p *Planner) spread() {
	p.restrictions = restrictions{isFlat: true, lacksRowCounts: true, forListed: replicated}
	p.Program, p.placements = shard(p.Program)
	if !p.Explaining {
		p.Database = nil
	}
}

// resultPlacement shards a result by its first value.
func (p *Planner) resultPlacement(r Result) catalog.Placement {
	switch {
	case !p.Cluster:
		return catalog.Placement{}
	case len(r.Columns) == 0:
		return replicated
	case r.Packed:
		return shardedBy(1)
	}
	return shardedBy(0)
}

// mainPosition returns the argument by which an atom meets the others on a term: its shard key if that
// is one, since Citus sees that shards lie together only if their own columns are compared. Later atoms
// must then meet this one.
func (p *Planner) mainPosition(a datalog.Atom, t logic.Term) (position int, mustBind bool) {
	if placement := p.placements[a.Relation]; placement.Sharded && a.Args[placement.Column] == t {
		return placement.Column, true
	}
	return slices.Index(a.Args, t), false
}

// canAnalyze is false for a reference table, which Citus cannot analyse once the coordinator has written its copy.
func canAnalyze(t *Table) bool { return !t.Placement.Replicated }

// needsDistinctRows reports whether repeated rows are better dropped before they go to a table, than by its
// key. Every worker would be sent each.
func needsDistinctRows(t *Table) bool { return t.Placement.Replicated }

// isSlowToSample reports whether even a few rows of a table may take PostgreSQL long to give.
func isSlowToSample(t *catalog.Table) bool { return t.Computed || t.Distributed }
