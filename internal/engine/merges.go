package engine

import (
	"context"
	"errors"
	"sync"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
)

// errUnmerged says that an evaluation assumed too little about the names that merge.
var errUnmerged = errors.New("names came to be one individual while the run was under way: run it again")

// anyDataMerging returns how to evaluate congruence where the data is not known. A proof needs its rules,
// and a single statement would repeat a stage wherever it is read.
func (o Options) anyDataMerging(u use) datalog.Merging {
	if u == forProof || u == forViews || u == forStatement || o.Via == viaRecursive {
		return datalog.Merging{}
	}
	return datalog.Merging{Stages: 1}
}

// mergings returns how to evaluate a program's congruence on data at hand, in the order to try. Those
// rules make most relations one recursion, which is slow even if no names merge. So it is first assumed
// that none do, and then that a stage or two finds all that do. The last merging always holds.
func (o Options) mergings(p *datalog.Program) []datalog.Merging {
	all := []datalog.Merging{{Tentative: true}, {Stages: 1, Tentative: true}, {Stages: 2, Tentative: true}, {Stages: 2}}
	switch {
	case p.Link() == nil || p.IsDisjunctive():
		return []datalog.Merging{{}}
	case o.Via == viaRecursive:
		return []datalog.Merging{{Tentative: true}, {}}
	case p.StatesLinks():
		return all[1:]
	}
	return all
}

// compilations is a program, compiled for each of its mergings once that is needed. It is safe for concurrent use.
type compilations struct {
	program *datalog.Program
	use     use

	mutex    sync.Mutex
	compiled map[datalog.Merging]*datalog.Program
}

func newCompilations(p *datalog.Program, u use) *compilations {
	return &compilations{program: p, use: u, compiled: map[datalog.Merging]*datalog.Program{}}
}

func (c *compilations) get(ctx context.Context, e *Engine, merging datalog.Merging) (*datalog.Program, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.compiled[merging] == nil {
		goal := e.goal(c.use)
		goal.Merging = merging
		compiled, err := e.compile(ctx, c.program, goal)
		if err != nil {
			return nil, err
		}
		c.compiled[merging] = compiled
	}
	return c.compiled[merging], nil
}

// evaluateSettled evaluates a program by the first merging that holds, and settles it. The query has the
// values of its parameters. The caller closes the session.
func (e *Engine) evaluateSettled(ctx context.Context, c *compilations, query Query) (*evaluation, []row, error) {
	for _, merging := range e.options.mergings(c.program) {
		compiled, err := c.get(ctx, e, merging)
		if err != nil {
			return nil, nil, err
		}
		parameters, err := e.parameters(ctx, query, compiled.ParameterTypes())
		if err != nil {
			return nil, nil, err
		}
		v, err := e.evaluateCompiled(ctx, compiled, c.use, parameters)
		if err != nil {
			return nil, nil, err
		}
		violations, err := v.settle(ctx)
		if err == nil {
			return v, violations, nil
		}
		v.session.Close()
		if !errors.Is(err, errUnmerged) {
			return nil, nil, err
		}
	}
	return nil, nil, errUnmerged
}

// mergingThatHolds returns the first merging that suits the data now. It computes only the links.
func (e *Engine) mergingThatHolds(ctx context.Context, p *datalog.Program) (datalog.Merging, error) {
	all := e.options.mergings(p)
	links := newCompilations(p.ForLinks(), forCheck)
	for _, merging := range all[:len(all)-1] {
		compiled, err := links.get(ctx, e, merging)
		if err != nil {
			return merging, err
		}
		v, err := e.evaluateCompiled(ctx, compiled, forCheck, nil)
		if err != nil {
			return merging, err
		}
		err = v.checkMerged(ctx)
		v.session.Close()
		if !errors.Is(err, errUnmerged) {
			return merging, err
		}
	}
	return all[len(all)-1], nil
}

// checkMerged returns errUnmerged if a tentative merging has left links.
func (v *evaluation) checkMerged(ctx context.Context) error {
	for _, err := range v.rows(ctx, func(o datalog.Output) bool { return o.Predicate == datalog.Unmerged() }, plan.Order{}) {
		if err != nil {
			return err
		}
		return errUnmerged
	}
	return nil
}
