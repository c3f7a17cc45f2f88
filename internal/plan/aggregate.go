package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/value/aggregate"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// groups says how a branch groups its rows, and which groups it keeps.
type groups struct{ by, having []*sqltree.Expr }

// branches returns the queries of some rules of one relation. Those of an aggregate make just one.
func (p *Planner) branches(rules []*datalog.Rule) []branch {
	if len(rules) > 0 && rules[0].Head.Relation.IsAggregate() {
		return []branch{p.aggregated(rules, lists.Map(rules, p.branch))}
	}
	return lists.Map(rules, func(r *datalog.Rule) branch {
		b := p.branch(r)
		b.apart = r.Head.Relation.Bag
		return b
	})
}

// aggregated groups the matches of an aggregate's rules.
func (p *Planner) aggregated(rules []*datalog.Rule, matches []branch) branch {
	r := rules[0].Head.Relation
	grouped := &Project{About: matches[0].About, Input: matches[0].Input, Columns: matches[0].Columns}
	g := &groups{}
	// GROUP BY would take a constant for the number of a column.
	isConstantAt := func(i int) bool { return len(rules) == 1 && datalog.IsConstant(rules[0].Head.Args[i]) }
	if len(rules) > 1 || computesGroup(rules[0]) || slices.ContainsFunc(grouped.Columns, isLong) {
		grouped.About = nil
		grouped.Input, grouped.Columns = p.inSubquery(matches)
		isConstantAt = func(int) bool { return false }
	}
	for i, column := range grouped.Columns {
		if a := r.AggregateAt(i); a != nil {
			grouped.Columns[i].Value = aggregate.SQL(p.Engine, a.Function, value.Expr{SQL: column.Value, Type: a.Of}, placeOf(rules[0]))
		} else if !isConstantAt(i) {
			g.by = append(g.by, column.Value)
		}
	}
	if g.by == nil {
		g.having = []*sqltree.Expr{sqltree.Test("count(*) > 0")}
	}
	return branch{Project: grouped, groups: g, unique: true}
}

func placeOf(r *datalog.Rule) string {
	if len(r.Origins) == 0 {
		return wording.Printable(r.Head.Relation.Name)
	}
	return wording.Printable(r.Origins[0].Origins()[0].Position.String())
}

// computesGroup reports whether a condition gives a value of the group. That may be a constant in SQL.
func computesGroup(r *datalog.Rule) bool {
	read := readVariables(r)
	return slices.ContainsFunc(r.Head.Relation.GroupColumns(), func(i int) bool {
		return r.Head.Args[i].IsVar() && !slices.Contains(read, r.Head.Args[i])
	})
}

// isLong reports whether a value is too long to be repeated, as a group and some aggregates do.
func isLong(c Column) bool {
	const short = 60
	return c.Value.Size() > short
}

// inSubquery returns a scan of the branches' rows, repeats included, and its columns.
func (p *Planner) inSubquery(branches []branch) (*Scan, []Column) {
	names := Numbered(len(branches[0].Columns))
	for _, b := range branches {
		for i, name := range names {
			b.Columns[i].Name = name
		}
	}
	scan := &Scan{Query: bagOf(branches), Alias: "matches"}
	if p.Engine == value.SQLite && len(branches) == 1 {
		scan.Query = fence(scan.Query)
	}
	return scan, unnamed(lists.Map(names, func(name string) *sqltree.Expr { return sqltree.Column(scan.Alias, name) })...)
}

// countsMatches reports whether the body must give a row for each match, and so can drop no repeats.
func (b *body) countsMatches() bool { return b.rule.Head.Relation.CountsMatches() }
