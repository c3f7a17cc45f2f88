package engine

import (
	"maps"
	"slices"

	"github.com/rewritesql/rewrite-sql/dbadapter"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lineage"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/results"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// wanted returns the predicates that Only names, or else the usual ones.
func (e *Engine) wanted(usual []logic.Predicate) ([]logic.Predicate, error) {
	if e.options.Only == nil {
		return append([]logic.Predicate{}, usual...), nil
	}
	named, err := e.options.only(e.names)
	return slices.DeleteFunc(named, func(p logic.Predicate) bool { return e.binding.Columns.Result(p) != p }), err
}

// derived lists the predicates that get a table or view. One that only a skipped axiom derives is
// among them, so that its missing rows are reported.
func (e *Engine) derived() []logic.Predicate { return e.derivedWith(e.theory.Gaps) }

// derivedWith lists the predicates in the head of a rule, those that an RDF mapping or a template
// feeds, and those that the gaps affect.
func (e *Engine) derivedWith(gaps []logic.Gap) []logic.Predicate {
	inHead := map[logic.Predicate]bool{}
	for _, gap := range gaps {
		for _, p := range gap.Affects {
			inHead[p] = true
		}
	}
	for _, rule := range e.rules.read.Theory.Rules {
		for _, a := range slices.Concat(rule.Head...) {
			inHead[a.Predicate] = inHead[a.Predicate] || len(rule.Body) > 0 || len(rule.Head) > 1
		}
	}
	return slices.DeleteFunc(slices.Clone(e.binding.Predicates), func(p logic.Predicate) bool {
		return !inHead[p] && !e.binding.Mapped[p] || e.binding.Columns.Result(p) != p
	})
}

// resultNames names every predicate. The derived ones are named among themselves, so that another
// source, or a skipped axiom, does not rename a result.
func (e *Engine) resultNames() map[logic.Predicate]string {
	names := results.Names(e.binding.Listed())
	derived := results.Names(e.derivedWith(nil))
	taken := lists.Set(slices.Collect(maps.Values(derived)))
	for p, name := range names {
		if own, ok := derived[p]; ok {
			names[p] = own
		} else if taken[name] {
			names[p] = results.OfSource(name)
		}
	}
	return names
}

// resultTables returns the tables for the goals, and which holds which predicate.
func (e *Engine) resultTables(goals []logic.Predicate, p *datalog.Program) ([]plan.Result, []dbadapter.Holding) {
	var tables []plan.Result
	var nameOf func(logic.Predicate) string
	if len(goals) > results.MaxTables {
		tables = results.Packed(goals, p.Outputs)
		nameOf = func(goal logic.Predicate) string { return results.PackedName(goal.Arity) }
	} else {
		names := e.resultNames()
		tables = results.Separate(goals, names, e.binding, p.Outputs)
		nameOf = func(goal logic.Predicate) string { return names[goal] }
	}
	holdings := make([]dbadapter.Holding, len(goals))
	for i, goal := range goals {
		holdings[i] = dbadapter.Holding{Relation: sqlgen.ResultName(e.dialect, e.options.Target, nameOf(goal)), Predicate: goal.Name}
	}
	return tables, holdings
}

// lineage returns what the goals read.
func (e *Engine) lineage(goals []logic.Predicate) lineage.Record {
	written := e.written
	if e.given.read.Theory != e.rules.read.Theory {
		written = e.constants.Respell(e.given.read.Theory.Rules)
	}
	return e.binding.Lineage(e.written, written, goals)
}
