package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/logic"
)

// withAbove is withTables for a task that may have a SPARQL query's rules above the saturated ones.
func (e *Engine) withAbove(ctx context.Context, rules []*logic.Rule, t task) *binding.Program {
	program := e.withTables(slices.Concat(rules, t.above), t)
	paying := e.payingSeeds(ctx, program, t)
	if len(paying) < len(t.roles.Tentative) {
		isUseless := func(a logic.Atom) bool {
			return slices.Contains(t.roles.Tentative, a.Predicate) && !slices.Contains(paying, a.Predicate)
		}
		rules = slices.Clone(rules)
		for _, r := range t.above {
			own := *r
			own.Body = slices.DeleteFunc(slices.Clone(r.Body), isUseless)
			rules = append(rules, &own)
		}
		program = e.withTables(rules, t)
	}
	for _, p := range slices.Concat(t.roles.Restricting, paying) {
		program.Relation(p).Restricted = true
	}
	for i, o := range program.Outputs {
		program.Outputs[i].Sampled = slices.Contains(t.roles.Sampled, o.Predicate)
	}
	return program
}

// payingSeeds returns the tentative seeds that read far fewer rows than what they would restrict. No answer
// depends on that, so there is none where the tables cannot be counted.
func (e *Engine) payingSeeds(ctx context.Context, program *binding.Program, t task) (paying []logic.Predicate) {
	const farFewer = 10
	if e.db == nil || t.roles.Tentative == nil {
		return nil
	}
	_ = e.db.Read(ctx, func(session *dbadapter.Session) (err error) {
		counts := map[*catalog.Table]float64{}
		rowsBelow := func(p logic.Predicate) (rows float64) {
			below := datalog.Prune(&datalog.Program{Rules: program.Rules, Outputs: []datalog.Output{{Relation: program.Relation(p)}}})
			for _, table := range tablesOf(below) {
				if _, isKnown := counts[table]; !isKnown && err == nil && e.binding.Files(table) == nil {
					counts[table], err = session.Count(ctx, &plan.Table{Kind: plan.Stored, Source: table})
				}
				rows += counts[table]
			}
			return rows
		}
		for _, r := range t.above {
			for _, a := range r.Body {
				if slices.Contains(t.roles.Tentative, a.Predicate) && farFewer*rowsBelow(a.Predicate) < rowsBelow(r.Head[0][0].Predicate) {
					paying = append(paying, a.Predicate)
				}
			}
		}
		return err
	})
	return paying
}
