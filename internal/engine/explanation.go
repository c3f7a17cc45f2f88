package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/internal/datalog"
	"github.com/rewritesql/rewrite-sql/internal/plan"
	"github.com/rewritesql/rewrite-sql/internal/wording"
)

// What is shown of a large program or plan.
const (
	programLines = 200
	planLines    = 1000
	lineLength   = 400
)

// explanation is the text of explain, in sections.
type explanation struct{ text strings.Builder }

func (x *explanation) program(pass string, p *datalog.Program) {
	x.section(fmt.Sprintf("the Datalog after %s: %s", pass, wording.Count(len(p.Rules), "rule")), p.String(), programLines)
}

// plan adds a part of the plan, unless it is empty.
func (x *explanation) plan(part, text string) {
	if text != "" {
		x.section("the plan for "+part, text, planLines)
	}
}

// computing adds what comes before any result is read: the tables, or else the statements that settle the outputs.
func (x *explanation) computing(planned planning) {
	p := planned.planner
	if planned.way != inStatements {
		x.plan("the tables", plan.ExplainSteps(p.Steps()))
		return
	}
	x.plan("the constraints", explainReading(p, isViolation))
	x.plan("the solver's clauses", explainReading(p, isClause))
}

func explainReading(p *plan.Planner, isWanted func(datalog.Output) bool) string {
	var text strings.Builder
	for _, reading := range p.Read(outputsOf(p, isWanted), plan.Order{}) {
		text.WriteString(plan.ExplainQuery(reading.Query))
	}
	return text.String()
}

// section adds a heading, and at most so many lines of a body.
func (x *explanation) section(heading, body string, most int) {
	if x.text.Len() > 0 {
		x.text.WriteString("\n")
	}
	x.text.WriteString("== " + heading + "\n")
	lines := slices.Collect(strings.Lines(body))
	for _, line := range lines[:min(len(lines), most)] {
		x.text.WriteString(wording.Printable(shortened(strings.TrimSuffix(line, "\n"))) + "\n")
	}
	if len(lines) > most {
		fmt.Fprintf(&x.text, "… and %s\n", wording.Count(len(lines)-most, "more line"))
	}
}

// shortened cuts the middle out of a long line. Its end may hold an estimate.
func shortened(line string) string {
	const end = 40
	runes := []rune(line)
	if len(runes) <= lineLength {
		return line
	}
	return string(runes[:lineLength-end]) + " … " + string(runes[len(runes)-end:])
}
