package schema

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/binding"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/rewriter"
)

// TestHierarchyAgreesWithTheChase chases from each class and each property by itself, with the rules as written.
func TestHierarchyAgreesWithTheChase(t *testing.T) {
	generators := rapid.OneOf(
		chasetest.Cases(chasetest.Fragment{}), chasetest.Cases(chasetest.Fragment{Disjunction: true}),
		chasetest.DescriptionCases(chasetest.Description{Tangles: true}),
	)
	chasetest.Check(t, 60, func(t *rapid.T) {
		theory := &logic.Theory{Rules: generators.Draw(t, "case").All()}
		saturate := func(ctx context.Context, _ *logic.Theory, goals []logic.Predicate) ([]*logic.Rule, []logic.Gap, error) {
			problem := rewriter.Prepare(theory, rewriter.Options{Goals: goals})
			rules, err := problem.Saturate(ctx)
			return rules, problem.Gaps(), err
		}
		if chasetest.Chase(theory.Rules).Upper.Inconsistent {
			return
		}
		h, err := classify(t.Context(), saturate, nil, binding.NamesOf(theory).All())
		if err != nil {
			t.Fatal(err)
		}
		atom := func(name logic.Term, args ...logic.Term) logic.Atom {
			return logic.Atom{Predicate: logic.Predicate{Name: name.Text, Arity: len(args)}, Args: args}
		}
		check := func(supposed logic.Atom, found, candidates []logic.Term, args ...logic.Term) {
			bounds := chasetest.Chase(append(slices.Clip(theory.Rules), &logic.Rule{Head: [][]logic.Atom{{supposed}}}))
			for _, name := range candidates {
				holdsIn := func(o chasetest.Outcome) bool { return o.Inconsistent || !o.Add(atom(name, args...)) }
				isFound := slices.Contains(found, name)
				if isFound && !holdsIn(bounds.Upper) || !isFound && h.gaps == nil && holdsIn(bounds.Lower) {
					t.Fatalf("from %s, %s is found: %t", supposed, atom(name, args...), isFound)
				}
			}
		}
		classes := h.classes[:len(h.classes)-2]
		for _, c := range classes {
			check(atom(c, first), h.superclasses[c], classes, first)
		}
		for _, p := range h.properties {
			check(atom(p, first, second), h.superproperties[p], h.properties, first, second)
			check(atom(p, first, second), h.reversed[p], h.properties, second, first)
			check(atom(p, first, second), h.domains[p], classes, first)
			check(atom(p, first, second), h.ranges[p], classes, second)
		}
	})
}
