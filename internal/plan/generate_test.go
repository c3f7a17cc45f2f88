package plan_test

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/rewritesql/rewrite-sql/internal/catalog"
	"github.com/rewritesql/rewrite-sql/internal/chasetest"
	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/plan/plantest"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/logic"
	"github.com/rewritesql/rewrite-sql/sqlgen"
)

// Each row of a random table has its values within one block of so many numbers. So a connected body
// has few matches for each row, and a recursion has few rounds.
const block = 3

// randomTables makes tables of many sizes, widths and types, with and without keys and indexes.
func randomTables(t *testing.T, db *database) []*catalog.Table {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	var tables []*catalog.Table
	for i, size := range slices.Repeat([]int{0, 10, 100, 100, 300, 300, 1200}, 3) {
		kinds := make([]value.Kind, 1+i%3)
		for column := range kinds {
			kinds[column] = []value.Kind{value.Integer, value.BigInt, value.Text}[max(0, random.IntN(8)-5)]
		}
		table := plantest.Table(fmt.Sprint("t", i), kinds...)
		var columns []string
		for _, c := range table.Columns {
			columns = append(columns, c.Name+" "+db.engine.TypeName(c.Type)+" NOT NULL")
		}
		db.exec(t, fmt.Sprintf("CREATE TABLE %s (%s)", table.Name, strings.Join(columns, ", ")))
		for column := range table.Columns {
			c := &table.Columns[column]
			switch random.IntN(6) {
			case 0:
				c.Indexed, table.Keys = true, append(table.Keys, []int{column})
				db.exec(t, fmt.Sprintf("CREATE UNIQUE INDEX %[1]s_%[2]s ON %[1]s (%[2]s)", table.Name, c.Name))
			case 1, 2:
				c.Indexed = true
				db.exec(t, fmt.Sprintf("CREATE INDEX %[1]s_%[2]s ON %[1]s (%[2]s)", table.Name, c.Name))
			}
		}
		if size > 0 {
			db.exec(t, "INSERT INTO "+table.Name+" VALUES "+randomRows(random, size, len(kinds))+" ON CONFLICT DO NOTHING")
		}
		tables = append(tables, table)
	}
	db.exec(t, "ANALYZE")
	return tables
}

func randomRows(random *rand.Rand, count, width int) string {
	rows := make([]string, count)
	for i := range rows {
		first := block * random.IntN(1+count/(2*block))
		cells := make([]string, width)
		for column := range cells {
			cells[column] = fmt.Sprintf("'%d'", first+random.IntN(block))
		}
		rows[i] = "(" + strings.Join(cells, ", ") + ")"
	}
	return strings.Join(rows, ", ")
}

// ruleMaker writes random rules whose bodies are connected.
type ruleMaker struct {
	chasetest.Dice
	tables []*catalog.Table
	// heads are the derived predicates.
	heads []logic.Predicate
	// isDisjunctive allows a head to have two alternatives.
	isDisjunctive bool
}

// randomRules returns a rule from the tables for each of a few predicates, and some that may recurse.
func randomRules(t *rapid.T, tables []*catalog.Table, isDisjunctive bool) string {
	m := ruleMaker{Dice: chasetest.Dice{T: t}, tables: tables, isDisjunctive: isDisjunctive}
	for _, name := range []string{"result1", "result2", "between"} {
		m.heads = append(m.heads, logic.Predicate{Name: name, Arity: 1 + m.Roll(3)})
	}
	var rules []string
	for _, head := range m.heads {
		rules = append(rules, m.rule(head, nil))
	}
	for range m.Roll(4) {
		rules = append(rules, m.rule(chasetest.Pick(m.Dice, m.heads...), m.heads))
	}
	text := strings.Join(rules, "\n")
	t.Log("\n" + text)
	return text
}

func (m ruleMaker) rule(head logic.Predicate, derived []logic.Predicate) string {
	var body, variables []string
	for range 1 + m.Roll(5) {
		table := chasetest.Pick(m.Dice, m.tables...)
		p := logic.Predicate{Name: table.Name, Arity: len(table.Columns)}
		isDerived := derived != nil && m.OneIn(2)
		if isDerived {
			p = chasetest.Pick(m.Dice, derived...)
		}
		var args []string
		args, variables = m.arguments(p.Arity, variables, !isDerived)
		body = slices.Insert(body, m.Roll(len(body)+1), atomText(p, args))
	}
	headText := m.head(head, variables)
	if m.isDisjunctive && m.OneIn(3) {
		headText += " | " + m.head(chasetest.Pick(m.Dice, m.heads...), variables)
	}
	return headText + " :- " + strings.Join(body, ", ") + "."
}

// arguments returns those of an atom, with one of the known variables if there are any, and all
// the variables known after that. A derived atom has no constant, since unfolding it could put that
// in the place of a variable that connects another body.
func (m ruleMaker) arguments(arity int, known []string, mayBeConstant bool) (args, variables []string) {
	variables = known
	shared := m.Roll(arity)
	for i := range arity {
		switch {
		case len(known) > 0 && (i == shared || m.OneIn(5)):
			args = append(args, chasetest.Pick(m.Dice, known...))
		case mayBeConstant && i != shared && m.OneIn(15):
			args = append(args, "1")
		default:
			variables = append(variables, fmt.Sprint("V", len(variables)))
			args = append(args, variables[len(variables)-1])
		}
	}
	return args, variables
}

func (m ruleMaker) head(p logic.Predicate, variables []string) string {
	args := make([]string, p.Arity)
	for i := range args {
		args[i] = chasetest.Pick(m.Dice, variables...)
	}
	return atomText(p, args)
}

func atomText(p logic.Predicate, args []string) string {
	return p.Name + "(" + strings.Join(args, ", ") + ")"
}

// session answers a planner and runs its steps, in a transaction that is never committed.
type session struct {
	*sql.Tx
	db *database
}

func (db *database) begin(t *rapid.T) session {
	tx, err := db.Begin()
	check(t, err)
	t.Cleanup(func() { check(t, tx.Rollback()) })
	s := session{tx, db}
	if db.engine == value.Postgres {
		_, err = tx.Exec("SET LOCAL jit = off")
		check(t, err)
	}
	return s
}

func (s session) options() plan.Options { return plan.Options{Engine: s.db.engine, Database: s} }

func (s session) Ask(q plan.Query) ([][]string, error) {
	return texts(s.Query(sqlgen.Query(s.db.dialect, q)))
}

func (s session) Count(t *plan.Table) (rows float64, err error) {
	err = s.QueryRow("SELECT count(*) FROM " + t.Source.SQL).Scan(&rows)
	return rows, err
}

// execute computes a planner's tables, and returns the steps that it took.
func (s session) execute(t *rapid.T, p *plan.Planner) []plan.Step {
	var steps []plan.Step
	check(t, p.Execute(func(step plan.Step, _ plan.Position) (int64, error) {
		steps = append(steps, step)
		return s.apply(step)
	}))
	return steps
}

func (s session) apply(step plan.Step) (written int64, err error) {
	for i, statement := range sqlgen.Statements(s.db.dialect, []plan.Step{step}) {
		result, err := s.Exec(statement.SQL)
		if err == nil && i == 0 {
			written, err = result.RowsAffected()
		}
		if err != nil {
			return 0, fmt.Errorf("%w\n%s", err, statement.SQL)
		}
	}
	return written, nil
}

// outputs returns the rows of all a planner's outputs, each after its output's number.
func (s session) outputs(t *rapid.T, p *plan.Planner) [][]string {
	var all [][]string
	for i, o := range p.Program.Outputs {
		rows, err := s.Ask(p.Read([]datalog.Output{o}, plan.Order{})[0].Query)
		check(t, err)
		for _, row := range rows {
			all = append(all, append([]string{fmt.Sprint(i)}, row[1:]...))
		}
	}
	return all
}
