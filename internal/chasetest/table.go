package chasetest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

// Table has rows, which may repeat and hold Null. Its columns are called v0, v1, and so on.
type Table struct {
	Predicate logic.Predicate
	// Types are those of SQL: text, integer, bigint or numeric(8,2).
	Types []string
	Rows  [][]logic.Term
}

// Columns returns their names.
func (t Table) Columns() []string {
	names := make([]string, len(t.Types))
	for i := range names {
		names[i] = columnName(i)
	}
	return names
}

func columnName(i int) string { return fmt.Sprint("v", i) }

// Setup returns the SQL that makes a table of that name with the rows, on either engine.
func (t Table) Setup(name string) []string {
	columns := t.Columns()
	for i := range columns {
		columns[i] += " " + t.Types[i]
	}
	statements := []string{fmt.Sprintf("CREATE TABLE %s (%s)", name, strings.Join(columns, ", "))}
	var rows []string
	for _, row := range t.Rows {
		rows = append(rows, "("+strings.Join(Literals(row), ", ")+")")
	}
	if rows != nil {
		statements = append(statements, fmt.Sprintf("INSERT INTO %s VALUES %s", name, strings.Join(rows, ", ")))
	}
	return statements
}

// Literals returns a row in SQL.
func Literals(row []logic.Term) []string {
	literals := make([]string, len(row))
	for i, t := range row {
		literals[i] = t.Text
		if _, isNumber := numberOf(t); !isNumber && t != Null() {
			literals[i] = "'" + t.Text + "'"
		}
	}
	return literals
}

// CSV returns the table as a file, with a header.
func (t Table) CSV() string {
	lines := []string{strings.Join(t.Columns(), ",")}
	for _, row := range t.Rows {
		lines = append(lines, strings.NewReplacer("'", "", "NULL", "").Replace(strings.Join(Literals(row), ",")))
	}
	return strings.Join(lines, "\n") + "\n"
}

// Row returns one that the table could have. Now and then it has it already, or it holds Null.
func (t Table) Row(d Dice) []logic.Term {
	if len(t.Rows) > 0 && d.OneIn(5) {
		return slices.Clone(Pick(d, t.Rows...))
	}
	row := t.fact(d)
	if len(t.Rows) > 0 && d.OneIn(6) {
		row[d.Roll(len(row))] = Null()
	}
	return row
}

func (t Table) fact(d Dice) []logic.Term {
	row := make([]logic.Term, len(t.Types))
	for i, declared := range t.Types {
		switch declared {
		case "text":
			row[i] = logic.Typed(Pick(d, "a", "b", "c", "B"), "")
		case "integer", "bigint":
			row[i] = logic.Typed(Pick(d, "1", "2", "0", "3", "-1"), logic.XSD+"integer")
		default:
			row[i] = Plain(logic.Typed(Pick(d, "0.1", "0.2", "1.0", "2.0", "-0.3", "2.75"), ""))
		}
	}
	return row
}
