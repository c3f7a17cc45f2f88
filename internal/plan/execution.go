package plan

import "github.com/rewritesql/rewrite-sql/internal/value"

// Runner carries out a step, and returns how many rows that wrote.
type Runner func(step Step, at Position) (rows int64, err error)

// Position says how far a plan has come.
type Position struct {
	// Stratum counts from 0. Round is 0 outside a loop, and at its start.
	Stratum, Strata, Round int
}

// execution is the state of the database, as the steps so far leave it.
type execution struct {
	// run is set while steps are carried out as they are planned. Otherwise they go into steps.
	run      Runner
	steps    []Step
	position Position
	// isExecuted is set once Execute is called: the SQL is then for a connection of ours, and no other.
	isExecuted bool
	// rows counts those of each table, where the planner has seen them written.
	rows    map[*Table]int64
	work    []*Table
	indexes []*Index
	copies  []tableCopy
	joins   Method
}

func newExecution() execution {
	return execution{rows: map[*Table]int64{}}
}

// Execute computes every relation into its table. It plans each step once those before it have run,
// and so from the sizes that the relations turn out to have.
func (p *Planner) Execute(run Runner) error {
	p.run, p.isExecuted = run, true
	p.computeAll()
	p.run = nil
	return p.err
}

// Steps returns what computes every relation into its table, planned ahead from estimates.
func (p *Planner) Steps() []Step { return p.record(p.computeAll) }

// record returns the steps that a function plans, and runs none.
func (p *Planner) record(plan func()) []Step {
	run, outer := p.run, p.steps
	p.run, p.steps = nil, nil
	plan()
	steps := p.steps
	p.run, p.steps = run, outer
	return steps
}

// isAdaptive reports whether the planner learns how many rows each step writes.
func (p *Planner) isAdaptive() bool { return p.run != nil && !p.lacksRowCounts }

func (p *Planner) emit(step Step) {
	if create, isCreate := step.(*Create); isCreate && create.Table.Kind == Work {
		p.work = append(p.work, create.Table)
	}
	if p.run == nil {
		p.steps = append(p.steps, step)
		delete(p.rows, Writes(step))
		return
	}
	var written int64
	if p.err == nil {
		written, p.err = p.run(step, p.position)
	}
	if p.isAdaptive() {
		p.count(step, written)
	}
}

func (p *Planner) count(step Step, written int64) {
	switch step := step.(type) {
	case *Create:
		p.rows[step.Table] = 0
		if step.Rows != nil {
			p.rows[step.Table] = written
		}
	case *Insert:
		p.rows[step.Table] += written
	case *Delete:
		p.rows[step.Table] -= written
	case *Clear:
		p.rows[step.Table] = 0
	}
}

// isEmpty reports whether a table is known to have no row.
func (p *Planner) isEmpty(t *Table) bool {
	rows, isCounted := p.rows[t]
	return isCounted && rows == 0
}

// joinBy tells PostgreSQL the method, if that is a change. SQLite is told within each query.
func (p *Planner) joinBy(method Method) {
	if p.Engine == value.Postgres && method != p.joins {
		p.emit(&Joins{Method: method, Before: p.joins})
		p.joins = method
	}
}

// Cleanup returns the steps that remove what was needed only on the way.
func (p *Planner) Cleanup() []Step { return []Step{&Close{Work: p.work}} }
