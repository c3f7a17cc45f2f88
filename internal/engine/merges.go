package engine

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"sync"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
)

// anyDataMerging returns how to evaluate congruence where the data is not known. A single statement
// would repeat a stage wherever it is read, and under disjunction a link may hold in only some cases.
func (o Options) anyDataMerging(p *datalog.Program, u use) datalog.Merging {
	if u == forViews || u == forStatement || o.Via == viaRecursive || p.IsDisjunctive() {
		return datalog.Merging{}
	}
	return datalog.Merging{Stages: 1}
}

// mergings returns how to evaluate a program's congruence on data at hand, in the order to try. Those
// rules make many relations one recursion, which is slow even if no names merge. So it is first assumed
// that none do, and then that one stage finds all that do. The last merging always holds.
func (o Options) mergings(p *datalog.Program, u use) []datalog.Merging {
	none := datalog.Merging{Tentative: true}
	switch {
	case p.Linking() == nil || p.IsDisjunctive():
		return []datalog.Merging{{}}
	case o.Via == viaRecursive || u == forProof: // a proof needs each link, so it has no stages either
		return []datalog.Merging{none, {KeepsNumbers: true}}
	}
	return []datalog.Merging{none, {Stages: 1, Tentative: true, KeepsNumbers: true}, {Stages: 2, KeepsNumbers: true}}
}

// compilations is a program, compiled for each of its mergings once that is needed. It is safe for concurrent use.
type compilations struct {
	program  *datalog.Program
	use      use
	mergings []datalog.Merging

	mutex    sync.Mutex
	compiled []compilation
}

// compilation is a program as it is for one merging.
type compilation struct {
	merging datalog.Merging
	program *datalog.Program
}

// compilations compiles for the first merging now, so that most calls hold no snapshot for that.
func (e *Engine) compilations(ctx context.Context, p *datalog.Program, u use, mergings []datalog.Merging) (*compilations, error) {
	c := &compilations{program: p, use: u, mergings: mergings}
	_, err := c.get(ctx, e, nil, mergings[0])
	return c, err
}

// first returns the program for the first merging.
func (c *compilations) first() *datalog.Program {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.compiled[0].program
}

func (c *compilations) get(ctx context.Context, e *Engine, session *dbadapter.Session, merging datalog.Merging) (*datalog.Program, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, known := range c.compiled {
		if reflect.DeepEqual(known.merging, merging) {
			return known.program, nil
		}
	}
	program, err := e.compile(ctx, session, c.program, e.goal(c.use, merging))
	if err != nil {
		return nil, err
	}
	c.compiled = append(c.compiled, compilation{merging, program})
	return program, nil
}

// attempt computes a compiled program and settles it.
type attempt func(*datalog.Program) (*evaluation, error)

// byMergings makes attempts within one transaction, and undoes each until a merging suits the data. It
// ends, since each turn drops a merging or widens another source.
func (e *Engine) byMergings(ctx context.Context, session *dbadapter.Session, c *compilations, try attempt) (*evaluation, error) {
	if len(c.mergings) == 1 && !c.mergings[0].KeepsNumbers {
		return try(c.first())
	}
	var widened []string
	for left := c.mergings; ; {
		merging := left[0]
		merging.Widened = widened
		compiled, err := c.get(ctx, e, session, merging)
		if err != nil {
			return nil, err
		}
		if err := e.stage(ctx, session, compiled); err != nil {
			return nil, err
		}
		undo, err := session.Savepoint(ctx, "merging", private.Token{})
		if err != nil {
			return nil, err
		}
		v, err := try(compiled)
		switch {
		case errors.Is(err, plan.ErrUnmerged):
			left = left[1:]
		case err != nil:
			return nil, err
		default:
			widened = lists.SortedDistinct(slices.Concat(widened, v.narrow))
			if len(widened) == len(merging.Widened) {
				return v, nil
			}
		}
		if err := undo(); err != nil {
			return nil, err
		}
	}
}

func isOfMerging(o datalog.Output) bool { return o.Predicate == datalog.Unmerged() || o.Narrow != "" }

// checkMerging returns plan.ErrUnmerged if a tentative merging has left links, and sets v.narrow.
func (v *evaluation) checkMerging(ctx context.Context) error {
	if v.planner.Program.NeedsSolver() { // a link may hold in only some cases
		v.narrow = narrowSources(v.planner.Program)
		return nil
	}
	for r, err := range v.rows(ctx, isOfMerging, plan.Order{}) {
		if err != nil {
			return err
		}
		if r.output.Narrow == "" {
			return plan.ErrUnmerged
		}
		v.narrow = append(v.narrow, r.output.Narrow)
	}
	return nil
}
