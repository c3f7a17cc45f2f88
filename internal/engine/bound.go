package engine

import (
	"cmp"
	"context"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/private"
	"github.com/rewritesql/rewrite-sql/internal/wording"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// upperBound is a rewriter.UpperBound, ready to run. It says on which data a problem's gaps matter.
type upperBound struct {
	*rewriter.UpperBound
	compiled *compilations
}

// addBound gives a problem its upper bound, if some data can rule a gap out. The bound reads more than the
// task does, so it may fail where the task would not, here or as it runs. Every gap then stays.
func (e *Engine) addBound(ctx context.Context, p *problem) {
	if len(p.gaps) == 0 || e.db == nil {
		return
	}
	found, err := p.saturation.UpperBound(ctx, private.Token{})
	if err != nil || found == nil {
		return
	}
	program := e.withTables(found.Rules, task{use: forQuery, goals: found.Triggers}).Program
	if compiled, err := e.compilations(ctx, program, forQuery, e.options.mergings(program, forQuery)); err == nil {
		p.bound = &upperBound{found, compiled}
	}
}

// gapsGiven returns those that matter to data on which just some of the bound's triggers hold.
func (e *Engine) gapsGiven(p *problem, holds map[logic.Predicate]bool) []logic.Gap {
	if p.bound == nil {
		return p.gaps
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	gaps := p.belowNegation(e.options.wantedGaps(p.bound.Gaps(holds)))
	wording.AddNamesakes(gaps, e.binding.Predicates)
	return gaps
}

// gapsIn returns those that can matter on a session's snapshot, and leaves its transaction as it was. The
// query has the values of any parameters.
func (e *Engine) gapsIn(ctx context.Context, session *dbadapter.Session, p *problem, query Query) ([]logic.Gap, error) {
	if p.bound == nil {
		return p.gaps, nil
	}
	undo, err := session.Savepoint(ctx, "bound", private.Token{})
	if err != nil {
		return nil, err
	}
	gaps := p.gaps
	if holds, isKnown := e.triggers(ctx, session, p.bound, query); isKnown {
		gaps = e.gapsGiven(p, holds)
	}
	return gaps, cmp.Or(context.Cause(ctx), undo())
}

func (e *Engine) triggers(ctx context.Context, session *dbadapter.Session, bound *upperBound, query Query) (holds map[logic.Predicate]bool, isKnown bool) {
	v, err := e.settled(ctx, session, bound.compiled, query)
	if err != nil || v.narrow != nil {
		return nil, false
	}
	holds = map[logic.Predicate]bool{}
	for r, err := range v.rows(ctx, func(o datalog.Output) bool { return !isOfMerging(o) }, plan.Order{}) {
		if err != nil {
			return nil, false
		}
		holds[r.output.Predicate] = true
	}
	return holds, true
}

// gapsNow is gapsIn for a transaction of its own, from which no answers come.
func (e *Engine) gapsNow(ctx context.Context, p *problem, query Query) (gaps []logic.Gap, err error) {
	if p.bound == nil {
		return p.gaps, nil
	}
	err = e.db.Read(ctx, func(session *dbadapter.Session) error {
		gaps, err = e.gapsIn(ctx, session, p, query)
		return err
	})
	return gaps, err
}

// reportNow reports the gaps that can matter on the data as it is now.
func (e *Engine) reportNow(ctx context.Context, p *problem, query Query) error {
	gaps, err := e.gapsNow(ctx, p, query)
	if err == nil {
		_, err = e.options.report(gaps)
	}
	return err
}

// boundProblem returns a task's problem with its upper bound.
func (e *Engine) boundProblem(ctx context.Context, t task) (*problem, error) {
	p, err := e.problemWithCases(ctx, t)
	if err != nil {
		return nil, err
	}
	e.addBound(ctx, p)
	return p, nil
}

// refusalNow returns the gaps as an error, if they are one on the data as it is now.
func (e *Engine) refusalNow(ctx context.Context, p *problem, query Query) error {
	if e.options.refusal(p.gaps) == nil {
		return nil
	}
	gaps, err := e.gapsNow(ctx, p, query)
	return cmp.Or(err, e.options.refusal(gaps))
}
