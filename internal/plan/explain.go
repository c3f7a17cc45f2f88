package plan

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
)

// ExplainSteps returns steps for people to read: what each reads, and its query.
func ExplainSteps(steps []Step) string {
	var e explanation
	e.steps(steps)
	return e.String()
}

// ExplainQuery returns a query for people to read, as a tree of operators with their estimates.
func ExplainQuery(q Query) string {
	var e explanation
	e.operator(q)
	return e.String()
}

type explanation struct {
	strings.Builder
	depth int
}

// entry writes a line, and below it what the function does.
func (e *explanation) entry(line string, below func()) {
	e.WriteString(strings.Repeat("  ", e.depth) + sqltree.OneLine(line) + "\n")
	e.depth++
	below()
	e.depth--
}

func (e *explanation) steps(steps []Step) {
	for _, step := range steps {
		line := step.name()
		if reads := Reads(step); reads != nil {
			line += ", from " + strings.Join(lists.Map(reads, func(t *Table) string { return t.Name }), ", ")
		}
		if index, isIndex := step.(*Index); isIndex {
			line += " on " + expressions(index.Keys, ", ")
		}
		e.entry(line, func() {
			query, inner := Parts(step)
			if About(step) != "" {
				e.operator(query)
			}
			e.steps(inner)
		})
	}
}

func (e *explanation) operator(op Operator) {
	if op == nil {
		return
	}
	if with, isWith := op.(*With); isWith {
		for _, d := range with.Definitions {
			e.entry("define "+d.Table.Name, func() { e.operator(d.Query) })
		}
		e.operator(with.Query)
		return
	}
	lines := aboutOf(op)
	if _, isProject := op.(*Project); !isProject || lines == nil {
		lines = append(slices.Clip(lines), label(op))
	}
	for _, line := range lines[:len(lines)-1] {
		e.entry(line, func() {})
	}
	e.entry(lines[len(lines)-1], func() {
		for _, operand := range op.operands() {
			e.operator(operand)
		}
	})
}

func label(op Operator) string {
	switch op := op.(type) {
	case *Scan:
		return scanLabel(op) + estimate(op.Rows)
	case *Join:
		return joinLabel(op) + estimate(op.Rows)
	case *Filter:
		return "filter " + expressions(op.Conditions, " and ")
	case *Project:
		return "project"
	case *Aggregate:
		return "aggregate"
	case *Values:
		return fmt.Sprintf("list of %d", len(op.Rows))
	case *Union:
		return "union"
	case *Distinct:
		return "distinct"
	case *Sort:
		return "sort"
	case *Limit:
		return limitLabel(op)
	case *Fixpoint:
		if op.Rounds != "" {
			return "fixpoint, carrying all rows from round to round"
		}
		return "fixpoint"
	}
	return "your own SQL"
}

func limitLabel(l *Limit) string {
	switch {
	case l.Count == NoLimit && l.Offset == 0:
		return "compute apart"
	case l.Count == NoLimit:
		return fmt.Sprint("skip ", l.Offset)
	case l.Offset == 0:
		return fmt.Sprint("limit ", l.Count)
	}
	return fmt.Sprint("skip ", l.Offset, ", limit ", l.Count)
}

func scanLabel(s *Scan) string {
	line := "scan a subquery"
	if s.Table != nil {
		line = "scan " + s.Table.Name
	}
	if s.Alias != "" {
		line += " as " + s.Alias
	}
	return line
}

func joinLabel(j *Join) string {
	conditions := append(lists.Map(j.Keys, Key.Condition), j.Conditions...)
	if j.Kind == Inner && len(conditions) == 0 {
		return "product"
	}
	line := [...]string{Inner: "join", Left: "left join", Semi: "semi-join", Anti: "anti-join", Mark: "mark join", Full: "full join"}[j.Kind]
	if len(conditions) > 0 {
		line += " on " + expressions(conditions, " and ")
	}
	return line
}

func estimate(rows float64) string {
	switch {
	case rows == 0:
		return ""
	case rows < 1.5:
		return "    about 1 row"
	}
	return fmt.Sprintf("    about %.0f rows", rows)
}

func expressions(exprs []*sqltree.Expr, separator string) string {
	quote := func(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
	return strings.Join(lists.Map(exprs, func(e *sqltree.Expr) string { return sqltree.Print(e, quote) }), separator)
}
