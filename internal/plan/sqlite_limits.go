package plan

import "github.com/rewritesql/rewrite-sql/internal/datalog"

// maxReferences bounds the table references in one SQLite statement. SQLite copies a view or a
// common table expression for each mention, and recent versions stop at a thousand references.
const maxReferences = 900

// withinSQLiteLimits returns a program and its strata for single statements. One that would expand
// too far runs in as few strata as it can, and is packed if even that has too many atoms.
func withinSQLiteLimits(p *datalog.Program) (*datalog.Program, []*datalog.Stratum) {
	strata := p.Strata()
	atoms := len(relationsRead(p.Rules))
	if atoms*min(len(p.Outputs), datalog.FewOutputs) > maxReferences/3 && expandsTooFar(p, strata, 0) {
		p = datalog.Packed(p)
		strata = p.Strata()
	}
	if expandsTooFar(p, strata, 0) {
		return p, datalog.Merge(strata)
	}
	return p, strata
}

// MayExceedSQLite reports whether a program may be too much for one SQLite statement. The subqueries within
// conditions count towards the limit, and strata that negate or aggregate cannot be merged to stay below it.
func MayExceedSQLite(p *datalog.Program) bool {
	const perCondition = 10
	return expandsTooFar(p, p.Strata(), perCondition)
}

// expandsTooFar reports whether SQLite would refuse a statement for some output, if each stratum
// were a common table expression. A few outputs may share a statement, as all violations do.
func expandsTooFar(p *datalog.Program, strata []*datalog.Stratum, perCondition int) bool {
	const perRecursion, perOutput = 10, 2
	references := map[*datalog.Relation]int{}
	for _, s := range strata {
		n := 0
		if s.IsRecursive() {
			n = perRecursion
		}
		for _, r := range relationsRead(s.Rules) {
			n = min(n+references[r]+1, maxReferences+1)
			if s.Has(r) || r.Table != nil { // it may be read through a subquery
				n++
			}
		}
		for _, r := range s.Rules {
			n += perCondition * (len(r.Body) - tablesRead(r))
		}
		for _, r := range s.Relations {
			references[r] = n
		}
	}
	violations, others := 0, 0
	counted := map[*datalog.Relation]bool{}
	for _, o := range p.Outputs {
		n := references[o.Relation] + perOutput
		switch {
		case o.Violation != nil && !counted[o.Relation]:
			violations += n
			counted[o.Relation] = true
		case len(p.Outputs) <= datalog.FewOutputs:
			others += n
		default:
			others = max(others, n)
		}
	}
	return max(violations, others) > maxReferences
}

// mostSQLiteCopies is where SQLite refuses a statement, even if it has no other subquery.
const mostSQLiteCopies = 1000

// copyCounts has, for each view and definition, how many of those SQLite copies into a place that mentions it.
type copyCounts map[*Table]int

// add counts the copies for a table that a query defines.
func (c copyCounts) add(t *Table, q Query) int {
	c[t] = 1 + c.within(q)
	return c[t]
}

func (c copyCounts) within(op Operator) int {
	n := 0
	switch op := op.(type) {
	case nil:
		return 0
	case *With:
		for _, d := range op.Definitions {
			delete(c, d.Table) // a recursion's mention of itself is no copy
			c.add(d.Table, d.Query)
		}
		return c.within(op.Query)
	case *Scan:
		n = c[op.Table]
	}
	for _, operand := range op.operands() {
		n = min(n+c.within(operand), mostSQLiteCopies)
	}
	return n
}
