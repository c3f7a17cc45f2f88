package datalog

import "slices"

// These bound the relations to compute, beyond which a program is packed. PostgreSQL, as it comes,
// runs out of lock slots at about two thousand tables in a transaction, and long before that a
// statement a rule takes longer to plan than to run. A single statement bears more, and packing
// makes it recursive. On a cluster, each table is dozens of shards.
const (
	maxInStatement = 1200
	maxTables      = 150
	maxInCluster   = 60
)

// FewOutputs is as many as a question has.
const FewOutputs = 12

// Goal says what a program is compiled for.
type Goal struct {
	// Kinds is set where terms keep their kind and datatype, as those of R2RML and RDF do.
	Kinds bool
	// Focused is set where the outputs answer a question, whose constants are worth pushing down.
	Focused bool
	// Solver is set where a SAT solver will decide disjunctions. Without one, outputs are lower bounds.
	Solver bool
}

// Compile runs the passes, in their order. The result suits single statements; ForTables or
// ForCluster follows where relations are to be put into tables.
func Compile(p *Program, goal Goal) *Program {
	p = Prune(p)
	if goal.Kinds || p.hasLanguages() {
		p = Prune(Keys(p))
	}
	p = Infer(p)

	if p.size() <= maxInStatement {
		p = Minimise(p)
	} else {
		p = Shortcut(p)
	}
	if goal.Solver && p.IsDisjunctive() {
		p, goal.Focused = Ground(p), false
	}
	p = Prune(LowerBound(p))

	if p.size() <= maxInStatement {
		p = Prune(Linearise(Unrecurse(Linearise(p))))
		if goal.Focused {
			p, goal.Focused = Prune(Narrow(Inline(Focus(p)))), false
		}
		p = Prune(Inline(p))
	}
	if p.size() > maxInStatement {
		p = Pack(p)
		if goal.Focused {
			p = Focus(p)
		}
	}
	return Split(p)
}

// ForTables finishes a compiled program that will run as a fixpoint.
func ForTables(p *Program) *Program { return Pair(climbing(PackedAbove(p, maxTables))) }

// ForCluster finishes a compiled program that will run as a fixpoint on a cluster.
func ForCluster(p *Program) *Program { return climbing(PackedAbove(p, maxInCluster)) }

// climbing runs Climb where there may be much data. For the few facts of a rule file, or the few that
// a question's constants leave, rounds are cheap.
func climbing(p *Program) *Program {
	relations := p.Relations()
	if !slices.ContainsFunc(relations, func(r *Relation) bool { return r.Table != nil }) || slices.ContainsFunc(relations, func(r *Relation) bool { return r.Small }) {
		return p
	}
	return Prune(Climb(p))
}

// PackedAbove packs a program that has more relations to compute, unless it is packed already.
func PackedAbove(p *Program, most int) *Program {
	isPacked := slices.ContainsFunc(p.Outputs, func(o Output) bool { return o.Tag != 0 })
	if isPacked || p.size() <= most {
		return p
	}
	return Pack(p)
}

// IsSmall reports whether the program has as few outputs as a question, and few enough relations for a table each.
func (p *Program) IsSmall() bool { return len(p.Outputs) <= FewOutputs && p.size() <= maxTables }

// JoinsRestricted reports whether a rule joins two small relations. Within one statement PostgreSQL
// can only guess their sizes, and a guess that is too low makes the join quadratic.
func (p *Program) JoinsRestricted() bool {
	return slices.ContainsFunc(p.Rules, func(r *Rule) bool {
		return len(slices.DeleteFunc(slices.Clone(r.Body), func(a Atom) bool { return !a.Relation.Small })) > 1
	})
}

// NeedsSolver reports whether a compiled program leaves anything to a SAT solver.
func (p *Program) NeedsSolver() bool {
	return slices.ContainsFunc(p.Outputs, func(o Output) bool { return o.Clause != nil })
}

// size counts the relations to compute.
func (p *Program) size() int {
	return len(slices.DeleteFunc(p.Relations(), func(r *Relation) bool { return r.Table != nil }))
}
