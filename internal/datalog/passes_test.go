package datalog_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
)

type pass = func(*datalog.Program) *datalog.Program

func compile(goal datalog.Goal) pass {
	return func(p *datalog.Program) *datalog.Program { return datalog.Compile(p, goal) }
}

// typedFirst returns the passes after those that all others count on.
func typedFirst(passes ...pass) []pass {
	return append([]pass{datalog.Prune, datalog.Pass("infer types")}, passes...)
}

// want returns what the outputs must be. The chase knows no shapes, so there the program as it was decides.
func (s *sample) want(t *rapid.T) chasetest.Bounds {
	if !s.shapes {
		return s.chase()
	}
	before := (&evaluation{T: t, tables: s.tables, kinds: true}).run(s.Program)
	return chasetest.Bounds{Lower: before, Upper: before}
}

func TestPassesKeepTheOutputs(t *testing.T) {
	focused, solving := compile(datalog.Goal{Focused: true}), compile(datalog.Goal{Focused: true, Solver: true})
	for _, c := range []struct {
		name    string
		flavour flavour
		passes  []pass
		holds   func(*rapid.T, *datalog.Program)
	}{
		{name: "Prune", passes: typedFirst()},
		{name: "Minimise", passes: typedFirst(datalog.Pass("minimise"))},
		{name: "Minimise under disjunction", flavour: flavour{disjunction: true}, passes: typedFirst(datalog.Pass("minimise"), datalog.Pass("ground"))},
		{name: "Unrecurse", passes: typedFirst(datalog.Pass("unrecurse"))},
		{name: "Linearise", passes: typedFirst(datalog.Pass("linearise"))},
		{name: "Focus", passes: typedFirst(datalog.Pass("magic sets"))},
		{name: "Focus after Linearise", passes: typedFirst(datalog.Pass("linearise"), datalog.Pass("magic sets"))},
		{name: "Focus after Pack", passes: typedFirst(datalog.Pass("pack"), datalog.Pass("magic sets"))},
		{name: "Narrow", passes: typedFirst(datalog.Pass("magic sets"), datalog.Pass("drop constant columns"))},
		{name: "Shortcut", passes: typedFirst(datalog.Pass("minimise by inclusions"))},
		{name: "Shortcut under disjunction", flavour: flavour{disjunction: true}, passes: typedFirst(datalog.Pass("minimise by inclusions"), datalog.Pass("ground"))},
		{name: "Climb", passes: typedFirst(datalog.Pass("pack"), datalog.Pass("close hierarchy"))},
		{name: "Inline", passes: typedFirst(datalog.Pass("inline"))},
		{name: "Pack", passes: typedFirst(datalog.Pass("pack"))},
		{name: "Pack after Ground", flavour: flavour{disjunction: true}, passes: typedFirst(datalog.Pass("ground"), datalog.Pass("pack"))},
		{name: "Split", flavour: flavour{long: true}, passes: typedFirst(datalog.Pass("split joins")), holds: joinsAreShort},
		{name: "Pair", passes: typedFirst(datalog.Pass("pair joins"))},
		{name: "Keys", flavour: flavour{shapes: true}, passes: []pass{datalog.Prune, datalog.Pass("join on keys")}},
		{name: "Ground", flavour: flavour{disjunction: true}, passes: typedFirst(datalog.Pass("ground"))},
		{name: "Compile", passes: []pass{compile(datalog.Goal{})}},
		{name: "Compile with kinds", flavour: flavour{shapes: true}, passes: []pass{compile(datalog.Goal{Kinds: true, Focused: true})}},
		{name: "ForTables", flavour: flavour{disjunction: true}, passes: []pass{solving, datalog.ForTables}},
		{name: "ForTables packed", flavour: flavour{padding: 160}, passes: []pass{focused, datalog.ForTables}},
		{name: "ForCluster", passes: []pass{focused, datalog.ForCluster}},
		{name: "ForCluster packed", flavour: flavour{disjunction: true, padding: 70}, passes: []pass{solving, datalog.ForCluster}},
	} {
		t.Run(c.name, func(t *testing.T) {
			chasetest.Check(t, 120/(1+c.flavour.padding/20), func(t *rapid.T) {
				s := samples(c.flavour).Draw(t, "program")
				want, p, before := s.want(t), s.Program, text(s.Program)
				for _, pass := range c.passes {
					p = pass(p)
				}
				t.Log("the passes give:", text(p))
				if text(s.Program) != before {
					t.Fatal("a pass changed the rules that it was given")
				}
				if err := want.Judge((&evaluation{T: t, tables: s.tables}).run(p), true); err != nil {
					t.Fatal(err)
				}
				if c.holds != nil {
					c.holds(t, p)
				}
			})
		})
	}
}

func joinsAreShort(t *rapid.T, p *datalog.Program) {
	for _, r := range p.Rules {
		if len(r.Body) > 16 {
			t.Fatalf("%s is too long", r)
		}
	}
}
