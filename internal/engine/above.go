package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/sparql"
	"github.com/rewritesql/rewrite-sql/logic"
)

// withAbove returns the saturated rules and those that a SPARQL query puts above them, but for the tentative
// seeds that do not pay.
func (e *Engine) withAbove(ctx context.Context, saturated []*logic.Rule, t task) []*logic.Rule {
	with := func(seeds []logic.Predicate) []*logic.Rule {
		isLeftOut := func(a logic.Atom) bool {
			return slices.Contains(t.roles.Tentative, a.Predicate) && !slices.Contains(seeds, a.Predicate)
		}
		rules := slices.Clip(saturated)
		for _, r := range t.above {
			own := *r
			own.Body = slices.DeleteFunc(slices.Clone(r.Body), isLeftOut)
			rules = append(rules, &own)
		}
		return rules
	}
	if e.db == nil || t.roles.Tentative == nil {
		return with(nil)
	}
	return with(e.payingSeeds(ctx, e.withTables(with(nil), t), t))
}

// assignRoles tells the passes and the planner how a SPARQL query uses some relations.
func assignRoles(program *binding.Program, roles sparql.Roles) {
	for _, p := range slices.Concat(roles.Restricting, roles.Tentative) {
		program.Relation(p).Restricted = true
	}
	for i, o := range program.Outputs {
		program.Outputs[i].Sampled = slices.Contains(roles.Sampled, o.Predicate)
	}
}

// payingSeeds returns the tentative seeds that read far fewer rows than what they would restrict. No answer
// depends on that, so there is none where the tables cannot be counted.
func (e *Engine) payingSeeds(ctx context.Context, program *binding.Program, t task) (paying []logic.Predicate) {
	const farFewer = 10
	_ = e.db.Read(ctx, func(session *dbadapter.Session) (err error) {
		counts := map[*catalog.Table]float64{}
		rowsBelow := func(p logic.Predicate) (rows float64) {
			below := datalog.Prune(&datalog.Program{Rules: program.Rules, Outputs: []datalog.Output{{Relation: program.Relation(p)}}})
			for _, table := range tablesOf(below) {
				if _, isKnown := counts[table]; !isKnown && err == nil && e.binding.Files(table) == nil {
					counts[table], err = session.Count(ctx, storedTable(table))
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
