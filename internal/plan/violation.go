package plan

import (
	"slices"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/lists"
	"github.com/rewritesql/rewrite-sql/internal/sqltree"
	"github.com/rewritesql/rewrite-sql/internal/value"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// ViolationsView is the name of the view of violated constraints.
const ViolationsView = "violations"

var violationColumns = []string{"rule", "witness"}

func (p *Planner) violations() []datalog.Output {
	return lists.Filter(p.Program.Outputs, func(o datalog.Output) bool { return o.Violation != nil })
}

// Violations returns a query for the violated constraints, each with the values that show it.
func (p *Planner) Violations() Query {
	branches := lists.Map(parts(p.violations()), func(outputs part) branch {
		from := p.scan(outputs)
		rules := lists.Map(outputs, func(o datalog.Output) sqltree.Arm {
			return sqltree.Arm{When: sqltree.Equal(from.tag, sqltree.Int(o.Tag)), Then: sqltree.Text(wording.Cite(o.Violation))}
		})
		rules[len(rules)-1].When = sqltree.True
		return branch{Project: &Project{Input: from.input, Columns: unnamed(sqltree.Case(rules...), p.witness(from.terms))}}
	})
	t := Selection{Columns: violationColumns}.table(ViolationsView)
	return p.complete(setOf(named(p.orNoRows(branches, t), t)), relationsOf(p.violations()))
}

// witness lists values as one text.
func (p *Planner) witness(terms []value.Expr) *sqltree.Expr {
	if len(terms) == 0 {
		return sqltree.Text("")
	}
	var parts []*sqltree.Expr
	for _, term := range terms {
		parts = append(parts, sqltree.Text(", "), p.Engine.Text(term))
	}
	return sqltree.Infix("||", parts[1:]...)
}

// refusals stop a script at a violated constraint. They name it, unless there are so many that they
// are best checked together. One that only warns is named, and stops nothing.
func (p *Planner) refusals() []Step {
	const few = 50
	contradictions := lists.Filter(p.violations(), datalog.Output.Contradicts)
	groups := parts(contradictions)
	if len(contradictions) <= few {
		groups = slices.Collect(slices.Chunk(part(contradictions), 1))
	}
	groups = slices.AppendSeq(groups, slices.Chunk(part(lists.Filter(p.violations(), datalog.Output.Warns)), 1))
	return lists.Map(groups, func(outputs part) Step {
		message := "the data violates " + wording.Cite(outputs[0].Violation)
		if len(outputs) > 1 {
			message = "the data violates a constraint: rewrite-sql check says which"
		}
		first := &Limit{Query: &Project{Input: p.scan(outputs).input, Columns: unnamed(sqltree.Int(1))}, Count: 1}
		return &Refuse{Query: p.complete(first, relationsOf(outputs[:1])), Message: message, OnlyWarns: outputs[0].Warns()}
	})
}
