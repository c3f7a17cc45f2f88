package engine

import (
	"context"
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/owl/owllogic"
	"github.com/rewritesql/rewrite-sql/internal/schema"
	"github.com/rewritesql/rewrite-sql/logic"
)

// schema returns what answers questions about the ontology.
func (e *Engine) schema() *schema.Schema {
	return &schema.Schema{Ontology: e.given.read.Ontology, Predicates: e.binding.Predicates, Saturate: e.saturateForAnyData, W3C: e.options.W3C}
}

// saturateForAnyData is a schema.Saturation. It takes the rules as they are before NULL is settled, which only tables hold.
func (e *Engine) saturateForAnyData(ctx context.Context, more *logic.Theory, goals []logic.Predicate) ([]*logic.Rule, []logic.Gap, error) {
	theory := *e.theory
	theory.Rules = slices.Concat(e.matched, e.binding.Axioms, more.Rules)
	theory.Gaps = slices.Concat(theory.Gaps, more.Gaps)
	theory.Declared = slices.DeleteFunc(slices.Clone(goals), func(p logic.Predicate) bool { return p == logic.Top() })
	saturation := e.options.saturation()
	saturation.Goals = goals
	problem, err := e.options.problem(ctx, owllogic.WithoutChoices(theory), saturation)
	if err != nil {
		return nil, nil, err
	}
	rules, err := problem.saturate(ctx)
	return e.options.wanted(rules), problem.gaps, err
}
