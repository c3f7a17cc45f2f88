package dlgp

import (
	"slices"
	"strings"

	"github.com/rewritesql/rewrite-sql/logic"
)

var aggregateFunctions = []logic.AggregateFunction{logic.Count, logic.Sum, logic.Avg, logic.Min, logic.Max}

// argument reads the term at an index of an atom's arguments. In a head it may be aggregated.
func (p *parser) argument(index int) logic.Term {
	if p.Peek() != '#' {
		start := p.Offset
		t, _ := p.term("a term")
		if p.Peek() == '(' && slices.Contains(aggregateFunctions, logic.AggregateFunction(strings.ToLower(t.Text))) {
			p.Failf(start, "an aggregate starts with #: write #%s", strings.ToLower(t.Text))
		}
		return t
	}
	start := p.Offset
	p.Offset++
	function := logic.AggregateFunction(p.Word())
	switch {
	case p.Peek() != '(':
		p.Failf(start, "expected a term")
	case !slices.Contains(aggregateFunctions, function):
		p.Failf(start+1, "there is no aggregate #%.30s: use #count, #sum, #avg, #min or #max", function)
	case p.inBody:
		p.Failf(start+1, aggregateInBody)
	}
	p.Accept("(")
	at := p.Skip()
	if strings.HasPrefix(p.Rest(), "*") {
		p.Failf(at, "#%s takes a variable; to count rows, count their key", function)
	}
	t, _ := p.term("a variable")
	if !p.Accept(")") {
		p.Failf(at, "#%s takes one variable; to aggregate an expression, add V = expression to the body", function)
	}
	p.uses = append(p.uses, use{t, at})
	p.aggregates = append(p.aggregates, logic.Aggregate{Function: function, Argument: index})
	return t
}

const aggregateInBody = "an aggregate stands only among the arguments of a head, as in total(C, #sum(A)) :- payment(C, A)"

// atAggregate reports whether one comes next.
func (p *parser) atAggregate() bool {
	return slices.ContainsFunc(aggregateFunctions, func(f logic.AggregateFunction) bool {
		return strings.HasPrefix(p.Rest(), "#"+string(f))
	})
}
