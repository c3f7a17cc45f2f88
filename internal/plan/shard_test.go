package plan_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// randomlyPlaced returns copies of the tables: sharded, on every worker, or in no place of use.
func randomlyPlaced(t *rapid.T, tables []*catalog.Table) []*catalog.Table {
	dice := chasetest.Dice{T: t}
	var placed []*catalog.Table
	for _, table := range tables {
		own := *table
		sharded := catalog.Placement{Sharded: true, Column: dice.Roll(len(table.Columns))}
		own.Placement = chasetest.Pick(dice, sharded, sharded, catalog.Placement{Replicated: true}, catalog.Placement{})
		placed = append(placed, &own)
	}
	return placed
}

// Disjunction is here for the negated atoms that its grounding has.
func TestShardedRulesAreLocalAndKeepTheOutputs(t *testing.T) {
	db := newSQLite(t)
	tables := randomTables(t, db)
	chasetest.Check(t, 150, func(t *rapid.T) {
		placed := randomlyPlaced(t, tables)
		isDisjunctive, isPacked := rapid.Bool().Draw(t, "disjunctive"), rapid.Bool().Draw(t, "packed")
		program := datalog.Compile(plantest.Program(t, randomRules(t, placed, isDisjunctive), placed), datalog.Goal{Solver: true})
		if isPacked {
			program = datalog.Packed(program)
		}
		sharded := shardLocally(t, program)

		s := db.begin(t)
		rowsOf := func(program *datalog.Program) [][]string {
			p := plan.InTables(program, s.options())
			s.execute(t, p)
			rows := s.outputs(t, p)
			_, err := s.apply(p.Cleanup()[0])
			check(t, err)
			return rows
		}
		sameRows(t, "the sharded program", rowsOf(sharded), rowsOf(program))
	})
}

func TestNegatedAtomsLieWithTheBody(t *testing.T) {
	local, pairs := plantest.Table("local", value.Text), plantest.Table("pairs", value.Integer, value.Text)
	pairs.Placement.Sharded = true
	for name, rules := range map[string]string{
		"a table that meets only negated atoms":  "result(X) :- pairs(Y, X). result(k) | result2(k) :- local(k).",
		"a body that is sharded as another type": "result(X) :- local(X). result(X) | result2(X) :- pairs(X, X).",
	} {
		t.Run(name, func(t *testing.T) {
			program := datalog.Compile(plantest.Program(t, rules, []*catalog.Table{local, pairs}), datalog.Goal{Solver: true})
			negates := func(r *datalog.Rule) bool {
				return slices.ContainsFunc(r.Body, func(a datalog.Atom) bool { return a.Not })
			}
			if !slices.ContainsFunc(shardLocally(t, program).Rules, negates) {
				t.Error("no rule has a negated atom")
			}
		})
	}
}

// shardLocally shards a program, and checks that each worker can run each rule on its own rows: the
// atoms that are not on every worker are sharded by one variable, of one type, and not all negated.
func shardLocally(t rapid.TB, program *datalog.Program) *datalog.Program {
	t.Helper()
	type shardKey struct {
		term logic.Term
		kind value.Kind
	}
	sharded, placements := plan.Shard(program)
	for _, r := range sharded.Rules {
		var keys []shardKey
		hasPositive := false
		for _, a := range r.Body {
			switch at := placements[a.Relation]; {
			case at.Replicated, len(r.Body) == 1 && !a.Not:
			case !at.Sharded:
				t.Fatalf("%s joins %s, whose rows may be anywhere", r, a)
			default:
				keys = append(keys, shardKey{a.Args[at.Column], a.Relation.Types[at.Column].Kind})
				hasPositive = hasPositive || !a.Not
			}
		}
		isOneKey := len(slices.Compact(slices.Clone(keys))) == 1 && (len(keys) == 1 || keys[0].term != datalog.Any())
		if len(keys) > 0 && (!isOneKey || !hasPositive) {
			t.Fatalf("the rows that %s joins are on different workers", r)
		}
	}
	return sharded
}
