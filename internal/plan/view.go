package plan

import (
	"fmt"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/value"
)

// View is a result that is computed whenever it is read.
type View struct {
	Result Result
	Table  *Table
	Query  Query
}

// ViewOptions say what views to plan.
type ViewOptions struct {
	// Violations adds a last view that lists the violated constraints.
	Violations bool
	// SelfContained keeps a view from reading another.
	SelfContained bool
}

// PostgreSQL copies a view's query into each place that mentions it, so that layers of views can grow
// exponentially. A definition that is mentioned twice is computed once instead. So a view is read by
// others only if it is not much larger than its rules, and one that is still too large is refused.
const (
	viewSlack      = 50
	mostViewTables = 20_000
)

// Views returns a view for each result, each after those that it reads.
func (p *Planner) Views(target string, results []Result, options ViewOptions) ([]View, error) {
	var views []View
	expansions, copies := map[*Table]int{}, copyCounts{}
	for _, r := range p.bottomUp(results) {
		v := View{Result: r, Table: p.resultTable(target, r), Query: p.Select(r.Selection)}
		v.Query = p.withDeclaredTypes(v.Query, v.Table)
		views = append(views, v)
		expansions[v.Table] = expansion(v.Query, expansions)
		if p.Engine == value.Postgres && expansions[v.Table] > mostViewTables {
			return nil, fmt.Errorf("the view %s would mention %d tables, which is more than PostgreSQL can plan: use materialize", r.Name, expansions[v.Table])
		}
		if p.Engine == value.SQLite && copies.add(v.Table, v.Query) > mostSQLiteCopies {
			return nil, fmt.Errorf("the view %s would be too large for SQLite, which copies a predicate's SQL for each mention: use materialize", r.Name)
		}
		relation, isDirect := r.relation()
		// Others of its stratum need a relation's own name for their recursion.
		isAlone := isDirect && p.stratumOf[relation] != nil && len(p.stratumOf[relation].Relations) == 1
		if isAlone && !options.SelfContained && expansions[v.Table] <= viewSlack+2*p.atomsBelow(relation) {
			p.tables[relation] = v.Table
		}
	}
	if options.Violations {
		r := Result{Name: ViolationsView, Selection: Selection{Columns: violationColumns}}
		views = append(views, View{Result: r, Table: p.resultTable(target, r), Query: p.Violations()})
	}
	return views, p.err
}

// bottomUp sorts results by their strata. Those that build terms come last.
func (p *Planner) bottomUp(results []Result) []Result {
	levels := map[*datalog.Stratum]int{}
	for i, s := range p.strata {
		levels[s] = i
	}
	level := func(r Result) int {
		if relation, isDirect := r.relation(); isDirect {
			return levels[p.stratumOf[relation]]
		}
		return len(p.strata)
	}
	return slices.SortedStableFunc(slices.Values(results), func(a, b Result) int { return level(a) - level(b) })
}

// expansion counts the scans of a query, with those of the views that it reads.
func expansion(q Query, views map[*Table]int) int {
	n := 0
	Walk(q, func(op Operator) {
		if scan, isScan := op.(*Scan); isScan {
			n += 1 + views[scan.Table]
		}
	})
	return n
}

// atomsBelow counts the body atoms of all the rules that a relation needs.
func (p *Planner) atomsBelow(r *datalog.Relation) int {
	_, _, strata := p.below([]*datalog.Relation{r}, func(*datalog.Relation) bool { return true })
	n := 0
	for _, s := range strata {
		n += len(relationsRead(s.Rules))
	}
	return n
}
