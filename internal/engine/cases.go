package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/logic"
)

// Some axioms leave open which individuals are one. The solver then gets the facts of each under the
// names of all that it may be, which grows with a power of the data, and saturation may explode too. So
// the cases are gone through only within these limits, and are otherwise a gap.
const (
	maxRowsForCases  = 500
	maxRulesForCases = 20_000
)

// problemWithCases returns the problem of a task for the solver. It has such axioms if a gap would matter
// without them, and the rules and the data are within the limits.
func (e *Engine) problemWithCases(ctx context.Context, t task) (*problem, error) {
	plain, err := e.problem(ctx, t)
	if err != nil {
		return nil, err
	}
	mayHelp := len(plain.gaps) > 0 && !makesWrongRows(plain.gaps) && slices.ContainsFunc(e.theory.Rules, owllogic.ChoosesEquality)
	if !mayHelp || t.use.isStandalone() || !e.hasFewRows(ctx) {
		return plain, nil
	}
	theory, saturation := e.theoryFor(t)
	saturation.MaxRules = min(cmp.Or(saturation.MaxRules, maxRulesForCases), maxRulesForCases)
	p, err := e.problemOf(ctx, t, theory, saturation)
	if err != nil {
		return nil, err
	}
	rules, err := p.saturate(ctx)
	if err != nil { // there are too many, or the algorithm takes no disjunction
		return plain, context.Cause(ctx)
	}
	p.hasCases, p.withCases = true, rules
	return p, nil
}

// hasFewRows counts the facts and the rows of all tables. Those that cannot be read are too many.
func (e *Engine) hasFewRows(ctx context.Context) bool {
	rows := len(lists.Filter(e.theory.Rules, func(r *logic.Rule) bool { return len(r.Body) == 0 }))
	var inDatabase []*catalog.Table
	for _, t := range tablesOf(e.binding.Program(nil, e.binding.Predicates, binding.KnownTables).Program) {
		if file, isFile := e.binding.File(t); isFile {
			rows += int(file.RowCount)
		} else {
			inDatabase = append(inDatabase, t)
		}
	}
	if rows > maxRowsForCases || e.db == nil {
		return false
	}
	err := e.db.Read(ctx, func(session *dbadapter.Session) error {
		d := &database{ctx: ctx, session: session}
		for _, t := range inDatabase {
			if err := session.Stage(ctx, e.binding.Files(t)); err != nil { // a mapping's query may read some
				return err
			}
			more, err := d.countUpTo(storedTable(t), maxRowsForCases+1)
			if rows += int(more); err != nil || rows > maxRowsForCases {
				return err
			}
		}
		return nil
	})
	return err == nil && rows <= maxRowsForCases
}
