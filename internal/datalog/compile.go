package datalog

import "slices"

// Goal says what a program is compiled for.
type Goal struct {
	// Kinds is set where terms keep their kind and datatype, as those of R2RML and RDF do.
	Kinds bool
	// Question is set where the outputs answer a question, whose constants are worth pushing down.
	Question bool
	// Solver is set where a SAT solver will decide disjunctions. Without one, outputs are lower bounds.
	Solver bool
	// Merging says how to evaluate congruence.
	Merging Merging
	// Constants, unless nil, reads the constants that meet a type which only the database knows.
	Constants ConstantReader
	// Trace, unless nil, is called after each pass that changed the program. The compiled program
	// keeps it, so that it also sees the passes of ForTables, ForCluster and Packed.
	Trace func(pass string, after *Program)
}

// Compile runs the passes that every way of evaluation shares. The result suits single statements.
func Compile(p *Program, goal Goal) *Program {
	return (&compilation{Goal: goal, program: p}).run(passes[compiling])
}

// ForTables finishes a compiled program that will run as a fixpoint.
func ForTables(p *Program) *Program { return finish(p, localTables) }

// ForCluster finishes a compiled program that will run as a fixpoint on a cluster.
func ForCluster(p *Program) *Program { return finish(p, clusterTables) }

// Packed finishes a compiled program for a statement that can mention only a few tables.
func Packed(p *Program) *Program { return finish(p, shortStatement) }

func finish(p *Program, t target) *Program {
	return (&compilation{Goal: Goal{Trace: p.trace}, target: t, program: p}).run(passes[finishing])
}

// target is where a finished program runs.
type target int

const (
	shortStatement target = iota
	localTables
	clusterTables
)

// These bound the relations to compute, beyond which a program is packed. PostgreSQL, as it comes,
// runs out of lock slots at about two thousand tables in a transaction, and long before that a
// statement a rule takes longer to plan than to run. A single statement bears more, and packing
// makes it recursive. On a cluster, each table is dozens of shards.
const maxInStatement = 1200

var maxIn = [...]int{shortStatement: 0, localTables: 150, clusterTables: 60}

// compilation is a run through one phase of the table.
type compilation struct {
	Goal
	target  target
	program *Program
	// done names the passes that have run, and given is what they gave.
	done  []string
	given property
}

func (c *compilation) run(passes []pass) *Program {
	for _, pass := range passes {
		if !pass.when(c) {
			continue
		}
		before := c.program
		c.program = c.apply(pass)
		c.given |= pass.gives
		c.done = append(c.done, pass.name)
		if c.Trace != nil && !haveSameText(before, c.program) {
			c.Trace(pass.name, c.program)
		}
	}
	return &Program{Rules: c.program.Rules, Outputs: c.program.Outputs, trace: c.Trace}
}

func (c *compilation) apply(s pass) *Program {
	given := *c.program
	given.constants, given.merging = c.Constants, c.Merging
	if !Verifying {
		return s.run(&given)
	}
	result, err := s.verified(&given, c.given)
	if err != nil {
		panic(err)
	}
	return result
}

// condition says whether a pass applies to the program as it now stands.
type condition func(*compilation) bool

func always(*compilation) bool { return true }

func all(conditions ...condition) condition {
	return func(c *compilation) bool {
		return !slices.ContainsFunc(conditions, func(holds condition) bool { return !holds(c) })
	}
}

func after(pass string) condition {
	return func(c *compilation) bool { return slices.Contains(c.done, pass) }
}

func keepsKinds(c *compilation) bool { return c.Kinds || c.program.hasLanguages() }

func hasWorkForSolver(c *compilation) bool { return c.Solver && c.program.IsDisjunctive() }

// asksQuestion holds while there are constants to push down. A solver needs all of its clauses.
func asksQuestion(c *compilation) bool {
	return c.Question && !slices.Contains(c.done, "ground") && !slices.Contains(c.done, "magic sets")
}

func exceedsStatement(c *compilation) bool { return c.program.computesMoreThan(maxInStatement) }

func fitsStatement(c *compilation) bool { return !exceedsStatement(c) }

func exceedsTarget(c *compilation) bool {
	return !c.program.isPacked() && c.program.computesMoreThan(maxIn[c.target])
}

func runsInLocalTables(c *compilation) bool { return c.target == localTables }

// hasMuchPackedData holds where it pays to save rounds. They are cheap for the few facts of a rule
// file, and for the few that a question's constants leave.
func hasMuchPackedData(c *compilation) bool {
	if c.target == shortStatement || !c.program.isPacked() {
		return false
	}
	relations := c.program.Relations()
	readsTable := slices.ContainsFunc(relations, func(r *Relation) bool { return r.Table != nil })
	isRestricted := slices.ContainsFunc(relations, func(r *Relation) bool { return r.Restricted })
	return readsTable && !isRestricted
}

func hasConditions(c *compilation) bool { return c.program.HasConditions() }

func hasAggregates(c *compilation) bool {
	return slices.ContainsFunc(c.program.Rules, (*Rule).aggregates)
}

func hasLinks(c *compilation) bool { return c.program.Linking() != nil }

func hasParameters(c *compilation) bool {
	return c.Question && slices.ContainsFunc(c.program.Rules, (*Rule).readsParameter)
}
