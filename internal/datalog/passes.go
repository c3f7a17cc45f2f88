package datalog

// packAbove is the number of relations beyond which a program is packed. PostgreSQL, as it comes,
// runs out of lock slots at about two thousand tables in a transaction, and long before that a
// statement a rule takes longer to plan than to run.
const packAbove = 150

// Goal says what a program is compiled for.
type Goal struct {
	// Kinds is set where terms keep their kind and datatype, as those of R2RML and RDF do.
	Kinds bool
	// Focused is set where the outputs answer a question, whose constants are worth pushing down.
	Focused bool
	// Solver is set where a SAT solver will decide disjunctions. Without one, outputs are lower bounds.
	Solver bool
}

// Compile runs the passes, in their order. Stage follows where the program is to run in a loop.
func Compile(p *Program, goal Goal) *Program {
	p = Prune(p)
	if goal.Kinds {
		p = Prune(Keys(p))
	}
	p = Infer(p)

	if !isLarge(p, 8) {
		p = Minimise(p)
	}
	if goal.Solver && p.IsDisjunctive() {
		p, goal.Focused = Ground(p), false
	}
	p = Prune(LowerBound(p))

	if !isLarge(p, 8) {
		p = Prune(Linearise(Unrecurse(Linearise(p))))
		if goal.Focused {
			p, goal.Focused = Focus(p), false
		}
		p = Prune(Inline(p))
	}
	if isLarge(p, 1) {
		p = Pack(p)
		if goal.Focused {
			p = Focus(p)
		}
	}
	return Split(p)
}

// isLarge reports whether p has more relations to compute than the given multiple of packAbove.
func isLarge(p *Program, factor int) bool {
	n := 0
	for _, r := range p.Relations() {
		if r.Table == nil {
			n++
		}
	}
	return n > factor*packAbove
}
