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

// named returns the passes of those names, after the two that most others need.
func named(names ...string) []pass {
	passes := []pass{datalog.Prune, datalog.Pass("infer types")}
	for _, name := range names {
		passes = append(passes, datalog.Pass(name))
	}
	return passes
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
	asking, solving := compile(datalog.Goal{Question: true}), compile(datalog.Goal{Question: true, Solver: true})
	for _, c := range []struct {
		name    string
		flavour flavour
		passes  []pass
	}{
		{name: "prune", passes: named()},
		{name: "minimise", passes: named("minimise")},
		{name: "minimise under disjunction", flavour: flavour{disjunction: true}, passes: named("minimise", "ground")},
		{name: "inclusions", passes: named("minimise by inclusions")},
		{name: "inclusions under disjunction", flavour: flavour{disjunction: true}, passes: named("minimise by inclusions", "ground")},
		{name: "unrecurse", passes: named("unrecurse")},
		{name: "linearise", flavour: flavour{transitive: true}, passes: named("linearise")},
		{name: "magic sets", passes: named("magic sets")},
		{name: "magic sets after linearise", flavour: flavour{transitive: true}, passes: named("linearise", "magic sets")},
		{name: "magic sets after pack", passes: named("pack", "magic sets")},
		{name: "drop constant columns", passes: named("magic sets", "drop constant columns")},
		{name: "close hierarchy", passes: named("pack", "close hierarchy")},
		{name: "inline", passes: named("inline")},
		{name: "pack", passes: named("pack")},
		{name: "pack after ground", flavour: flavour{disjunction: true}, passes: named("ground", "pack")},
		{name: "split joins", flavour: flavour{long: true}, passes: named("split joins")},
		{name: "pair joins", passes: named("pair joins")},
		{name: "join on keys", flavour: flavour{shapes: true}, passes: []pass{datalog.Prune, datalog.Pass("join on keys")}},
		{name: "ground", flavour: flavour{disjunction: true}, passes: named("ground")},
		{name: "Compile", passes: []pass{compile(datalog.Goal{})}},
		{name: "Compile with kinds", flavour: flavour{shapes: true}, passes: []pass{compile(datalog.Goal{Kinds: true, Question: true})}},
		{name: "ForTables", flavour: flavour{disjunction: true}, passes: []pass{solving, datalog.ForTables}},
		{name: "ForTables packed", flavour: flavour{padding: 160}, passes: []pass{asking, datalog.ForTables}},
		{name: "ForCluster", passes: []pass{asking, datalog.ForCluster}},
		{name: "ForCluster packed", flavour: flavour{disjunction: true, padding: 70}, passes: []pass{solving, datalog.ForCluster}},
	} {
		t.Run(c.name, func(t *testing.T) {
			chasetest.Check(t, 120/(1+c.flavour.padding/20), func(t *rapid.T) {
				s := samples(c.flavour).Draw(t, "program")
				want, p := s.want(t), s.Program
				seed := rapid.Uint64().Draw(t, "order of the bodies")
				for _, pass := range c.passes {
					p = pass(shuffled(p, seed))
				}
				t.Logf("the passes give:\n%s", p)
				if err := want.Judge((&evaluation{T: t, tables: s.tables}).run(p), true); err != nil {
					t.Fatal(err)
				}
			})
		})
	}
}
