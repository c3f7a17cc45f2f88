package datalog

// maxReferences bounds the table references in one SQLite statement. SQLite copies a view or a
// common table expression for each mention, and recent versions stop at a thousand references.
const maxReferences = 900

// ExpandsTooFar reports whether SQLite would refuse a statement for some output, if each stratum
// were a common table expression. A few outputs may share a statement, as all violations do.
func (p *Program) ExpandsTooFar() bool {
	references := map[*Relation]int{}
	for _, s := range p.Strata() {
		n := 0
		if s.IsRecursive() {
			n = 10
		}
		for _, r := range s.Rules {
			for _, a := range r.Body {
				n = min(n+references[a.Relation]+1, maxReferences+1)
				if s.Has(a.Relation) || a.Relation.Table != nil && a.Relation.Table.SQL[0] == '(' { // it reads one more
					n++
				}
			}
		}
		for _, r := range s.Relations {
			references[r] = n
		}
	}
	violations, others := 0, 0
	counted := map[*Relation]bool{}
	for _, o := range p.Outputs {
		switch n := references[o.Relation] + 2; {
		case o.Violation != nil && !counted[o.Relation]:
			violations, counted[o.Relation] = violations+n, true
		case len(p.Outputs) <= fewOutputs:
			others += n
		default:
			others = max(others, n)
		}
	}
	return max(violations, others) > maxReferences
}

// ForSQLiteStatements finishes a compiled program that will run as single statements in SQLite. One
// that expands too far runs as a single stratum, and is packed if even that has too many atoms.
func ForSQLiteStatements(p *Program) *Program {
	atoms := 0
	for _, r := range p.Rules {
		atoms += len(r.Body)
	}
	if atoms*min(len(p.Outputs), fewOutputs) <= maxReferences/3 || !p.ExpandsTooFar() {
		return p
	}
	return packedAbove(p, 0)
}
