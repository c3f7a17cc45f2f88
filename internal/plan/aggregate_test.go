package plan_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
)

// No order of joins and no cut into steps may lose a repeated row of a sum, or add one.
func TestSumsCountEachMatchAsSQLDoes(t *testing.T) {
	onBothEngines(t, func(t *testing.T, db *database) {
		tables := randomTables(t, db)
		chasetest.Check(t, 30, func(t *rapid.T) {
			m := ruleMaker{Dice: chasetest.Dice{T: t}, tables: randomlyPlaced(t, tables)}
			var rules, selects []string
			for range chasetest.Pick(m.Dice, 1, 1, 2) {
				rule, query := m.countedJoin(db.engine)
				rules, selects = append(rules, rule), append(selects, query)
			}
			t.Log(rules)
			want, err := texts(db.Query("SELECT g, count(*) FROM (" + strings.Join(selects, " UNION ALL ") + ") AS m GROUP BY g"))
			check(t, err)

			program := datalog.Compile(plantest.Program(t, strings.Join(rules, "\n"), m.tables), datalog.Goal{})
			programs := map[string]*datalog.Program{"the sum": program}
			if sharded := shardLocally(t, program); db.engine == value.Postgres { // SQLite has no tables without a key
				programs["the sharded sum"] = sharded
			}
			s := db.begin(t)
			_, err = s.Exec("SAVEPOINT fresh")
			check(t, err)
			for name, program := range programs {
				p := plan.InTables(program, s.options())
				s.execute(t, p)
				got := s.outputs(t, p)
				for i, row := range got {
					got[i] = row[len(row)-2:]
				}
				sameRows(t, name, got, want)
				_, err := s.Exec("ROLLBACK TO fresh")
				check(t, err)
			}
		})
	})
}

// countedJoin returns a rule that counts the matches of a random join for each value of one variable, and a
// query with that value for each match.
func (m ruleMaker) countedJoin(engine value.Engine) (rule, query string) {
	var body, variables, from []string
	where, first := []string{"TRUE"}, map[string]string{}
	for n := range 1 + m.Roll(4) {
		table := chasetest.Pick(m.Dice, m.tables...)
		var args []string
		args, variables = m.arguments(len(table.Columns), variables, false)
		body = append(body, atomText(logic.Predicate{Name: table.Name}, args))
		from = append(from, fmt.Sprint(table.Name, " AS a", n))
		for i, v := range args {
			column := fmt.Sprintf("a%d.c%d", n, i+1)
			if engine == value.Postgres {
				column = "CAST(" + column + " AS integer)"
			}
			if first[v] == "" {
				first[v] = column
			} else {
				where = append(where, column+" = "+first[v])
			}
		}
	}
	group := chasetest.Pick(m.Dice, variables...)
	return fmt.Sprintf("result(%s, #sum(1)) :- %s.", group, strings.Join(body, ", ")),
		fmt.Sprintf("SELECT CAST(%s AS integer) AS g FROM %s WHERE %s", first[group], strings.Join(from, ", "), strings.Join(where, " AND "))
}
